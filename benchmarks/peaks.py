"""How often `Fit.peaks` invents a peak, and how often it finds one, beside the dip test."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from diptest import diptest
from numpy.random import Generator

import knuth_widget as kw
from benchmarks.timing import at_most, heading, race, seconds
from knuth_widget._arrays import Floats

Draw = Callable[[Generator, int], Floats]

SIZES = (200, 1000, 5000)
# The share of false claims that both tests are allowed.
FALSE_SHARE = 0.05
# Finding the peaks may add this share to the time of building the explorer.
MOST_ADDED_TIME = 0.2


def mixture(*parts: tuple[float, float, float]) -> Draw:
    """Of Gaussians, each given as its share, mean and standard deviation."""
    shares, means, spreads = np.transpose(parts)

    def draw(rng: Generator, n: int) -> Floats:
        which = rng.choice(len(parts), n, p=shares)
        return np.asarray(rng.normal(means[which], spreads[which]))

    return draw


def heaped(draw: Draw, share: float, *steps: float) -> Draw:
    """Whole numbers, of which `share` are rounded further to each of the steps."""

    def drawn(rng: Generator, n: int) -> Floats:
        step = rng.choice([1, *steps], n, p=[1 - share * len(steps), *[share] * len(steps)])
        return np.asarray((draw(rng, n) / step).round() * step)

    return drawn


def line_on_slope(rng: Generator, n: int) -> Floats:
    return np.where(rng.random(n) < 0.05, rng.normal(1.5, 0.03, n), rng.exponential(size=n))


def flat(rng: Generator, n: int) -> Floats:
    return rng.uniform(0, 100, n)


def weighted_flat(rng: Generator, n: int) -> dict[str, Any]:
    x = rng.triangular(-50, 100, 100, 2 * n)
    x = x[x > 0][:n]
    return {"data": x, "sampling_weights": rng.lognormal(0, 0.7, n) / (x + 50)}


ONE_PEAK: dict[str, Draw] = {
    "Flat": flat,
    "Gaussian": mixture((1, 0, 1)),
    "Exponential": lambda rng, n: rng.exponential(size=n),
    "Log-normal": lambda rng, n: rng.lognormal(size=n),
    "t(2)": lambda rng, n: rng.standard_t(2, n),
    "Two Gaussians 2σ apart": mixture((0.5, 0, 1), (0.5, 2, 1)),
    "Two steps": lambda rng, n: rng.random(n) * rng.choice([1, 3], n),
    "Four steps": lambda rng, n: rng.random(n) * rng.choice([1, 2, 4, 8], n),
    "A spike on a flat": lambda rng, n: np.where(
        rng.random(n) < 0.2, rng.normal(50, 1, n), flat(rng, n)
    ),
    "Flat, 12 levels": lambda rng, n: rng.integers(0, 12, n).astype(np.float64),
    "Flat, rounded": heaped(flat, 0),
    "Flat, heaped on fives": heaped(flat, 0.3, 5),
    "Gaussian, rounded": heaped(mixture((1, 40, 4)), 0),
    "Gamma, heaped on fives and tens": heaped(lambda rng, n: rng.gamma(5, 8, n), 0.2, 5, 10),
    "Gaussian, whole mph as km/h": lambda rng, n: (rng.normal(55, 9, n).round() * 1.609).round(),
    "A Gaussian with a long, thin shelf": lambda rng, n: np.where(
        rng.random(n) < 0.03, rng.uniform(0, 30, n), rng.normal(size=n)
    ),
}
# What the dip test does not take, as the arguments of `fit`.
OTHER_FLATS: dict[str, Callable[[Generator, int], dict[str, Any]]] = {
    "Flat, weighted": weighted_flat,
    "Flat on a log axis": lambda rng, n: {"data": np.exp(flat(rng, n) / 10), "scale": "log"},
    "Flat around a circle": lambda rng, n: {"data": flat(rng, n), "period": 100},
}
TWO_PEAKS: dict[str, Draw] = {
    "Two Gaussians 2.5σ apart": mixture((0.5, 0, 1), (0.5, 2.5, 1)),
    "Two Gaussians 3σ apart": mixture((0.5, 0, 1), (0.5, 3, 1)),
    "Two Gaussians 3.5σ apart": mixture((0.5, 0, 1), (0.5, 3.5, 1)),
    "A quarter, 3.5σ out": mixture((0.75, 0, 1), (0.25, 3.5, 1)),
    "A twentieth, 4.5σ out": mixture((0.95, 0, 1), (0.05, 4.5, 1)),
    "A tenth, 5σ out": mixture((0.9, 0, 1), (0.1, 5, 1)),
    "A narrow quarter beside a wide peak": mixture((0.75, 0, 1), (0.25, 1.5, 1 / 3)),
    "A line with a twentieth, on a slope": line_on_slope,
}
# Too small a share for the dip test, and for a sample of 200.
SMALL_GROUPS: dict[str, Draw] = {
    "A hundredth, 6σ out": mixture((0.99, 0, 1), (0.01, 6, 1)),
    "A fiftieth, 10σ out": mixture((0.98, 0, 1), (0.02, 10, 1)),
}
# Marron and Wand's tenth density.
CLAW = mixture((0.5, 0, 1), *((0.1, k / 2 - 1, 0.1) for k in range(5)))


def claims(draw: Draw, n: int, samples: int) -> Floats:
    """The share of samples in which we, and the dip test, see more than one peak."""
    rng = np.random.default_rng(n)
    drawn = (draw(rng, n) for _ in range(samples))
    seen = [(len(kw.fit(x).peaks()) > 1, diptest(x)[1] < FALSE_SHARE) for x in drawn]
    return np.asarray(np.mean(seen, axis=0))


def table(title: str, densities: dict[str, Draw], samples: int) -> None:
    print(
        f"\n| {title} | {' | '.join(f'N = {n:,}' for n in SIZES)} |\n|{'---|' * (len(SIZES) + 1)}"
    )
    rows = {name: [claims(draw, n, samples) for n in SIZES] for name, draw in densities.items()}
    for name, row in (*rows.items(), ("Mean", np.mean(list(rows.values()), axis=0))):
        print(f"| {name} | {' | '.join(f'{ours:.1%} ({dip:.0%})' for ours, dip in row)} |")


def other_flats(samples: int) -> None:
    rng = np.random.default_rng(0)
    for name, draw in OTHER_FLATS.items():
        shares = (
            np.mean([len(kw.fit(**draw(rng, n)).peaks()) > 1 for _ in range(samples)])
            for n in SIZES
        )
        print(f"| {name} | {' | '.join(f'{each:.1%}' for each in shares)} |")


def claw(samples: int) -> None:
    rng = np.random.default_rng(0)
    for n in (1000, 5000, 50_000):
        share = np.mean([len(kw.fit(CLAW(rng, n)).peaks()) == 5 for _ in range(samples)])
        print(f"The claw has five peaks in {share:.1%} of {samples} samples of {n:,}.")


def added_time() -> None:
    heading()
    for n in (1000, 100_000, 1_000_000):
        x = CLAW(np.random.default_rng(0), n)
        fits = [kw.fit(x) for _ in range(9)]
        # The explorer has sorted the values for its diagnosis, and counts peaks on both axes.
        logs = [kw.fit(x, scale="log") for _ in fits]
        assert all(each.diagnosis for each in fits + logs)
        _, whole = race(partial(kw.fit, x), lambda x=x: kw.KnuthWidget(x).close(), 9)  # type: ignore[misc]
        ours = sum(float(np.median([seconds(f.peaks) for f in each])) for each in (fits, logs))
        work = f"Peaks on both axes, N = {n:,}; the rest of `KnuthWidget`"
        at_most(work, ours, whole - ours, MOST_ADDED_TIME)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000, help="of each density and size")
    samples = parser.parse_args().samples
    print("The share of samples with more than one peak, and in brackets the dip test's.")
    table("One peak", ONE_PEAK, samples)
    other_flats(samples)
    table("Two peaks", TWO_PEAKS, samples // 4)
    table("A small group", SMALL_GROUPS, samples // 4)
    print()
    claw(samples // 4)
    added_time()


if __name__ == "__main__":
    main()
