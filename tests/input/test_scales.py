import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import knuth_widget as kw
from tests.reference import assert_same_fit, message

K = np.random.default_rng(0).binomial(200, 0.5, 600)
K -= K.min()
DAYS = np.datetime64("2024-02-20") + K.astype("m8[D]")
ZONED = pd.Series(DAYS).dt.tz_localize("Asia/Kolkata")

NARROW = {
    "int64 beyond 2^53": K + 2**62,
    "negative int64": K + -(2**63),
    "uint64": K.astype(np.uint64) + np.uint64(2**64 - 100),
    "Python integers": np.array([10**30 + int(k) for k in K]),
    "nanosecond stamps": np.datetime64("2024-01-01", "ns") + K.astype("m8[ns]"),
    "a few ulps": 1 + K * 2.0**-52,
    "near the largest float": K * 2.0**1017,
    "both signs near the largest float": (K - 22) * 2.0**1019,
    "subnormal": K * 5e-324,
    "dates": DAYS,
    "durations": K.astype("m8[s]"),
}


@pytest.mark.parametrize("name", NARROW)
def test_extreme_scales_lose_nothing(name):
    values = NARROW[name]
    fit = kw.fit(values)
    assert (fit.best, fit.max_bins) == (kw.fit(K).best, kw.fit(K).max_bins)
    for bins in (fit.best, 7, 23):
        histogram = fit.histogram(bins)
        np.testing.assert_array_equal(histogram.counts, kw.fit(K).histogram(bins).counts)
        np.testing.assert_array_equal(histogram.counts, np.histogram(values, histogram.edges)[0])
    tables = kw.KnuthWidget(values)._scene["raw"]["tables"]
    assert 1e-9 * abs(tables["hi"]) < tables["hi"] - tables["lo"] < 1e15


def test_narrow_integer_types_do_not_overflow():
    assert_same_fit(kw.fit(np.arange(-128, 128, dtype=np.int8)), kw.fit(np.arange(-128.0, 128)))


def test_large_integers_survive_a_missing_value():
    for values in (pd.Series([*(K + 2**62), None], dtype="Int64"), pl.Series([*(K + 2**62), None])):
        assert_same_fit(kw.fit(values), kw.fit(K))


@pytest.mark.parametrize(
    "dates",
    [
        np.r_[DAYS, np.datetime64("NaT")],
        np.r_[DAYS.astype("M8[ns]"), np.datetime64("NaT")],
        [*DAYS.tolist(), None],
        [*pd.to_datetime(DAYS), pd.NaT],
        pd.Series([*DAYS.tolist(), None], dtype="date32[pyarrow]"),
        pd.PeriodIndex([*DAYS.tolist(), None], freq="D"),
        pl.Series([*DAYS.tolist(), None]),
        pa.array([*DAYS.tolist(), None]),
    ],
)
def test_dates_come_back_as_dates(dates):
    fit = kw.fit(dates)
    assert_same_fit(fit, kw.fit(K))
    assert (
        fit.histogram(2).edges[[0, -1]].tolist()
        == DAYS[[K.argmin(), K.argmax()]].astype(fit.histogram().edges.dtype).tolist()
    )
    assert fit.diagnosis.resolution == np.timedelta64(1, "D")
    assert "1 missing" in message(fit, "dropped")
    assert "rounded to 1 day." in message(fit, "rounded")


@pytest.mark.parametrize(
    "times",
    [
        ZONED,
        list(ZONED.dt.to_pydatetime()),
        pl.from_pandas(ZONED),
        pa.array(ZONED),
        ZONED.convert_dtypes(dtype_backend="pyarrow"),
    ],
)
def test_times_keep_their_zone(times):
    edges = kw.fit(times).histogram().edges
    assert (edges[0], edges[-1], str(edges.tz)) == (ZONED.min(), ZONED.max(), "Asia/Kolkata")
    assert kw.KnuthWidget(times)._scene["raw"]["tables"]["lo"] == DAYS.min().astype(
        "M8[ms]"
    ).astype(int)


def test_days_stay_days_across_a_clock_change():
    days = pd.Series(DAYS + 20).dt.tz_localize("Europe/Paris")
    assert kw.fit(days).diagnosis.resolution == np.timedelta64(1, "D")


def test_durations_come_back_as_durations():
    fit = kw.fit([dt.timedelta(minutes=int(k)) for k in K])
    histogram = fit.histogram(4)
    assert histogram.edges[-1] == np.timedelta64(K.max(), "m")
    seconds = kw.fit(K * 60.0).histogram(4)
    np.testing.assert_allclose(histogram.density, seconds.density)
    assert histogram.entropy() == pytest.approx(seconds.entropy())
    assert fit.averaged(dt.timedelta(minutes=20.5)) == pytest.approx(
        kw.fit(K * 60.0).averaged(1230)
    )


def test_options_for_times_are_given_as_times():
    fit = kw.fit(DAYS, range=("2024-03-01", dt.date(2024, 3, 31)), resolution="2 days", dither=True)
    assert fit.n == np.count_nonzero((K >= 10) & (K <= 40))
    assert fit.diagnosis.resolution == np.timedelta64(2, "D")
    with pytest.raises(TypeError, match="needs a duration"):
        kw.fit(DAYS, resolution=1)


def test_widths_read_as_times():
    tables = kw.KnuthWidget(np.r_[DAYS, DAYS.min() + 48])._scene["raw"]["tables"]
    widths = dict(zip(tables["bins"], tables["width"], strict=True))
    assert (widths[4], widths[48], widths[96]) == ("12 days", "1 day", "12 hours")


@pytest.mark.parametrize(
    ("top", "dtype"), [(2**63 - 1, "i8"), (2**64 - 1, "u8"), (2**62, "u8"), (4 - 2**63, "i8")]
)
def test_numpy_counts_alike_at_the_ends_of_an_integer_type(top, dtype):
    values = np.repeat(np.array([top - k for k in range(5)], dtype), 40)
    assert np.histogram(values, kw.knuth_bins(values))[0].tolist() == [40] * 5
    fine = kw.fit(values).histogram(23)
    assert np.histogram(values, fine.edges)[0].tolist() == fine.counts.tolist()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_numpy_counts_alike_at_the_largest_float(sign, scale):
    values = sign * np.array([0, 0, 0, 0.5, np.finfo(float).max])
    for bins in (2, 7, 12):
        histogram = kw.fit(values, scale=scale).histogram(bins)
        assert np.histogram(values, histogram.edges)[0].tolist() == histogram.counts.tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_both_extremes_of_float_are_diagnosed_without_a_warning(scale):
    most = np.finfo(float).max
    assert kw.fit([-most, 0, 1, 2, 2, 2, 4, 5, most], scale=scale).diagnosis.findings


@pytest.mark.parametrize("factor", [2.0**-40, 2.0**-20, np.pi])
@pytest.mark.parametrize("counts", [[60, 40], [50, 30, 20]])
def test_a_few_levels_have_the_same_best_in_any_unit(factor, counts):
    levels = np.repeat(np.arange(len(counts), dtype=float), counts)
    assert kw.fit(levels * factor).best == kw.fit(levels).best


@pytest.mark.parametrize("step", [1e-320, 1e-308])
def test_rounding_to_less_than_the_last_digit_is_refused_as_such(rng, step):
    with pytest.raises(ValueError, match=r"far finer than the values|too small a step"):
        kw.KnuthWidget(rng.normal(0, 10, 200), round_to=step)
