"""How close each method's histogram comes to a known density, beside khisto's."""

import argparse
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from astropy.stats import bayesian_blocks
from scipy import stats

import knuth_widget as kw
from knuth_widget._arrays import Floats
from knuth_widget._stats.bins import Bins

SIZES = (500, 5000)
TARGET = 0.95
# The integral of √density over each bin is taken at this many places.
NODES = 200

Parts = Sequence[tuple[float, Any]]
CLAW = [(0.5, stats.norm()), *((0.1, stats.norm(k / 2 - 1, 0.1)) for k in range(5))]
PEAKS = [(mass, stats.norm(at, 0.12)) for mass, at in ((0.2, 2.5), (0.25, 5), (0.15, 8))]
DENSITIES: dict[str, Parts] = {
    "Gaussian": [(1, stats.norm())],
    "uniform": [(1, stats.uniform())],
    "exponential": [(1, stats.expon())],
    "log-normal, σ = 1": [(1, stats.lognorm(1))],
    "log-normal, σ = 2": [(1, stats.lognorm(2))],
    "Pareto(1.2)": [(1, stats.pareto(1.2))],
    "t(3)": [(1, stats.t(3))],
    "Cauchy": [(1, stats.cauchy())],
    "Beta(½, ½)": [(1, stats.beta(0.5, 0.5))],
    "claw": CLAW,
    "three peaks": [(0.4, stats.uniform(0, 10)), *PEAKS],
    "two Gaussians": [(0.6, stats.norm()), (0.4, stats.norm(4, 0.5))],
}
OTHERS: dict[str, Parts] = {
    "gamma(3)": [(1, stats.gamma(3))],
    "χ²(1)": [(1, stats.chi2(1))],
    "Laplace": [(1, stats.laplace())],
    "triangle": [(1, stats.triang(0.3))],
    "Weibull(0.6)": [(1, stats.weibull_min(0.6))],
    "t(2) at 100": [(1, stats.t(2, 100))],
    "Cauchy at 1,000": [(1, stats.cauchy(1000))],
    "Gumbel, leftward": [(1, stats.gumbel_l(20))],
    "spike on a Gaussian": [(0.8, stats.norm()), (0.2, stats.norm(1, 0.01))],
    "two log-normals": [(0.5, stats.lognorm(0.5)), (0.5, stats.lognorm(0.3, scale=100))],
    "steps": [(0.1, stats.uniform()), (0.6, stats.uniform(1, 1.3)), (0.3, stats.uniform(2.3, 4))],
    "Gaussian with 1% noise": [(0.99, stats.norm(50, 1)), (0.01, stats.uniform(0, 1000))],
}


def khisto_edges(x: Floats) -> Floats:
    import khisto

    # It runs a program that is installed beside the interpreter.
    folder = str(Path(sys.executable).parent)
    if folder not in os.environ["PATH"].split(os.pathsep):
        os.environ["PATH"] = folder + os.pathsep + os.environ["PATH"]
    return np.asarray(khisto.histogram(x)[1])


AUTO: dict[str, Any] = {"scale": "auto", "widths": "auto"}
METHODS: dict[str, Callable[[Floats], Any]] = {
    '"auto"': lambda x: kw.fit(x, **AUTO).histogram()._bins,  # noqa: SLF001
    "equal bins": lambda x: kw.fit(x).histogram().edges,
    'NumPy\'s "auto"': lambda x: np.histogram_bin_edges(x, "auto"),
    "`bayesian_blocks`": bayesian_blocks,
}


def draw(parts: Parts, n: int, seed: int) -> Floats:
    rng = np.random.default_rng([n, seed])
    sizes = rng.multinomial(n, [mass for mass, _ in parts])
    return np.concatenate(
        [p.rvs(k, random_state=rng) for (_, p), k in zip(parts, sizes, strict=True)]
    )


def hellinger(parts: Parts, x: Floats, found: Floats | Bins) -> float:
    """Every method's edges get the posterior mean heights, flat on the axis that it draws on."""
    bins = found if isinstance(found, Bins) else Bins(found)
    counts, widths = np.histogram(x, bins.edges)[0], bins.drawn_widths
    heights = (counts + 0.5) / (counts.sum() + len(counts) / 2) / widths
    # Cells that crowd toward both ends of a bin, and their exact masses, cope with sharp peaks.
    lefts = bins.transform.forward(bins.edges[:-1, None])
    cuts = lefts + widths[:, None] * (1 - np.cos(np.linspace(0, np.pi, NODES))) / 2
    places = bins.transform.inverse(cuts)
    masses = np.diff(sum(mass * part.cdf(places) for mass, part in parts)).clip(0)
    overlap = np.sqrt(masses * np.diff(cuts).clip(0) * heights[:, None]).sum()
    return float(np.sqrt(max(1 - overlap, 0)))


def ratios(parts: Parts, n: int, samples: int, methods: Sequence[str]) -> Floats:
    """For each method, the logarithm of its mean distance over khisto's."""
    chosen = [khisto_edges, *(METHODS[name] for name in methods)]
    draws = [draw(parts, n, seed) for seed in range(samples)]
    means = np.mean([[hellinger(parts, x, method(x)) for method in chosen] for x in draws], axis=0)
    return np.asarray(np.log(means[1:] / means[0]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10, help="of each density at each size")
    parser.add_argument("--each", action="store_true", help='only "auto", density by density')
    options = parser.parse_args()
    methods = list(METHODS)[: 1 if options.each else None]
    warnings.simplefilter("ignore")
    print(f"| Densities | Method | N = {SIZES[0]:,} | N = {SIZES[1]:,} | Both |")
    print("|---|---|---|---|---|")
    for group, densities in (("The twelve", DENSITIES), ("Twelve others", OTHERS)):
        logs = np.array(
            [[ratios(p, n, options.samples, methods) for n in SIZES] for p in densities.values()]
        )
        rows = [(group, name, logs[:, :, i].mean(axis=0)) for i, name in enumerate(methods)]
        if options.each:
            rows += [
                (name, methods[0], each[:, 0]) for name, each in zip(densities, logs, strict=True)
            ]
        for title, name, row in rows:
            cells = " | ".join(f"{each:.3f}" for each in np.exp([*row, row.mean()]))
            print(f"| {title} | {name} | {cells} |", flush=True)
    print(f'\nThe target is at most {TARGET} for "auto" on the twelve, over both sizes.')


if __name__ == "__main__":
    main()
