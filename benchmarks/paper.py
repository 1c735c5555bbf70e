"""The numbers in Knuth's paper beside ours, as the Markdown table of docs/paper.md."""

import argparse
import math
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import gammaln

import knuth_widget as kw
from knuth_widget._arrays import Floats
from knuth_widget._input.points import open_points
from knuth_widget._stats.nd.analysis import PointsAnalysis

# What is compared, the paper's figure, and ours.
Row = tuple[str, str, str]
SEEDS = range(1000)
PLANE_SEEDS = range(30)
# The paper does not say how far it searched on small samples, only that it reached 57.
WIDE = 100
ABALONE_WEIGHTS = ("whole_weight", "shucked_weight", "viscera_weight", "shell_weight")


def spread(values: Iterable[int]) -> str:
    """The median, and the 5th to 95th percentiles."""
    low, middle, high = np.percentile(list(values), [5, 50, 95], method="nearest")
    return f"{middle} ({low} to {high})"


def share(outcomes: Iterable[object]) -> str:
    return f"{np.mean([bool(each) for each in outcomes]):.1%}".replace(".0%", "%")


def agreement(ours: Floats, expected: Floats) -> str:
    gap = float(np.abs(ours - expected).max())
    return "equal to within 1e-9" if gap < 1e-9 else f"differs by {gap:.2g} in the logarithm"


def closed_forms() -> Iterator[Row]:
    m = np.arange(2.0, WIDE + 1)

    def curve(values: list[float]) -> Floats:
        return kw.fit(values, max_bins=WIDE).log_posterior[1:]

    yield "Two values, M ≥ 2", "p = M/(M + 2)", agreement(curve([0, 1]), np.log(m / (m + 2)))
    apart = np.log(m**2 / ((m + 2) * (m + 4)))
    yield (
        "Three values, two in one bin",
        "p = 3M²/((M + 2)(M + 4))",
        agreement(curve([0, 0.001, 1]), apart + math.log(3)),
    )
    yield (
        "Three values, all apart",
        "p = M²/((M + 2)(M + 4))",
        agreement(curve([0, 0.5, 1])[1:], apart[1:]),
    )
    n = 10
    alone = n * np.log(m / 2) + gammaln(m / 2) - gammaln(n + m / 2)
    yield (
        "N = 10 values, all apart",
        "p = (M/2)^N Γ(M/2)/Γ(N + M/2)",
        agreement(curve(list(range(n)))[m > n], alone[m > n]),
    )


def four_densities() -> Iterator[Row]:
    cases: list[tuple[str, Callable[[int, int], Floats], int]] = [
        ("Gaussian", kw.datasets.gaussian, 14),
        ("Four steps", kw.datasets.four_steps, 4),
        ("Uniform", kw.datasets.uniform, 1),
        ("Three peaks", kw.datasets.three_peaks, 52),
    ]
    for name, draw, theirs in cases:
        best = [kw.fit(draw(1000, seed)).best for seed in SEEDS]
        same = share(each == theirs for each in best)
        yield f"{name}, N = 1,000: best M", str(theirs), f"{spread(best)}; {theirs} in {same}"


def gaussian_best(n: int, max_bins: int | None) -> list[int]:
    return [kw.fit(kw.datasets.gaussian(n, seed), max_bins=max_bins).best for seed in SEEDS]


def small_samples() -> Iterator[Row]:
    for n, theirs in ((5, 57), (30, 19)):
        ours = f"{spread(gaussian_best(n, WIDE))}, searching to {WIDE}"
        yield f"N = {n}: best M", f"{theirs}, in one sample", ours
    claims = {2: "0", 5: "rising", 15: "near its peak", 30: "falling", 50: "falling"}
    claims |= {100: "under 5 from here", 150: "about 2 from here", 200: "about 2"}
    for n, claim in claims.items():
        wide, default = (np.std(gaussian_best(n, limit)) for limit in (WIDE, None))
        ours = f"{wide:.1f} searching to {WIDE}; {default:.1f} by default"
        yield f"Gaussian, N = {n}: standard deviation of best M", claim, ours


def rounded_gaussian() -> Iterator[Row]:
    samples = [kw.datasets.gaussian(1000, seed) for seed in SEEDS]
    yield "Gaussian before rounding: best M", "11", spread(kw.fit(x).best for x in samples)
    fires = share(kw.fit(x.round(1)).diagnosis.rounded for x in samples)
    yield "Rounded to 0.1: the rounding test", "fires", f"fires in {fires}"
    climbs = share(kw.fit(x.round(1), max_bins=300).best == 300 for x in samples)
    yield "Rounded to 0.1: best M", "none", f"the end of a search to 300 in {climbs}"
    dithered = (kw.fit(x.round(1), dither=True, seed=k).best for k, x in enumerate(samples))
    yield "Rounded to 0.1, then dithered: best M", "not given", spread(dithered)


def old_faithful() -> Iterator[Row]:
    waiting = kw.datasets.old_faithful()["waiting"]
    raw = kw.fit(waiting)
    yield "Old Faithful: the rounding test", "fires", rounding_test(raw)
    best = [kw.fit(waiting, dither=True, seed=seed).best for seed in SEEDS]
    ours = ", ".join(f"{m} in {share(each == m for each in best)}" for m in (9, 10))
    yield "Old Faithful, dithered: best M", "10", ours


def rounding_test(fit: kw.Fit) -> str:
    verdict = "fires" if fit.diagnosis.rounded else "silent"
    return f"{verdict}: limit {fit.diagnosis.asymptote:,.1f}, peak {fit.log_posterior.max():,.1f}"


def abalone(path: Path) -> Iterator[Row]:
    table = pd.read_csv(path)
    fits = {name.removesuffix("_weight"): kw.fit(table, name) for name in ABALONE_WEIGHTS}
    yield "Abalone weight: best M", "14", ", ".join(f"{k} {f.best}" for k, f in fits.items())
    fired = sum(bool(fit.diagnosis.rounded) for fit in fits.values())
    yield "Abalone weight: the rounding test", "not reported", f"fires on {fired} of {len(fits)}"


def retinol(path: Path) -> Iterator[Row]:
    fit = kw.fit(pd.read_csv(path), "retinol")
    yield "Retinol: best M", "9", str(fit.best)
    log_p = fit.log_posterior
    peaks = [m for m in range(2, fit.max_bins) if log_p[m - 2] < log_p[m - 1] > log_p[m]]
    peaks.sort(key=lambda m: -log_p[m - 1])
    yield "Retinol: lesser peaks", "near 15", ", ".join(map(str, peaks[1:5])) + ", highest first"
    yield "Retinol: the rounding test", "not reported", rounding_test(fit)


def plane() -> Iterator[Row]:
    clouds = (np.random.default_rng(seed).normal(size=(10_000, 2)) for seed in PLANE_SEEDS)
    surfaces = (PointsAnalysis(open_points(each).read()).raw for each in clouds)
    best, stone = np.array([(s.any_search().best, s.stone) for s in surfaces]).swapaxes(0, 1)
    for name, theirs, shapes in (("best shape", "12 × 14", best), ("Stone", "27 × 28", stone)):
        yield f"2-D Gaussian, N = 10,000: {name}", theirs, f"{spread(shapes.flat)} on each axis"
    ratio = np.median(stone.prod(axis=1) / best.prod(axis=1))
    yield "Stone's cells over ours", "about 4", f"{ratio:.1f} in the median"


def rows(abalone_path: Path | None, retinol_path: Path | None) -> Iterator[Row]:
    for section in (closed_forms, four_densities, small_samples, rounded_gaussian, old_faithful):
        yield from section()
    if abalone_path is not None:
        yield from abalone(abalone_path)
    if retinol_path is not None:
        yield from retinol(retinol_path)
    yield from plane()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, columns in (("abalone", ABALONE_WEIGHTS), ("retinol", ("retinol",))):
        about = f"a CSV file with the columns: {', '.join(columns)}"
        parser.add_argument(f"--{name}", type=Path, metavar="PATH", help=about)
    options = parser.parse_args()
    for path in (options.abalone, options.retinol):
        if path is not None and not path.is_file():
            parser.error(f"there is no file {path}")
    print("| Case | Paper | Ours |\n|---|---|---|")
    for row in rows(options.abalone, options.retinol):
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
