import numpy as np
import pandas as pd
import pytest

from knuth_widget._diagnosis.timeline.timeline import timeline_of
from tests.across_rows.logs import reviewed, stations, suspects, the_only, trips, weather


def order_of(table, **options):
    line = timeline_of(reviewed(table, **options).table)
    return [each.name for each in line.series_columns], [each.name for each in line.clock.columns]


def test_interleaved_series_are_found_in_any_order_of_the_rows():
    assert order_of(stations().sample(frac=1, random_state=0)) == (["station"], ["time"])


def test_a_series_may_take_two_columns_to_name():
    table = pd.concat([stations(60).assign(height=each) for each in ("low", "high")])
    assert order_of(table) == (["station", "height"], ["time"])


def test_series_that_take_turns_are_told_by_their_smoothness():
    table = stations()
    table["time"] += pd.to_timedelta(table.station.map({"A": 0, "B": 7, "C": 31}), "min")
    assert order_of(table) == (["station"], ["time"])


def test_the_time_may_be_in_parts():
    table = weather(900)
    parts = {each: getattr(table.time.dt, each) for each in ("year", "month", "day", "hour")}
    table = table.drop(columns="time").assign(**parts)
    table.loc[100:140, "temp"] = 12.5
    assert "from 2024-03-05 04:00" in the_only("stuck", table)[0].message


def test_the_time_may_be_a_date_and_a_time_of_day():
    table = weather(300)
    table = table.assign(date=table.time.dt.normalize(), time=table.time.dt.strftime("%H:%M:%S"))
    assert order_of(table) == ([], ["date", "time"])


def test_the_time_may_be_the_index():
    table = weather().set_index("time")
    table.iloc[100:140, 0] = 12.5
    found = suspects(table.drop(table.index[600:700]))
    assert {each.code: each.message.split(",")[0] for each in found} == {
        "stuck": "12.5 for 40 hours running",
        "outage": "No rows for 4.21 days",
    }


def test_events_are_not_taken_for_series():
    table = trips().assign(driver=np.arange(1000) % 40)
    assert order_of(table) == ([], ["start"])


def test_order_names_a_time_that_would_not_be_guessed():
    table = stations().sample(frac=1, random_state=0, ignore_index=True)
    table["cycle"] = table.pop("time").rank(method="dense")
    is_stuck = (table.station == "B") & table.cycle.between(100, 140)
    table.loc[is_stuck, "pressure"] = 1013.2
    assert not suspects(table)
    seen, _ = the_only("stuck", table, order=["station", "cycle"])
    assert seen.rows.tolist() == np.flatnonzero(is_stuck).tolist()


def test_a_log_with_no_time_is_followed_down_its_rows():
    table = weather().drop(columns="time")
    table.loc[200:259, "pressure"] = table.pressure[200]
    assert "for 60 rows running, from row 200" in the_only("stuck", table)[0].message


def test_sorted_and_grouped_rows_are_no_log():
    rng = np.random.default_rng(0)
    sizes = np.append(rng.integers(1, 4, 400), 90)
    table = pd.DataFrame({"budget": np.repeat(rng.lognormal(8, 1, 401).round(), sizes)})
    assert not suspects(table.assign(ranked=np.sort(table.budget)))


def test_a_table_with_no_time_says_that_it_was_not_followed():
    omitted = reviewed(trips().drop(columns=["start", "end"])).omitted
    reasons = {each.codes[0]: each.reason for each in omitted}
    assert {reasons[code] for code in ("stuck", "spike", "outage")} == {
        "the table has no time column"
    }


@pytest.mark.parametrize("rows", [0, 1, 2, 19, 21, 60, 150])
def test_small_parts_of_sound_tables_are_quiet(rows):
    for table in (weather(), stations(), trips()):
        assert not suspects(table.iloc[300 : 300 + rows])
    assert not suspects(stations().iloc[:rows], order=["station", "time"], key=["station", "time"])


def test_awkward_values_crash_no_check():
    table = stations(60).assign(huge=1e308, empty=np.nan, lists=[[1]] * 180)
    table.loc[::7, "huge"], table.loc[::9, "temp"], table.loc[::30, "time"] = -1e308, np.inf, pd.NaT
    assert not suspects(table)
    assert not suspects(table.assign(time=pd.Timestamp("2024-01-01")))


@pytest.mark.parametrize("name", ["month", "time_s"])
def test_the_time_may_be_months_as_text_or_a_rising_number(name):
    months = pd.period_range("1990-01", periods=300, freq="M").astype(str)
    table = pd.DataFrame({name: months if name == "month" else np.arange(300) / 2})
    assert the_only("outage", table.drop(range(100, 112)))[0].rows.tolist() == [99, 100]


def test_flights_that_each_leave_once_a_day_are_events():
    days, flights = np.divmod(np.arange(3000), 100)
    time = pd.Timestamp("2024-01-01") + pd.to_timedelta(24 * days + flights % 18, "h")
    assert order_of(pd.DataFrame({"time": time, "flight": 1000 + flights})) == ([], ["time"])


@pytest.mark.parametrize("step", [1, 0.25, 1e17])
def test_rows_of_one_time_keep_their_order(step):
    times = step * np.random.default_rng(0).integers(-20, 20, 300)
    line = timeline_of(reviewed(pd.DataFrame({"t": times}), order="t").table)
    assert line.rows.tolist() == sorted(range(300), key=lambda row: times[row])
