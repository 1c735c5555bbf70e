"""Selecting, zooming, and rows on request."""

from functools import partial

import dask.array as da
import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._input.excerpt import first_rows
from knuth_widget._input.tables import as_table
from knuth_widget._scenes.explorer.layouts import axis_of
from knuth_widget._scenes.explorer.row_pages import pack_excerpt
from tests.reference import assert_same_fit
from tests.widgets.state import click

COLUMNS = {
    "floats": lambda g: np.exp(g),
    "rounded, with gaps": lambda g: np.where(g > 1.5, np.nan, g.round(1)),
    "float32": lambda g: np.exp(g).round(2).astype("f4"),
    "far from zero": lambda g: 1e9 + g,
    "huge integers": lambda g: 2**62 + (g * 100).astype(int),
    "durations": lambda g: pd.to_timedelta(np.exp(g), "h"),
    "local times": lambda g: (
        pd.Timestamp("2024-03-31", tz="Europe/Berlin") + pd.to_timedelta(g.round(2), "D")
    ),
}


def drag(widget, first, last):
    """Over these bins, as the browser reports it."""
    places = axis_of(widget._subject.analysis).place(widget._histogram()[0].edges)
    ends = {"low": places[first], "high": places[last + 1]}
    widget.set_state(
        {"_stretch": {"revision": widget._scene["revision"], "is_counted": False} | ends}
    )


@pytest.mark.parametrize("widths", ["equal", "variable"])
@pytest.mark.parametrize("kind", COLUMNS)
def test_a_drag_selects_just_the_values_in_its_bars_and_zoom_fits_them(rng, kind, widths):
    column = pd.Series(COLUMNS[kind](rng.normal(size=300)))
    widget = kw.KnuthWidget(column, bins=10, widths=widths)
    counts = widget.histogram.counts
    for first, last in [(0, 0), (9, 9), (0, 9), (1, 5)]:
        drag(widget, first, last)
        count = counts[first : last + 1].sum()
        assert widget._stretch["amount"].startswith(f"{count} value")
        np.testing.assert_array_equal(
            widget.rows, np.flatnonzero(column.between(*widget.selection))
        )
        assert len(widget.rows) == count
    assert len(set(widget._stretch["ends"].split(" to "))) == 2
    chosen = widget.selection
    click(widget, step="zoom")
    assert (widget.range, widget.selection, widget.fit.n) == (chosen, None, count)


def test_a_selection_includes_its_ends_and_may_be_open(faithful):
    widget, waiting = kw.KnuthWidget(faithful, "waiting"), faithful.waiting
    assert widget.rows.tolist() == []
    for ends, inside in [((50, 60), waiting.between(50, 60)), ([90, None], waiting >= 90)]:
        widget.selection = ends
        np.testing.assert_array_equal(widget.rows, np.flatnonzero(inside))
        assert widget._stretch["amount"].startswith(f"{inside.sum()} values")
    widget.bins, widget.dither, widget.scale = 30, True, "log"
    assert widget.selection == (90, None)
    widget.set_state({"_stretch": None})
    assert widget.selection is None
    widget.selection = (500, 600)
    assert (widget.rows.tolist(), widget._stretch["can_zoom"]) == ([], False)
    widget.data = faithful.head(50)
    assert (widget.selection, widget._stretch) == (None, None)


def test_zooms_go_back_one_at_a_time(faithful):
    widget = kw.KnuthWidget(faithful, "waiting", range=(45, 95))
    for widget.selection in [(60, 90), (70, 76)]:
        click(widget, step="zoom")
    ranges = []
    while way := widget._scene["way_back"]:
        ranges.append((widget.range, way))
        click(widget, step="back")
        assert_same_fit(widget.fit, kw.fit(faithful, "waiting", range=widget.range))
        assert widget.bins == widget.fit.best
    assert ranges == [((70, 76), "Back"), ((60, 90), "Back"), ((45, 95), "Full range")]
    assert widget.range is None


def test_rows_travel_as_a_message_and_never_as_state(rng):
    table = pd.DataFrame({"who": [f"person {i}" for i in range(300)], "x": rng.normal(size=300)})
    table.loc[[3, 7], "x"] = np.nan, 500
    widget = kw.KnuthWidget(table, "x")
    widget.selection = (0, 1)
    (answer,) = click(widget, rows="selection", request="a")
    assert (answer["names"], answer["positions"]) == (["x", "who"], widget.rows[:10].tolist())
    assert answer["caption"].startswith(f"The first 10 of {len(widget.rows)} rows")
    (answer,) = click(widget, rows="outliers", request="b")
    assert (answer["request"], answer["cells"]) == ("b", [["500", "person 7"]])
    assert "person" not in str(widget.get_state()) + widget.to_html()


def test_rows_come_in_pages_with_the_index_and_a_wide_tables_identifier(rng):
    index = pd.MultiIndex.from_product([list("abcde"), range(5)], names=["site", None])
    table = pd.DataFrame(rng.normal(size=(25, 40)), index).add_prefix("q")
    widget = kw.KnuthWidget(table.assign(case_id=np.arange(900, 925)), "q7")
    widget.selection = (None, None)
    (last,) = click(widget, rows="selection", request="a", start=20)
    assert last["caption"] == "21 to 25 of 25 rows, numbered from 0. Not shown: 11 more columns."
    assert (last["previous"], last["next"]) == (10, None)
    assert (last["index_names"], last["index"][1]) == (["site", "index"], ["e", "1"])
    assert (last["names"][:2], last["cells"][1][1]) == (["q7", "case_id"], "921")


def test_duplicates_are_listed_under_the_rows_that_they_copy():
    first = partial(first_rows, as_table({"x": [5, 6, 7, 6, 5, 6]}))
    answer = pack_excerpt(first, lambda: np.array([3, 4, 5]), "a", 0, lambda: np.array([1, 0, 1]))
    assert (answer["positions"], answer["copies"]) == ([0, 4, 1, 3, 5], [0, 0, 1, 1, 1])
    assert "3 repeats and 2 originals" in answer["caption"]


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
def test_the_printed_ends_of_a_selection_hold_just_its_values(rng, scale):
    x = scale * rng.lognormal(size=60)
    widget = kw.KnuthWidget(x)
    for ends in np.sort(x).reshape(2, -1).T:
        widget.selection = tuple(ends)
        low, high = map(float, widget._stretch["ends"].split(" to "))
        assert ((low <= x) & (x <= high)).sum() == len(widget.rows) == 31


def test_chunks_are_counted_and_say_that_they_have_no_rows(faithful):
    widget = kw.KnuthWidget(da.from_array(faithful.waiting.to_numpy(), chunks=100))
    widget.selection = (90, 100)
    assert widget._stretch["amount"].startswith(f"{(faithful.waiting >= 90).sum()} values")
    assert "Chunked data has no row" in click(widget, rows="selection", request="a")[0]["caption"]
    with pytest.raises(ValueError, match="Chunked data has no row"):
        _ = widget.rows
