"""The whole review of a long table beside skrub's report, and of a wide one beside a narrow one."""

import warnings

import numpy as np
import pandas as pd
from skrub import TableReport

import knuth_widget as kw
from benchmarks.timing import at_most, faster, heading, race


def taxi_trips(n: int) -> pd.DataFrame:
    """Simulated, with the columns of New York's records and the relations between them."""
    rng = np.random.default_rng(0)
    seconds = np.sort(rng.integers(0, 31 * 86_400, n)) + rng.integers(0, 3600, n)
    miles = rng.lognormal(0.55, 0.9, n).round(2)
    minutes = miles * rng.lognormal(1.7, 0.35, n) + 1
    start = pd.Timestamp("2019-03-01") + pd.to_timedelta(seconds, "s")
    payment = rng.choice(["card", "cash", "no charge", "dispute"], n, p=[0.7, 0.29, 0.007, 0.003])
    fare = ((2.5 + 2 * miles + 0.25 * minutes) * 2).round() / 2
    charges = {
        "fare": fare,
        "extra": rng.choice([0, 0.5, 1, 2.5, 3], n),
        "tax": np.full(n, 0.5),
        "tip": (fare * rng.choice([0.15, 0.2, 0.25], n) * (payment == "card")).round(2),
        "tolls": 5.76 * (rng.random(n) < miles / 50),
        "surcharge": 2.5 * (rng.random(n) < 0.8),
    }
    zones = rng.dirichlet(np.full(263, 0.3))
    return pd.DataFrame(
        {
            "vendor": rng.integers(1, 3, n),
            "pickup": start,
            "dropoff": start + pd.to_timedelta((minutes * 60).round(), "s"),
            "passengers": rng.geometric(0.65, n).clip(max=6),
            "distance": miles,
            "rate": rng.choice([1, 2, 3, 5], n, p=[0.97, 0.02, 0.005, 0.005]),
            "stored": rng.choice(["N", "Y"], n, p=[0.99, 0.01]),
            "from_zone": rng.choice(263, n, p=zones) + 1,
            "to_zone": rng.choice(263, n, p=zones) + 1,
            "payment": payment,
            **charges,
            "total": np.sum(list(charges.values()), axis=0).round(2),
            "colour": rng.choice(["yellow", "green"], n, p=[0.9, 0.1]),
        }
    )


def related_columns(count: int, n: int = 10_000) -> pd.DataFrame:
    """They share five factors, so that many pairs are worth a second look."""
    rng = np.random.default_rng(0)
    values = rng.normal(size=(n, 5)) @ rng.normal(size=(5, count)) + rng.normal(size=(n, count))
    return pd.DataFrame((values + rng.uniform(0, 30, count)).round(2)).add_prefix("c")


def main() -> None:
    warnings.simplefilter("ignore")
    heading()
    trips = taxi_trips(500_000)
    kw.review(trips.iloc[:200]).close()
    TableReport(trips.iloc[:200], verbose=0).html()
    times = race(lambda: kw.review(trips).close(), lambda: TableReport(trips, verbose=0).html(), 3)
    faster("`review`, 500,000 taxi trips; skrub's `TableReport`", *times, 3)
    wide, narrow = related_columns(500), related_columns(50)
    times = race(lambda: kw.review(wide).close(), lambda: kw.review(narrow).close(), 3)
    at_most("`review`, 500 columns × 10,000; 50 columns", *times, 15)


if __name__ == "__main__":
    main()
