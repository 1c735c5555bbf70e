"""The time and the series may be in a pandas index."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw


@pytest.fixture
def log(rng):
    times = pd.date_range("2024-01-01", periods=600, freq="h").delete(range(200, 260))
    parts = [pd.DataFrame({"site": site, "time": times}) for site in "ab"]
    table = pd.concat(parts, ignore_index=True)
    table["level"] = np.cumsum(rng.normal(size=len(table)))
    table.loc[50, "time"] = table.loc[49, "time"]
    return table


@pytest.mark.parametrize("said", [{}, {"order": ["site", "time"]}, {"key": ["site", "time"]}])
def test_levels_serve_as_columns_do(log, said):
    review = kw.review(log.set_index(["site", "time"]), **said)
    assert {each.code for each in review.findings if each.suspect} == {"outage", "repeated_key"}
    assert review.rows(None, "repeated_key").tolist() == [50]


def test_a_mistyped_date_is_no_outage(log):
    table = log[540:740].reset_index(drop=True)
    table.loc[7, "time"] = pd.Timestamp("1900-01-01")
    assert [each.code for each in kw.review(table).findings if each.suspect] == ["outliers"]


def test_an_order_with_the_time_first_is_no_pass(log):
    with pytest.raises(kw.ReviewError, match="the time must come last"):
        kw.review(log[540:], order=["time", "level"]).check()
