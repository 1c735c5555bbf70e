import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from benchmarks import diagnosis as simulation
from tests.diagnosis.seen import suspects
from tests.reference import codes, message


@pytest.mark.parametrize("pattern", ["%Y%m%d", "%Y%m", "%y%m%d", "%Y%m%d%H%M%S", "%H%M"])
def test_dates_written_as_numbers_are_named(rng, pattern):
    times = pd.Timestamp("2021") + pd.to_timedelta(rng.integers(0, 10**8, 1000), "s")
    fit = kw.fit(times.strftime(pattern).astype("int64"))
    assert (fit.diagnosis.kind, codes(fit, "warning")) == ("time", ["date_code"])
    assert codes(fit, "info") == (["at_limit"] if pattern == "%Y%m" else [])
    assert ("minutes" if pattern == "%H%M" else f'"{pattern}"') in message(fit, "date_code")


def test_a_zero_among_date_codes_is_named_too(rng):
    fit = kw.fit(np.r_[0, simulation.date_codes(rng, 1000)])
    assert (codes(fit, "warning"), suspects(fit)) == (["outliers", "date_code"], ["outliers"])
    assert fit.diagnosis.rows("outliers").tolist() == [0]


@pytest.mark.parametrize(("low", "high"), [(19_000_000, 20_300_000), (0, 2400), (190_000, 203_000)])
def test_other_numbers_of_that_size_are_not_dates(rng, low, high):
    assert "date_code" not in codes(kw.fit(rng.integers(low, high, 300)))
