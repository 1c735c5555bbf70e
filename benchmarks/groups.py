"""How often `compare` finds strong evidence of a difference, with and without a real one."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.stats import ks_2samp

from knuth_widget._arrays import Array
from knuth_widget._input.groups.arguments import open_groups
from knuth_widget._results.comparison import Comparison
from knuth_widget._stats.groups.analysis import JointSearch
from knuth_widget._stats.groups.difference import STRONG

MOST_FALSE, LEAST_FOUND = 0.01, 0.95
# Gives values for a generator, a size and the number of the group.
Draw = Callable[[np.random.Generator, int, int], Array]


@dataclass(frozen=True)
class Case:
    draw: Draw
    sizes: tuple[int, ...] = (500, 500)
    options: dict[str, str] = field(default_factory=dict)
    dither: bool = False
    # Gives sampling weights for a generator and a group's values.
    weigh: Callable[[np.random.Generator, Array], Array] | None = None


def gaussian(shift: float = 0, spread: float = 1) -> Draw:
    """Only the first group is moved or widened."""
    return lambda rng, n, i: rng.normal(0, 1, n) if i else rng.normal(shift, spread, n)


def uniform(rng: np.random.Generator, n: int, _: int) -> Array:
    return rng.random(n)


def rounded(rng: np.random.Generator, n: int, _: int) -> Array:
    return np.round(rng.normal(0, 3, n))


def skewed(rng: np.random.Generator, n: int, _: int) -> Array:
    return rng.lognormal(0, 1.5, n)


AUTO, VARIABLE = {"scale": "auto", "widths": "auto"}, {"widths": "variable"}
SAME = {
    "Gaussian, 2 × 500": Case(gaussian()),
    "Gaussian, 2 × 20": Case(gaussian(), (20, 20)),
    "Gaussian, 2 × 20,000": Case(gaussian(), (20_000, 20_000)),
    "Uniform, 2 × 500": Case(uniform),
    "Uniform, 2 × 20": Case(uniform, (20, 20)),
    "Uniform, 2 × 5": Case(uniform, (5, 5)),
    "Uniform, 2 × 100": Case(uniform, (100, 100)),
    "Rounded": Case(rounded),
    "Rounded and dithered": Case(rounded, dither=True),
    "Yes or no": Case(lambda rng, n, _: rng.random(n) < 0.3),
    "Ratings of 1 to 5, 2 × 30": Case(lambda rng, n, _: rng.integers(1, 6, n), (30, 30)),
    "Log-normal": Case(skewed),
    "Log-normal, log axis": Case(skewed, options={"scale": "log"}),
    "Log-normal, auto": Case(skewed, options=AUTO),
    "Gaussian, variable widths": Case(gaussian(), options=VARIABLE),
    "Gaussian, 2 × 20, variable widths": Case(gaussian(), (20, 20), VARIABLE),
    "Uniform, 8 × 10, variable widths": Case(uniform, (10,) * 8, VARIABLE),
    "Log-normal, 4 × 20, variable widths": Case(skewed, (20,) * 4, VARIABLE),
    "Gaussian, 2 and 1,000": Case(gaussian(), (2, 1000)),
    "Gaussian, 20 and 5,000": Case(gaussian(), (20, 5000)),
    "Uniform, 20 and 5,000": Case(uniform, (20, 5000)),
    "Log-normal, 5 and 5,000": Case(skewed, (5, 5000)),
    "Gaussian, 4 × 200": Case(gaussian(), (200,) * 4),
    "Gaussian, 8 × 5": Case(gaussian(), (5,) * 8),
    "Log-normal, 32 × 3": Case(skewed, (3,) * 32),
    "Uniform, 32 × 5": Case(uniform, (5,) * 32),
    "Gaussian, 32 × 200": Case(gaussian(), (200,) * 32),
    "Survey weights of 500 to 3,000": Case(
        gaussian(), weigh=lambda rng, x: rng.uniform(500, 3000, len(x))
    ),
    "Log-normal weights": Case(gaussian(), weigh=lambda rng, x: rng.lognormal(0, 1, len(x))),
    "Weights that follow the values": Case(gaussian(), weigh=lambda _, x: np.exp(x / 2)),
}
DIFFERENT = {
    "Shift of 0.5σ": Case(gaussian(0.5)),
    "Shift of 0.5σ, auto": Case(gaussian(0.5), options=AUTO),
    "Shift of 0.5σ, variable widths": Case(gaussian(0.5), options=VARIABLE),
    "Shift of 0.3σ": Case(gaussian(0.3)),
    "Spread of 1.4σ": Case(gaussian(spread=1.4)),
    "Shift of 0.5σ in one of 4 groups": Case(gaussian(0.5), (500,) * 4),
    "Shift of 0.5σ in one of 16 groups": Case(gaussian(0.5), (500,) * 16),
    "Shift of 0.5σ in 8 of 16 groups": Case(
        lambda rng, n, i: rng.normal(i % 2 / 2, 1, n), (500,) * 16
    ),
    "Shift of 0.5σ in 2 of 16 groups": Case(
        lambda rng, n, i: rng.normal((i < 2) / 2, 1, n), (500,) * 16
    ),
}


def groups_of(case: Case, rng: np.random.Generator) -> dict[int, Array]:
    return {i: case.draw(rng, n, i) for i, n in enumerate(case.sizes)}


def search_of(case: Case, seed: int) -> JointSearch:
    """What `compare` works out, without the widget."""
    rng = np.random.default_rng(seed)
    groups, weigh = groups_of(case, rng), case.weigh
    weights = weigh and {i: weigh(rng, x) for i, x in groups.items()}
    source = open_groups(groups, None, None, {"sampling_weights": weights})
    options: dict[str, Any] = case.options
    return Comparison(source, {}, **options).search(seed if case.dither else None)


def share_found(case: Case, runs: int) -> float:
    return sum(search_of(case, seed).log_bayes_factor > STRONG for seed in range(runs)) / runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="of each case")
    runs = parser.parse_args().runs
    print("| No difference | Factor over 10 | Met |\n|---|---|---|")
    for name, case in SAME.items():
        share = share_found(case, runs)
        print(f"| {name} | {share:.1%} | {'yes' if share <= MOST_FALSE else 'no'} |", flush=True)
    print("\n| Groups of 500 | Factor over 10 | Kolmogorov-Smirnov at 1% |\n|---|---|---|")
    for name, case in DIFFERENT.items():
        pairs = (groups_of(case, np.random.default_rng(seed)).values() for seed in range(runs))
        peer = ""
        if len(case.sizes) == 2:
            peer = f"{sum(ks_2samp(*pair).pvalue < MOST_FALSE for pair in pairs) / runs:.1%}"
        print(f"| {name} | {share_found(case, runs):.1%} | {peer} |", flush=True)
    print(f"\nThe targets are at most {MOST_FALSE:.0%}, and at least {LEAST_FOUND:.0%} at 0.5σ.")


if __name__ == "__main__":
    main()
