import numpy as np

from tests.across_rows.logs import marked, reviewed, stations, suspects, the_only, weather


def test_a_frozen_reading_has_its_rows_sentence_and_picture():
    table = weather()
    table.loc[480:575, "pressure"] = 1013.25
    seen, names = the_only("stuck", table)
    assert names == {"pressure"}
    assert seen.message == "1013.25 for 4 days running, from 2024-03-21."
    assert seen.rows.tolist() == list(range(480, 576))
    assert marked(seen) == [1013.25] * 96


def test_the_pile_that_it_leaves_in_the_histogram_is_not_a_second_fault():
    table = weather()
    table.loc[480:700, "temp"] = 12.3
    assert [each.code for each in reviewed(table).suspects] == ["stuck"]


def test_it_is_found_within_one_of_several_series():
    table = stations()
    rows = np.flatnonzero(table.station == "B")[200:230]
    table.loc[rows, "temp"] = 20.25
    seen, _ = the_only("stuck", table)
    assert seen.rows.tolist() == rows.tolist()
    assert "for 'B'" in seen.message


def test_columns_that_freeze_together_are_one_finding():
    table = weather()
    table.loc[100:130, ["temp", "pressure"]] = 12.25, 1010.25
    assert the_only("stuck", table)[1] == {"temp", "pressure"}


def test_dry_spells_nights_full_tanks_and_settings_are_not_stuck():
    table, rng = weather(), np.random.default_rng(0)
    t = np.arange(len(table))
    table["rain"] = (rng.exponential(1, len(t)) * (np.sin(t / 90) > 0.8)).round(1)
    table["light"] = np.maximum(800 * np.sin(t * np.pi / 12) + rng.normal(0, 5, len(t)) - 200, 0)
    table["tank"] = np.minimum(90 + 30 * np.sin(t / 20) + rng.normal(0, 1, len(t)), 100).round(1)
    table["rate"] = np.repeat(rng.uniform(1, 5, 30).round(2), rng.multinomial(1500, [1 / 30] * 30))
    table["coarse"] = (table.pressure / 4).round()
    assert not suspects(table)
