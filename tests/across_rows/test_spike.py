import numpy as np
import pandas as pd
import pytest

from tests.across_rows.logs import marked, reviewed, stations, suspects, the_only, weather


@pytest.mark.parametrize("width", [1, 3])
def test_a_leap_and_return_within_the_usual_range(width):
    table = weather()
    table.loc[78 : 77 + width, "pressure"] = 1003.0
    seen, names = the_only("spike", table)
    assert names == {"pressure"}
    assert seen.rows.tolist() == list(range(78, 78 + width))
    assert marked(seen) == [1003] * width
    assert f"from {table.pressure[77]:g} to 1003 and back" in seen.message


def test_a_value_that_is_ordinary_in_another_series_is_a_spike_in_its_own():
    table = stations()
    table.loc[600, "temp"] += 18
    seen, _ = the_only("spike", table)
    assert seen.rows.tolist() == [600]
    assert "for 'A'" in seen.message


def test_digits_lost_in_many_rows_of_a_yearly_panel():
    rng = np.random.default_rng(0)
    people = rng.lognormal(15, 1.5, (60, 1)) * rng.normal(1.01, 0.01, (60, 15)).cumprod(axis=1)
    rows = 15 * np.arange(0, 60, 2) + rng.integers(1, 14, 30)
    people.flat[rows] /= 10
    index = pd.MultiIndex.from_product([[f"c{i}" for i in range(60)], range(2000, 2015)])
    table = index.to_frame(False, ["country", "year"]).assign(people=people.ravel().round())
    assert the_only("spike", table)[0].rows.tolist() == rows.tolist()


def test_a_code_is_left_to_the_histogram():
    table = weather()
    table.loc[[100, 700], "pressure"] = -999
    assert [each.code for each in reviewed(table).suspects if each.rows is not None] == []
    assert len(reviewed(table).suspects) == 1


def test_steps_showers_bearings_and_random_walks_have_no_spikes():
    table, rng = weather(), np.random.default_rng(0)
    size = len(table)
    table.loc[700:, "pressure"] += 15
    table["rain"] = (rng.lognormal(0, 1.5, size) * (rng.random(size) < 0.05)).round(1)
    table["bearing"] = (rng.normal(0, 6, size).cumsum() % 360).round()
    for i in range(10):
        table[f"walk {i}"] = rng.normal(size=size).cumsum()
    assert not suspects(table)
