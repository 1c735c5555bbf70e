"""Each family of sound tables has its own bound on false alarms, so that none hides in a mean."""

import numpy as np
import pandas as pd
import pytest

from tests.across_rows.logs import suspects

ROWS, TABLES, MOST_FAILED = 400, 8, 1


def hourly(**columns):
    return pd.DataFrame({"time": pd.date_range("2024", periods=ROWS, freq="h"), **columns})


def prices(rng):
    close = 100 * np.exp(0.01 * rng.standard_t(4, ROWS).cumsum())
    low, high = close * (1 + np.array([[-1], [1]]) * rng.exponential(0.01, (2, ROWS)))
    days = pd.bdate_range("2022", periods=ROWS)
    return pd.DataFrame({"low": low, "close": close, "high": high}).round(2).assign(day=days)


def sales(rng):
    minutes = pd.to_timedelta(rng.integers(9 * 60, 17 * 60, ROWS), "min")
    return pd.DataFrame({"at": rng.choice(pd.bdate_range("2024", periods=15), ROWS) + minutes})


def bodies(rng):
    size = rng.normal(size=(ROWS, 1))
    return pd.DataFrame(np.exp([1, 1.3, 2] + 0.5 * size + rng.normal(0, 0.1, (ROWS, 3))))


FAMILIES = {
    "prices": prices,
    "sales": sales,
    "bodies": bodies,
    "coarse sensor": lambda rng: hourly(level=rng.normal(0, 0.4, ROWS).cumsum().round()),
    "showers": lambda rng: hourly(rain=rng.lognormal(0, 1.5, ROWS) * (rng.random(ROWS) < 0.1)),
    "patchy sensor": lambda rng: hourly(x=np.where(rng.random(ROWS) < 0.4, np.nan, range(ROWS))),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_of_sound_tables_seldom_draws_a_finding(family):
    tables = (FAMILIES[family](np.random.default_rng(seed)) for seed in range(TABLES))
    assert sum(bool(suspects(each)) for each in tables) <= MOST_FAILED
