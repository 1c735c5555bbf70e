import datetime

import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2024-01-31", "2024-01-31"),
        ("2024/1/31", "2024-01-31"),
        ("31/01/2024", "2024-01-31"),
        ("1/31/24", "2024-01-31"),
        ("02.01.2024 14:05", "2024-01-02 14:05"),
        ("31-Jan-24", "2024-01-31"),
        ("31JAN2024", "2024-01-31"),
        ("January 31, 2024", "2024-01-31"),
        ("1/31/2024 12:05:09 AM", "2024-01-31 00:05:09"),
        ("1/31/2024 2:05 pm", "2024-01-31 14:05"),
        ("2024-01-31T14:05:09.123456789", "2024-01-31 14:05:09.123456789"),
        ("2024-01-31T14:05:09Z", "2024-01-31 14:05:09Z"),
        ("2024-01-31 14:05:09+01", "2024-01-31 13:05:09Z"),
        ("Wed, 31 Jan 2024 14:05:09 GMT", "2024-01-31 14:05:09Z"),
    ],
)
def test_spellings_of_dates(table, cell, expected):
    assert table(f"t;k\n{cell};1\nNA;2\n")["t"] == [pd.Timestamp(expected), None]


def test_one_column_of_timestamps_is_not_split_at_the_space(table):
    assert table("start time\n2024-01-31 14:05\n") == {
        "start time": [pd.Timestamp("2024-01-31 14:05")]
    }


def test_offsets_across_daylight_saving_become_utc(table):
    times = table("t\n2024-03-31T01:30+01:00\n2024-03-31T03:30+02:00\n")["t"]
    assert times[1] - times[0] == pd.Timedelta(hours=1)


def test_times_without_a_date_are_durations(table):
    assert table("t\n10:30:00\n100:00:01\n")["t"] == list(pd.to_timedelta([37800, 360001], "s"))


def test_an_ambiguous_order_is_left_as_text(read, table):
    text = "k,t\n1,01/02/2024\n"
    reading = read(text)
    assert reading.frame["t"].tolist() == ["01/02/2024"]
    assert 'dates="dmy"' in reading.unreadable[1]
    assert table(text, dates="dmy")["t"] == [pd.Timestamp("2024-02-01")]
    assert table(text, dates="mdy")["t"] == [pd.Timestamp("2024-01-02")]


def test_another_column_settles_the_order(table):
    assert table("t,u\n01/02/2024,13/02/2024\n")["t"] == [pd.Timestamp("2024-02-01")]


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ("13/01/2024\n01/13/2024", "some month/day"),
        ("2024-01-01\n2024-02-30", "'2024-02-30' is not a valid date"),
        ("2024-01-01\n2024-01-02\nsoon", "'soon' is not one"),
        ("2024-01-01T10:00Z\n2024-01-01T10:00", "time zone"),
    ],
)
def test_inconsistent_dates_are_left_as_text(read, cells, reason):
    assert reason in read(f"t\n{cells}\n").unreadable[0]


@pytest.mark.parametrize(
    ("cells", "last"),
    [
        ("2024-01-31\n9999-12-31", datetime.datetime(9999, 12, 31)),
        ("31/01/2024\n01/01/1600", datetime.datetime(1600, 1, 1)),
        (
            "2024-01-31 00:00:00.000000001\n9999-12-31 23:59:59",
            datetime.datetime.max.replace(microsecond=0),
        ),
        (
            "2024-01-31T00:00Z\n9999-12-31T12:00+01:30",
            datetime.datetime(9999, 12, 31, 10, 30, tzinfo=datetime.timezone.utc),
        ),
    ],
)
def test_dates_may_lie_beyond_the_reach_of_nanoseconds(table, cells, last):
    assert table(f"t\n{cells}\n")["t"][1] == last


@pytest.mark.parametrize(
    "zero", ["0", "0000-00-00", "0000-00-00 00:00:00", "00/01/1900", "1/0/1900"]
)
def test_a_date_of_zero_is_missing(table, zero):
    found = table(f"k,t\na,2024-01-31\nb,{zero}\nc,2024-02-01\n")["t"]
    assert found == [pd.Timestamp("2024-01-31"), None, pd.Timestamp("2024-02-01")]


def test_a_duration_may_be_negative(table):
    assert table("t\n-01:30:00\n00:00:00\n")["t"] == list(pd.to_timedelta([-5400, 0], "s"))


NEXT_YEAR = datetime.date.today().year + 1


@pytest.mark.parametrize(
    "years", [(1955, 1966, 1987, 2003), (1970, 2024), (2020, NEXT_YEAR, NEXT_YEAR + 9)]
)
def test_two_digit_years_stay_together(read, years):
    reading = read("t\n" + "".join(f"1/31/{year % 100:02}\n" for year in years))
    assert tuple(reading.frame["t"].dt.year) == years
    assert f"{years[0]} to {years[-1]}" in reading.notes[0]


@pytest.mark.parametrize("mark", "/.-")
def test_a_two_digit_year_may_come_first(read, table, mark):
    def text(days):
        return "day,x\n" + "".join(f"{day:%y{mark}%m{mark}%d},1.5\n" for day in days)

    years = list(pd.date_range("2009-11-20", "2016-05-10", freq="9D"))
    assert table(text(years))["day"] == years
    assert "year comes last" in read(text(years)).notes[0]
    week = list(pd.date_range("2021-06-07", periods=5))
    assert 'dates="ymd"' in read(text(week)).unreadable[0]
    assert table(text(week), dates="ymd")["day"] == week


def test_a_race_may_end_either_side_of_an_hour(table):
    found = table("who,time\na,47:03\nb,1:00:30\nc,1:12:00\n")["time"]
    assert [each.total_seconds() for each in found] == [2823, 3630, 4320]


def test_24_00_is_the_midnight_that_ends_a_day(table):
    found = table("t,x\n31.12.2023 23:30,1\n31.12.2023 24:00,2\n")["t"]
    assert found[1] == pd.Timestamp("2024-01-01")
