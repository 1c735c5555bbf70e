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
    assert "--dates dmy" in reading.unreadable[1]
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
