"""How often each planted defect is named as a warning, and how often clean data is suspect."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import knuth_widget as kw
from knuth_widget._arrays import Floats

Rng = np.random.Generator
SIZES, CLEAN_SIZES = (500, 2_000, 20_000), (20, 100, 500, 2_000, 20_000)


def mixture(rng: Rng, n: int) -> Floats:
    return np.where(rng.random(n) < 0.3, rng.normal(-2, 0.5, n), rng.normal(1, 1, n))


CLEAN: dict[str, Callable[[Rng, int], Floats]] = {
    "Gaussian": lambda rng, n: rng.normal(size=n),
    "uniform": lambda rng, n: rng.uniform(0, 4, n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "mixture": mixture,
}


# A fault is not planted in these, but none may be found in them either.
AWKWARD: dict[str, Callable[[Rng, int], Floats]] = {
    "log-normal, σ = 1": lambda rng, n: rng.lognormal(0, 1, n),
    "log-normal, σ = 2": lambda rng, n: rng.lognormal(0, 2, n),
    "Pareto(1.5)": lambda rng, n: rng.pareto(1.5, n),
    "t(3)": lambda rng, n: rng.standard_t(3, n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "Laplace": lambda rng, n: rng.laplace(size=n),
    "Beta(½, ½)": lambda rng, n: rng.beta(0.5, 0.5, n),
    "Gaussian 3σ above zero": lambda rng, n: rng.normal(3, 1, n),
    "two Gaussians 8σ apart": lambda rng, n: rng.normal(size=n) + 8 * (rng.random(n) < 0.4),
    "narrow peak on a wide one": lambda rng, n: rng.normal(size=n) * rng.choice([0.1, 1], n),
    "plain rounding, step 0.001 to 1": lambda rng, n: rounded(
        any_shape(rng, n), rng.choice([0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 1])
    ),
    "Poisson counts, mean 0.3 to 50": lambda rng, n: rng.poisson(
        rng.choice([0.3, 1, 3, 10, 50]), n
    ).astype(np.float64),
    "overdispersed counts": lambda rng, n: rng.poisson(rng.gamma(0.7, 8, n)).astype(np.float64),
    "groups of 20 with one value each": lambda rng, n: rng.choice(
        rng.normal(50, 10, max(n // 20, 5)).round(2), n
    ),
}


# Sound columns as organisations record them.
RECORDED: dict[str, Callable[[Rng, int], Any]] = {
    "two precisions": lambda rng, n: heap(rng, rounded(rng.normal(20, 3, n), 0.01), 0.5, 0.5),
    "recalled weights": lambda rng, n: heap(rng, rng.normal(160, 25, n).round(), 0.7, 5),
    "inches as whole cm": lambda rng, n: (rng.normal(67, 4, n).round() * 2.54).round(),
    "prices, half of them round": lambda rng, n: heap(
        rng, rng.lognormal(11, 0.6, n).round(), 0.5, 1000
    ),
    "a menu's prices": lambda rng, n: popular(rng, rng.lognormal(2, 0.6, 45).round(2), n),
    "prices that end in .99": lambda rng, n: popular(
        rng, np.ceil(rng.lognormal(3, 0.8, 80)) - 0.01, n
    ),
    "pack sizes": lambda rng, n: (
        rng.choice([1, 2, 6, 10, 12, 24], n, p=[0.5, 0.15, 0.1, 0.05, 0.15, 0.05])
        * rng.geometric(0.6, n)
    ),
    "shares of small counts": lambda rng, n: (
        100 * rng.binomial(k := rng.integers(2, 20, n), 0.4) / k
    ).round(1),
    "rain": lambda rng, n: (rng.gamma(0.7, 6, n) * (rng.random(n) < 0.4)).round(1),
    "extras that a third do not buy": lambda rng, n: (
        rng.lognormal(3, 0.9, n) * (rng.random(n) < 0.7)
    ).round(2),
    "postcodes": lambda rng, n: popular(
        rng, rng.choice(rng.integers(100, 999, 12), 150) * 100 + rng.integers(0, 99, 150), n
    ),
    "codes, with a few in another series": lambda rng, n: popular(
        rng, np.r_[rng.integers(1000, 1400, 55), rng.integers(9000, 9100, 5)], n
    ),
    "numbers in blocks": lambda rng, n: rng.choice(np.r_[1:900, 2000:2600, 5000:5800], n),
    "office hours": lambda rng, n: office_hours(rng, n, rng.choice([4, 12, 60])),
    "working days over Christmas": lambda rng, n: rng.choice(
        np.busday_offset(np.datetime64("2023-10-02"), np.r_[:58, 66:130]), n
    ),
    "a batch's timestamp": lambda rng, n: (
        np.datetime64("2024-03-26T23:48:35")
        - (rng.exponential(4e5, n) * (rng.random(n) < 0.3)).astype("m8[s]")
    ),
}


def popular(rng: Rng, values: Any, n: int) -> Any:
    """Some are far more popular than others, whatever their size."""
    return rng.choice(values, n, p=rng.dirichlet([0.7] * len(values)))


def office_hours(rng: Rng, n: int, days: int) -> Any:
    start = np.busday_offset(np.datetime64("2024-04-03"), rng.integers(0, days, n))
    return start + rng.integers(8 * 3600, 18 * 3600, n).astype("m8[s]")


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


def spoil(x: Floats, *values: float) -> Floats:
    return np.concatenate([values, x[len(values) :]])


def cut_out(x: Floats, low: float, high: float) -> Floats:
    """Without the values between these two quantiles."""
    first, last = np.quantile(x, [low, high])
    return np.asarray(x[(x < first) | (x > last)])


def thin(rng: Rng, x: Floats, kept: float) -> Floats:
    """Keep only this share of the values above the median."""
    return x[(x < np.median(x)) | (rng.random(len(x)) < kept)]


def bunch(rng: Rng, x: Floats, threshold: float, reach: float, share: float) -> Floats:
    """Move this share of the values just short of a threshold to just past it."""
    is_moved = (x < threshold) & (x > threshold - reach) & (rng.random(len(x)) < share)
    return np.where(is_moved, 2 * threshold - x, x)


def date_codes(rng: Rng, n: int) -> Floats:
    days = np.datetime64("2022-01-01") + rng.integers(0, 900, n)
    return np.char.replace(days.astype(str), "-", "").astype(np.float64)


@dataclass(frozen=True)
class Case:
    """`codes` are the warnings to count; none means any suspect finding."""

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
            hits += bool(
                warned & set(self.codes) if self.codes else any(f.suspect for f in findings)
            )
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
    yield case("outliers", "one value 10σ out", lambda r, n: spoil(r.normal(170, 9, n), 80))
    yield case(
        "outliers",
        "one zero in a log-normal, σ = 0.5",
        lambda r, n: spoil(r.lognormal(3, 0.5, n).round(2), 0),
    )
    yield case(
        "outliers",
        "two negatives among waiting times",
        lambda r, n: spoil(r.exponential(10, n), -3, -8),
    )
    yield case(
        "point_mass", "seven 9s in a flag", lambda r, n: spoil(r.random(n).round(), *[9] * 7)
    )
    yield case(
        "point_mass",
        "ceiling at 70 on heaped ages",
        lambda r, n: np.minimum(heap(r, np.round(r.normal(45, 15, n)), 0.25, 5), 70),
    )
    yield case(
        "point_mass",
        "5% at 43 among heaped ages",
        lambda r, n: plant(r, heap(r, np.round(r.normal(45, 15, n)), 0.25, 5), 0.05, 43),
    )
    yield case("gap", "a stretch with 3% lost", lambda r, n: cut_out(any_shape(r, n), 0.6, 0.63))
    yield case("gap", "a stretch with 15% lost", lambda r, n: cut_out(any_shape(r, n), 0.5, 0.65))
    yield case("cliff", "75% lost above the median", lambda r, n: thin(r, any_shape(r, n), 0.25))
    yield case(
        "cliff",
        "70% within 0.3σ of a threshold moved past it",
        lambda r, n: bunch(r, r.normal(size=n), 0.5, 0.3, 0.7),
    )
    yield case(
        "cliff",
        "80% of marks from 47 to 49 raised past 50",
        lambda r, n: bunch(r, np.round(r.normal(58, 12, n)), 49.5, 3, 0.8),
    )
    yield case("date_code", "days as 20240131", date_codes)
    for name in ("Gaussian", "exponential"):
        yield Case(f"`at_limit`: {name}, `max_bins=5`", CLEAN[name], ("at_limit",), 5)


def false_alarms() -> Iterator[Case]:
    for name, draw in (CLEAN | AWKWARD | RECORDED).items():
        # A long tail would be searched to thousands of bins, which no suspect finding needs.
        yield Case(name, draw, max_bins=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="samples for each cell")
    runs = parser.parse_args().runs
    tables = (("Planted defect", defects(), SIZES), ("Clean sample", false_alarms(), CLEAN_SIZES))
    for title, cases, sizes in tables:
        print(f"\n| {title} | {' | '.join(f'N = {n:,}' for n in sizes)} |")
        print("|---" * (len(sizes) + 1) + "|")
        for case in cases:
            rates = " | ".join(f"{case.rate(n, runs):.1%}".replace(".0%", "%") for n in sizes)
            print(f"| {case.label} | {rates} |", flush=True)


if __name__ == "__main__":
    main()
