import numpy as np
import pandas as pd
import pytest

from tests.across_rows.logs import reviewed, stations, suspects, the_only, trips, weather


def test_a_stretch_with_no_rows_names_the_rows_beside_it_and_is_shaded():
    table = weather().drop(range(481, 600))
    (seen,) = reviewed(table).suspects
    assert seen.message == "No rows for 5 days, between 2024-03-21 and 2024-03-26."
    assert seen.rows.tolist() == [480, 481]
    assert np.diff(seen.picture.shaded).tolist() == [[5 * 86_400]]


def test_one_series_may_stop_while_the_others_go_on():
    table = stations()
    table = table.drop(np.flatnonzero(table.station == "C")[200:240])
    assert "for 'C'" in the_only("outage", table)[0].message


def test_events_may_stop_too():
    table = trips(3000)
    seen, names = the_only("outage", table[~table.start.between("2024-03-10", "2024-03-13")])
    assert names == {"start"}
    assert seen.picture.y_label == "rows"


@pytest.mark.parametrize("rows", [range(300, 348), range(1452, 1500)], ids=["returns", "dies"])
def test_a_stretch_with_no_values(rows):
    table = weather()
    table.loc[rows, "temp"] = np.nan
    seen, names = the_only("outage", table)
    assert (names, seen.rows.tolist()) == ({"temp"}, list(rows))
    assert seen.message.startswith("No values for 2 days")


def test_scattered_blanks_and_a_late_start_are_no_outage():
    table = weather()
    table.loc[np.random.default_rng(0).random(len(table)) < 0.2, "temp"] = np.nan
    table.loc[:100, "pressure"] = np.nan
    assert not suspects(table)


def test_nights_weekends_and_a_holiday_are_no_outage_but_a_lost_fortnight_is():
    time = pd.Series(pd.date_range("2024-01-01", "2024-03-31", freq="5min"))
    time = time[time.dt.hour.between(9, 15) & (time.dt.day_of_week < 5)]
    time = time[time.dt.normalize() != "2024-01-15"]
    table = time.to_frame("time")
    assert not suspects(table)
    seen, _ = the_only("outage", table[~time.between("2024-02-05", "2024-02-18")])
    assert "between 2024-02-02 15:55 and 2024-02-19 09:00." in seen.message


def test_a_stray_date_is_no_outage():
    table = trips()
    table.loc[5, ["start", "end"]] -= pd.Timedelta(days=4000)
    assert not suspects(table)


def test_blanks_that_come_in_bursts_of_every_length_are_no_outage():
    table = weather()
    for i, length in enumerate([2, 3, 4, 5, 7, 9, 10, 13]):
        table.loc[150 * i + 50 : 150 * i + 49 + length, "temp"] = np.nan
    assert not suspects(table)
