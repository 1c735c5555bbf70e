"""Sound tables to plant faults in, and what a review says of them."""

import numpy as np
import pandas as pd

from knuth_widget._review.history.references import read_references
from knuth_widget._review.open_table import open_table
from knuth_widget._review.running import review_table

CODES = {"relation", "stuck", "spike", "outage", "repeated_key"}


def weather(hours=1500, seed=0):
    """One station's hourly log."""
    rng, t = np.random.default_rng(seed), np.arange(hours)
    return pd.DataFrame(
        {
            "time": pd.date_range("2024-03-01", periods=hours, freq="h"),
            "temp": (12 + 6 * np.sin(t * np.pi / 12) + rng.normal(0, 0.3, hours)).round(1),
            "pressure": (1010 + 9 * np.sin(t / 50 + seed) + rng.normal(0, 0.3, hours)).round(1),
        }
    )


def stations(hours=500):
    """Three logs, interleaved."""
    parts = [weather(hours, i).assign(station=name) for i, name in enumerate("ABC")]
    table = pd.concat([each.assign(temp=each.temp + 8 * i) for i, each in enumerate(parts)])
    return table.sort_values("time", kind="stable", ignore_index=True)


def trips(rows=1000, seed=0):
    rng = np.random.default_rng(seed)
    miles = rng.lognormal(1, 0.7, rows).round(2)
    start = pd.Timestamp("2024-03-01") + pd.to_timedelta(rng.integers(0, 2_500_000, rows), "s")
    fare = (3 * miles * rng.lognormal(0, 0.08, rows)).round(2)
    tip = (rng.exponential(2, rows) * (rng.random(rows) < 0.7)).round(2)
    return pd.DataFrame(
        {
            "trip_id": 100_000 + 7 * rng.permutation(rows),
            "start": start,
            "end": start + pd.to_timedelta(rng.integers(120, 3000, rows), "s"),
            "miles": miles,
            "fare": fare,
            "tip": tip,
            "total": (fare + tip).round(2),
        }
    )


def reviewed(table, against=None, **options):
    references = () if against is None else read_references(against, {})
    review = review_table(open_table(table), references=references, **options)
    assert not [each for each in review.omitted if each.is_crash]
    return review


def suspects(table, **options):
    """Those across columns or along the rows."""
    return [each for each in reviewed(table, **options).suspects if each.code in CODES]


def the_only(code, table, **options):
    """The one such finding, and the names of its columns."""
    (seen,) = suspects(table, **options)
    assert seen.code == code
    return seen, {table.columns[each] for each in seen.columns}


def marked(seen):
    return seen.picture.y[seen.picture.marked].tolist()
