"""How well values that repeat are drawn: against known densities, and on real columns."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import knuth_widget as kw
from benchmarks.pictures import AUTO, real_columns
from knuth_widget._arrays import Array, Floats

Record = Callable[[Floats, np.random.Generator], Floats]
Rule = Callable[[Floats], Floats]

SIZES, SAMPLES = (2000, 20_000), 3
# A picture with this many teeth is a comb.
COMB_TEETH = 5


def rounded_to(chances: dict[float, float]) -> Record:
    def record(x: Floats, rng: np.random.Generator) -> Floats:
        steps = rng.choice([*chances], len(x), p=[*chances.values()])
        return np.asarray(np.round(np.rint(x / steps) * steps, 9))

    return record


def converted(x: Floats, _: np.random.Generator) -> Floats:
    return np.asarray(np.rint(np.rint(x / 2.54) * 2.54))


def two_digits(x: Floats, _: np.random.Generator) -> Floats:
    step = 10 ** (np.floor(np.log10(x)) - 1)
    return np.asarray(np.rint(x / step) * step)


def scores(x: Floats, rng: np.random.Generator) -> Floats:
    questions = rng.choice([12, 20, 25, 40], len(x))
    return np.asarray(np.rint(x * questions) / questions)


def copied(x: Floats, rng: np.random.Generator) -> Floats:
    return np.asarray(np.repeat(x, rng.geometric(1 / 15, len(x)))[: len(x)])


RECORDS: dict[str, tuple[Any, Record]] = {
    "body weights": (stats.lognorm(0.2, scale=78), rounded_to({0.5: 0.3, 1: 0.4, 5: 0.3})),
    "wages": (stats.lognorm(0.6, scale=600), rounded_to({0.01: 0.3, 10: 0.3, 50: 0.2, 100: 0.2})),
    "minutes": (stats.expon(scale=45), rounded_to({1: 0.5, 5: 0.3, 15: 0.2})),
    "inches as cm": (stats.norm(170, 11), converted),
    "two scales": (stats.norm(20, 4), rounded_to({0.01: 0.5, 1: 0.5})),
    "two digits": (stats.lognorm(0.5, scale=110), two_digits),
    "test scores": (stats.beta(6, 3), scores),
    "copied rows": (stats.gumbel_r(50, 9), copied),
    "two humps": (stats.dgamma(5, 100, 6), rounded_to({0.1: 0.6, 5: 0.4})),
}


def hellinger(x: Floats, edges: Floats, truth: Any) -> float:
    """From the histogram to the true density, on 4,000 cells."""
    fine = np.linspace(edges[0], edges[-1], 4001)
    bars = np.interp(fine, edges, np.append(0, np.histogram(x, edges)[0].cumsum() / len(x)))
    return float(np.sqrt(1 - np.sqrt(np.diff(bars) * np.diff(truth.cdf(fine))).sum()))


def error(x: Floats, edges: Floats, truth: Any) -> float:
    """The distance, over that of the equal bins that someone who knew the truth would pick."""
    ordered = np.sort(x)
    ends = ordered[0], ordered[-1]
    best = min(hellinger(ordered, np.linspace(*ends, m + 1), truth) for m in range(4, 120))
    return hellinger(ordered, edges, truth) / best


def teeth(counts: Array, edges: Array) -> int:
    """Bars that top the lowest on each side, before any taller, by half and by 3σ."""
    heights, variances = counts / np.diff(edges), (counts + 1) / np.diff(edges) ** 2

    def stands_over(top: int, side: Array) -> bool:
        is_taller = (heights[side] > heights[top]) | (heights[side] == heights[top]) & (side < top)
        side = side[~np.logical_or.accumulate(is_taller)]
        rises = heights[top] - heights[side]
        is_clear = rises > 3 * np.sqrt(variances[top] + variances[side])
        return bool((is_clear & (rises > heights[side] / 2)).any())

    bars = np.arange(len(counts))
    return sum(
        stands_over(k, bars[:k][::-1]) and stands_over(k, bars[k + 1 :]) for k in bars.tolist()
    )


def main() -> None:
    warnings.simplefilter("ignore")
    rules: dict[str, Rule] = {
        "`knuth_bins`": kw.knuth_bins,
        'With "auto"': lambda x: kw.knuth_bins(x, **AUTO),
        "The paper's answer": lambda x: kw.fit(x).histogram().edges,
        'NumPy\'s "auto"': partial(np.histogram_bin_edges, bins="auto"),
    }
    samples = [
        (record(truth.rvs(n, random_state=rng), rng), truth)
        for truth, record in RECORDS.values()
        for n in SIZES
        for rng in map(np.random.default_rng, range(SAMPLES))
    ]
    columns = [x for x in real_columns(800) if 30 <= len(np.unique(x)) <= len(x) / 2]
    print(f"| | Mean error | Worst | Combs, in {len(columns)} real columns |\n|---|---|---|---|")
    for name, rule in rules.items():
        errors = np.reshape([error(x, rule(x), truth) for x, truth in samples], (-1, SAMPLES))
        combs = np.mean([teeth(*np.histogram(x, rule(x))) >= COMB_TEETH for x in columns])
        print(f"| {name} | {errors.mean():.2f} | {errors.mean(axis=1).max():.2f} | {combs:.0%} |")


if __name__ == "__main__":
    main()
