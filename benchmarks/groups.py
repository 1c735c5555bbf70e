"""How often `compare` finds strong evidence of a difference, with and without a real one."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.stats import ks_2samp

from knuth_widget._arrays import Array
from knuth_widget._input.groups.arguments import open_groups
from knuth_widget._stats.groups.analysis import GroupAnalysis
from knuth_widget._stats.groups.difference import Difference

# The targets: the share of false alarms, and that found of shifts of 0.3σ between groups of 500.
MOST_FALSE = 0.01
LEAST_FOUND = 0.8
# Gives values for a generator, a size and the number of the group.
Draw = Callable[[np.random.Generator, int, int], Array]


@dataclass(frozen=True)
class Case:
    draw: Draw
    sizes: tuple[int, ...] = (500, 500)
    # Gives sampling weights for a generator, a group's values and its number.
    weigh: Callable[[np.random.Generator, Array, int], Array] | None = None
    period: float | None = None


def gaussian(shift: float = 0, spread: float = 1) -> Draw:
    """Only the first group is moved or widened."""
    return lambda rng, n, i: rng.normal(0, 1, n) if i else rng.normal(shift, spread, n)


def changed(draw: Draw, change: Callable[[Array], Array]) -> Draw:
    """Only the first group is changed."""
    return lambda rng, n, i: draw(rng, n, i) if i else change(draw(rng, n, i))


def with_code(draw: Draw) -> Draw:
    return changed(draw, lambda x: np.append(-99999, x[1:]))


def skewed(rng: np.random.Generator, n: int, _: int) -> Array:
    return rng.lognormal(0, 1.5, n)


def yes_or_no(share: float) -> Draw:
    return lambda rng, n, _: rng.random(n) < share


SAME = {
    "Gaussian, 2 × 500": Case(gaussian()),
    "The same, with one value of −99999": Case(with_code(gaussian())),
    "Gaussian, 2 × 10": Case(gaussian(), (10, 10)),
    "Gaussian, 2 × 50": Case(gaussian(), (50, 50)),
    "Gaussian, 2 × 20,000": Case(gaussian(), (20_000, 20_000)),
    "Gaussian, 2 and 1,000": Case(gaussian(), (2, 1000)),
    "Gaussian, 20 and 5,000": Case(gaussian(), (20, 5000)),
    "Rounded": Case(lambda rng, n, _: np.round(rng.normal(0, 3, n))),
    "Nine in ten are zero": Case(lambda rng, n, i: skewed(rng, n, i) * (rng.random(n) < 0.1)),
    "Yes or no": Case(yes_or_no(0.3)),
    "A rare yes, 20 and 2,000": Case(yes_or_no(0.01), (20, 2000)),
    "Ratings of 1 to 5, 2 × 30": Case(lambda rng, n, _: rng.integers(1, 6, n), (30, 30)),
    "Flat around a circle": Case(lambda rng, n, _: rng.uniform(0, 360, n), period=360),
    "Gaussian, 4 × 200": Case(gaussian(), (200,) * 4),
    "Gaussian, 8 × 5": Case(gaussian(), (5,) * 8),
    "Gaussian, 32 × 20": Case(gaussian(), (20,) * 32),
    "Log-normal weights": Case(gaussian(), weigh=lambda rng, x, _: rng.lognormal(0, 1, len(x))),
    "Weights that grow as e^x": Case(gaussian(), weigh=lambda _, x, __: np.exp(x)),
    "Weights that undo a shift of 1σ": Case(
        gaussian(1), weigh=lambda _, x, i: np.exp(-x * (i == 0))
    ),
}
DIFFERENT = {
    "Shift of 0.3σ": Case(gaussian(0.3)),
    "The same, with one value of −99999": Case(with_code(gaussian(0.3))),
    "The same, rounded to 1σ": Case(lambda rng, n, i: np.round(gaussian(0.3)(rng, n, i))),
    "The same shift, across north": Case(gaussian(0.3), period=20),
    "Shift of 0.5σ": Case(gaussian(0.5)),
    "Spread of 1.4σ": Case(gaussian(spread=1.4)),
    "Log-normal, median 50% higher": Case(changed(skewed, lambda x: 1.5 * x)),
    "5% of one group on one value": Case(changed(gaussian(), lambda x: np.r_[x[25:], [0.3] * 25])),
    "Shift of 0.5σ, log-normal weights": Case(
        gaussian(0.5), weigh=lambda rng, x, _: rng.lognormal(0, 1, len(x))
    ),
    "Shift of 0.3σ in one of 4 groups": Case(gaussian(0.3), (500,) * 4),
    "Shift of 0.3σ in one of 16 groups": Case(gaussian(0.3), (500,) * 16),
    "Shifts rising to 0.3σ over 12 groups": Case(
        lambda rng, n, i: rng.normal(0.3 * i / 11, 1, n), (500,) * 12
    ),
}


def groups_of(case: Case, rng: np.random.Generator) -> dict[int, Array]:
    return {i: case.draw(rng, n, i) for i, n in enumerate(case.sizes)}


def difference_of(case: Case, seed: int) -> Difference:
    """What `compare` works out, without the widget or its bins."""
    rng = np.random.default_rng(seed)
    groups, weigh = groups_of(case, rng), case.weigh
    weights = weigh and {i: weigh(rng, x, i) for i, x in groups.items()}
    source = open_groups(groups, None, None, {"sampling_weights": weights}).periodic(case.period)
    return GroupAnalysis(source.read(None, None), 1, None).difference


def row(name: str, case: Case, runs: int) -> str:
    runs = runs if len(case.sizes) == 2 else max(runs // 4, 1)
    found = [difference_of(case, seed) for seed in range(runs)]
    peer = ""
    if len(case.sizes) == 2 and case.weigh is None and case.period is None:
        pairs = (groups_of(case, np.random.default_rng(seed)).values() for seed in range(runs))
        tests = (ks_2samp(*pair, method="asymp") for pair in pairs)
        peer = f"{np.mean([each.pvalue < MOST_FALSE for each in tests]):.1%}"
    strong, distance = np.mean([(each.is_strong, each.distance) for each in found], axis=0)
    return f"| {name} | {runs} | {strong:.1%} | {peer} | {distance:.3f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="of two groups; more get a quarter")
    runs = parser.parse_args().runs
    for title, cases in (("No difference", SAME), ("Groups of 500", DIFFERENT)):
        print(f"| {title} | Runs | Factor over 10 | Kolmogorov-Smirnov at 1% | Mean distance |")
        print("|---|---|---|---|---|")
        for name, case in cases.items():
            print(row(name, case, runs), flush=True)
        print()
    print(f"The targets are under {MOST_FALSE:.0%}, and at least {LEAST_FOUND:.0%} at 0.3σ.")


if __name__ == "__main__":
    main()
