"""A selection holds what its bars do: under noise, around a turn, and outside the data."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from tests.widgets.state import click
from tests.widgets.test_selection import drag


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["delays", "tenths", "heaped"])
def test_under_dither_a_bar_selects_its_own_values_to_within_one_pile(rng, kind, seed):
    bell = rng.normal(50, 9, 900)
    values = {
        "delays": kw.datasets.flights()["delay"].dropna().to_numpy(),
        "tenths": rng.standard_t(3, 400).round(1),
        "heaped": np.r_[bell[:500].round(), 5 * (bell[500:] / 5).round()],
    }[kind]
    widget = kw.KnuthWidget(values, dither=True, seed=seed, bins=83, max_bins=20)
    counts = widget.histogram.counts
    ranks, ordered = np.append(0, np.cumsum(counts)), np.sort(values)
    for k, count in enumerate(counts):
        drag(widget, k, k)
        own, chosen = ordered[ranks[k] : ranks[k + 1]], values[widget.rows]
        assert set(chosen) <= set(own) and (len(chosen) > 0) == (count > 0)
        if np.isin(values, own).sum() == count:
            assert len(chosen) == count


@pytest.mark.parametrize("ends", [(-10, 10), (350, 10), (350, 370), (710, 730)])
@pytest.mark.parametrize("digits", [0, 9])
def test_a_selection_passes_the_end_of_a_turn(rng, ends, digits):
    wind = rng.uniform(0, 360, 1000).round(digits)
    widget = kw.KnuthWidget(wind, period=360, max_bins=12)
    widget.selection = ends
    north = np.flatnonzero((wind >= 350) | (wind <= 10))
    np.testing.assert_array_equal(widget.rows, north)
    assert widget._stretch["ends"] == "350 to 10"
    assert widget._stretch["amount"].startswith(f"{len(north)} values")
    click(widget, step="zoom")
    assert (widget.range, widget.fit.n) == ((-10, 10), len(north))


def test_a_selection_of_times_passes_midnight():
    times = pd.Series(pd.date_range("2024-01-01", periods=240, freq="h"))
    widget = kw.KnuthWidget(times, period="1D")
    widget.selection = (pd.Timedelta("22h"), pd.Timedelta("1h"))
    assert set(times.dt.hour[widget.rows]) == {22, 23, 0, 1}


@pytest.mark.parametrize(
    ("ends", "label"),
    [((200, 300), "200 to 300"), ((None, 3), "… to 3"), ((100, None), "100 to …")],
)
def test_a_selection_outside_the_data_keeps_its_own_ends(faithful, ends, label):
    widget = kw.KnuthWidget(faithful, "waiting")
    widget.selection = ends
    assert (widget._stretch["ends"], widget._stretch["amount"]) == (label, "0 values (0%)")
