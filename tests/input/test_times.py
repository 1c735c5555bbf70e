"""Zoned times, times of day and astropy's times."""

import datetime as dt

import astropy.table
import astropy.units as u
import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from astropy.time import Time, TimeDelta

import knuth_widget as kw
from knuth_widget._input.column import open_source
from tests.reference import assert_same_fit, codes

K = np.random.default_rng(0).binomial(600, 0.5, 500)


def drawn(start, periods, freq, size=3000):
    times = pd.date_range(start, periods=periods, freq=freq)
    return pd.Series(times[np.random.default_rng(1).integers(0, periods, size)])


def zoned(times, zone):
    first = np.ones(len(times), dtype=bool)
    return times.dt.tz_localize(zone, ambiguous=first, nonexistent="shift_forward")


SCHEDULES = {
    "daily": drawn("2017-01-01", 365, "D"),
    "daily at nine": drawn("2017-01-01 09:00", 365, "D"),
    "every six hours": drawn("2017-02-01", 400, "6h"),
    "weekly": drawn("2017-01-01", 80, "7D"),
    "monthly": drawn("2015-01-01", 40, "MS"),
    "with strays": pd.concat([drawn("2017-01-01", 365, "D"), drawn("2017-05-01 11:17", 9, "D", 4)]),
}


# São Paulo skipped a midnight each year, Havana shows one twice, Lord Howe shifts by 30 minutes.
@pytest.mark.parametrize(
    ("zone", "schedule"),
    [("Europe/Berlin", each) for each in SCHEDULES]
    + [(each, "daily") for each in ("America/Sao_Paulo", "America/Havana", "Australia/Lord_Howe")],
)
def test_local_times_fit_as_they_do_without_the_zone(zone, schedule):
    naive = SCHEDULES[schedule]
    local = zoned(naive, zone)
    fit, plain = kw.fit(local), kw.fit(naive)
    assert_same_fit(fit, plain)
    assert (fit.diagnosis.resolution, codes(fit)) == (plain.diagnosis.resolution, codes(plain))
    for bins in (fit.best, 364, 364 * 72):
        edges, counts = fit.histogram(bins).edges, fit.histogram(bins).counts
        assert (str(edges.tz), edges[0], edges[-1]) == (zone, local.min(), local.max())
        instants = pd.DatetimeIndex(local).as_unit(edges.unit).asi8
        np.testing.assert_array_equal(counts, np.histogram(instants, edges.asi8)[0])


def test_local_days_in_chunks_with_a_range_and_on_the_axis():
    naive = SCHEDULES["daily"].sort_values(ignore_index=True)
    local, summer = zoned(naive, "Europe/Berlin"), ("2017-03-01", "2017-08-01")
    plain = open_source(naive).read(summer)
    for data in (local, pl.from_pandas(local), dd.from_pandas(local, npartitions=9)):
        assert_same_fit(kw.fit(data, range=summer), kw.fit(naive, range=summer))
        ruler = open_source(data).read(summer).ruler
        assert ruler.axis(0, 153).place(153) == plain.ruler.axis(0, 153).place(153)
        assert (ruler.axis(0, 153).note, ruler.literal(153)) == (
            "local time",
            "2017-08-01 00:00:00+02:00",
        )


@pytest.mark.parametrize(("freq", "step"), [("h", "1h"), ("D", "24h")])
def test_even_instants_stay_even_across_a_clock_change(freq, step):
    instants = drawn("2017-10-20", 500, freq)
    fit = kw.fit(instants.dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin"))
    assert_same_fit(fit, kw.fit(instants))
    assert fit.diagnosis.resolution == pd.Timedelta(step)


CLOCK = [dt.time(k // 60 + 4, k % 60) for k in K.tolist()] + [None]


@pytest.mark.parametrize(
    "data",
    [
        CLOCK,
        pd.Series(CLOCK),
        pl.Series(CLOCK),
        pa.array(CLOCK),
        pa.array(CLOCK, pa.time32("s")),
        pd.Series(CLOCK, dtype=pd.ArrowDtype(pa.time64("us"))),
    ],
)
def test_times_of_day_are_durations_since_midnight(data):
    fit = kw.fit(data, range=("8:45", dt.time(9, 30)))
    assert_same_fit(fit, kw.fit(K - 285, range=(0, 45)))
    assert fit.histogram().edges[0] == np.timedelta64(525, "m")
    ruler = open_source(data).read(("8:45", None)).ruler
    assert (ruler.describe(0), ruler.axis(0, 600).note) == ("08:45", "hours after midnight")


def test_duckdb_intervals_are_durations():
    query = "select to_minutes(range) + interval 1 day as wait from range(90)"
    assert kw.fit(duckdb.sql(query)).histogram(1).edges.tolist() == [
        dt.timedelta(days=1, minutes=each) for each in (0, 89)
    ]
    with pytest.raises(TypeError, match="intervals of months"):
        kw.fit(duckdb.sql("select interval 1 month"))


@pytest.mark.parametrize(("mjd", "first"), [(60_000, "2023-02-25"), (-100_000, "1585-02-01")])
def test_astropy_dates(mjd, first):
    days = K - K.min()
    times = Time(mjd + np.r_[days, 0], format="mjd", scale="tai")
    times[-1] = np.ma.masked
    for data in (times, astropy.table.QTable({"t": times}), [*times[:-1], None]):
        fit = kw.fit(data)
        assert_same_fit(fit, kw.fit(days))
        assert fit.histogram().edges[0] == np.datetime64(first)
    column = open_source(times).read((None, Time(mjd + 20.5, format="mjd", scale="tai").tt))
    assert (len(column.values), column.dropped.missing) == (np.count_nonzero(days <= 20), 1)
    assert column.ruler.axis(column.lo, column.hi).note == "TAI"


def test_a_leap_second_is_a_time():
    edges = kw.fit(Time(["2016-12-31 12:00:00", "2016-12-31 23:59:60.5"])).histogram(1).edges
    assert list(edges) == [np.datetime64("2016-12-31T12"), np.datetime64("2017-01-01T00:00:00.5")]


def test_astropy_durations():
    ends = (TimeDelta(290 * u.s), 5.25 * u.min)
    fit = kw.fit(TimeDelta(K * u.s), range=ends, resolution=2 * u.s)
    assert_same_fit(fit, kw.fit(K, range=(290, 315), resolution=2))
    assert fit.histogram().edges[-1] == np.timedelta64(315, "s")


def test_calendar_edges_never_wrap_around():
    times = np.array(["1970", "1970", "2220"], "M8[ns]")
    with pytest.raises(ValueError, match="reaches past the dates"):
        kw.fit(times).histogram(width="50 years")
    assert kw.KnuthWidget(times).histogram.counts.sum() == 3


def test_a_far_date_among_nanoseconds_does_not_wrap_around():
    near = pd.Timestamp("2024-03-01").as_unit("ns")
    edges = kw.fit([near, near, dt.datetime(2999, 1, 1)]).histogram(1).edges
    assert edges.tolist() == [dt.datetime(2024, 3, 1), dt.datetime(2999, 1, 1)]
    lengths = [pd.Timedelta(1, "ns") * 1000, dt.timedelta(days=200_000)]
    assert kw.fit(lengths).histogram(1).edges[-1] == np.timedelta64(200_000, "D")


@pytest.mark.parametrize("wrap", [pa.array, lambda x: pa.table(pd.DataFrame({"p": x}))])
def test_periods_in_arrow_are_dates(wrap):
    fit = kw.fit(wrap(pd.Series(pd.period_range("2021-04", periods=9, freq="Q"))))
    assert fit.histogram(1).edges[0] == np.datetime64("2021-04-01")


@pytest.mark.parametrize("width", ["1 day", "6 hours"])
def test_a_day_that_the_clock_skipped_has_no_bin(width):
    times = pd.date_range("2011-12-28", periods=20, freq="5h", tz="UTC").tz_convert("Pacific/Apia")
    histogram = kw.fit(times).histogram(width=width)
    assert set(np.diff(histogram.edges)) == {pd.Timedelta(width)}
    assert 30 not in histogram.edges.day
    assert kw.fit(times, range=("2011-12-30 12:00", None)).n == (times.day.isin([31, 1])).sum()


@pytest.mark.parametrize(
    ("low", "kept"), [("2,5 hours", 7), ("0,125 days", 7), ("2:59:59,500", 7), ("7,200 s", 8)]
)
def test_a_comma_in_a_duration_is_not_dropped(low, kept):
    assert kw.fit(pd.to_timedelta(np.arange(10), unit="h"), range=(low, None)).n == kept
