"""How often each planted defect is named as a warning, and how often clean data draws one."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

import knuth_widget as kw
from knuth_widget._arrays import Floats

Rng = np.random.Generator
SIZES = (500, 2_000, 10_000, 100_000)


def mixture(rng: Rng, n: int) -> Floats:
    return np.where(rng.random(n) < 0.3, rng.normal(-2, 0.5, n), rng.normal(1, 1, n))


CLEAN: dict[str, Callable[[Rng, int], Floats]] = {
    "Gaussian": lambda rng, n: rng.normal(size=n),
    "uniform": lambda rng, n: rng.uniform(0, 4, n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "mixture": mixture,
}


def any_shape(rng: Rng, n: int) -> Floats:
    return list(CLEAN.values())[rng.integers(len(CLEAN))](rng, n)


def rounded(x: Floats, step: float) -> Floats:
    return np.round(x / step) * step


def plant(rng: Rng, x: Floats, share: float, value: Floats | float) -> Floats:
    """Replace exactly this share of the values, and at least one."""
    chosen = rng.permutation(len(x)) < max(1, share * len(x))
    return np.where(chosen, value, x)


def heap(rng: Rng, x: Floats, share: float, step: float) -> Floats:
    return plant(rng, x, share, rounded(x, step))


@dataclass(frozen=True)
class Case:
    """`codes` are the warnings to count; none means any warning."""

    label: str
    draw: Callable[[Rng, int], Floats]
    codes: tuple[str, ...] = ()
    max_bins: int | None = None

    def rate(self, n: int, runs: int) -> float:
        hits = 0
        for seed in range(runs):
            values = self.draw(np.random.default_rng([seed, n]), n)
            findings = kw.fit(values, max_bins=self.max_bins).diagnosis.findings
            warned = {each.code for each in findings if each.severity == "warning"}
            hits += bool(warned & set(self.codes) if self.codes else warned)
        return hits / runs


def defects() -> Iterator[Case]:
    def case(code: str, label: str, draw: Callable[[Rng, int], Floats]) -> Case:
        return Case(f"`{code}`: {label}", draw, (code,))

    yield case("dropped", "25% missing", lambda r, n: plant(r, any_shape(r, n), 0.25, np.nan))
    yield case("rounded", "step 0.2", lambda r, n: rounded(any_shape(r, n), 0.2))
    yield case(
        "rounded",
        "inches as float32 centimetres",
        lambda r, n: (np.round(r.normal(67, 4, n)) * 2.54).astype(np.float32).astype(np.float64),
    )
    yield case("point_mass", "10% zeros", lambda r, n: plant(r, r.exponential(size=n), 0.1, 0))
    yield case(
        "point_mass",
        "20% extra zeros in Poisson(5)",
        lambda r, n: plant(r, r.poisson(5, n).astype(np.float64), 0.2, 0),
    )
    yield case(
        "point_mass",
        "ceiling at 1.5σ, step 0.05",
        lambda r, n: np.minimum(rounded(r.normal(size=n), 0.05), 1.5),
    )
    yield case("point_mass", "1% are −999", lambda r, n: plant(r, any_shape(r, n), 0.01, -999))
    yield case(
        "point_mass",
        "10% filled with the mean, step 1",
        lambda r, n: plant(r, np.round(r.normal(40, 15, n)), 0.1, 40.37),
    )
    yield case(
        "heaped",
        "25% of ages on fives",
        lambda r, n: heap(r, np.round(r.normal(45, 15, n)), 0.25, 5),
    )
    yield case(
        "heaped",
        "15% on whole numbers, step 0.1",
        lambda r, n: heap(r, rounded(r.gamma(4, 3, n), 0.1), 0.15, 1),
    )
    yield case("ties", "logarithms of counts", lambda r, n: np.log(1.0 + r.poisson(30, n)))
    yield case("ties", "every row three times", lambda r, n: np.resize(any_shape(r, n // 3), n))
    yield case("outliers", "one value at 100", lambda r, n: plant(r, any_shape(r, n), 0, 100))
    yield case(
        "outliers",
        "0.5% a thousand times too large",
        lambda r, n: plant(r, r.normal(10, 1, n), 0.005, r.normal(1e4, 1e3, n)),
    )
    for name in ("Gaussian", "exponential"):
        yield Case(f"`at_limit`: {name}, `max_bins=5`", CLEAN[name], ("at_limit",), 5)


def false_alarms() -> Iterator[Case]:
    for name, draw in CLEAN.items():
        yield Case(f"any warning: clean {name}", draw)
    yield Case(
        "`heaped` or `point_mass`: plain rounding, step 0.001 to 1",
        lambda r, n: rounded(any_shape(r, n), r.choice([0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 1])),
        ("heaped", "point_mass"),
    )
    yield Case(
        "`heaped` or `point_mass`: Poisson counts, mean 0.3 to 50",
        lambda r, n: r.poisson(r.choice([0.3, 1, 3, 10, 50]), n).astype(np.float64),
        ("heaped", "point_mass"),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="samples for each cell")
    runs = parser.parse_args().runs
    for title, cases in (("Planted defect", defects()), ("False alarm", false_alarms())):
        print(f"\n| {title} | {' | '.join(f'N = {n:,}' for n in SIZES)} |")
        print("|---" * (len(SIZES) + 1) + "|")
        for case in cases:
            rates = " | ".join(f"{case.rate(n, runs):.1%}".replace(".0%", "%") for n in SIZES)
            print(f"| {case.label} | {rates} |", flush=True)


if __name__ == "__main__":
    main()
