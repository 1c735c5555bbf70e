import numpy as np
import pytest
from traitlets import TraitError

import knuth_widget as kw
from tests.widgets.state import state_size


def unpacked(cells):
    levels, counts = (
        np.frombuffer(cells[k]["data"], cells[k]["type"]) for k in ("levels", "counts")
    )
    density, std = (np.frombuffer(cells[name], "<f4") for name in ("density", "std"))
    return [each[levels].reshape(cells["bins"]) for each in (counts, density, std)]


def test_the_browser_gets_pythons_cells(faithful):
    widget = kw.KnuthWidget2D(faithful, "eruptions", "waiting")
    assert widget.bins == kw.fit_nd(faithful).best
    widget.bins, widget.dither = [70, 3], True
    assert widget.bins == (70, 3)
    for cells in (*widget._scene["dithered"]["shapes"][:5], widget._extra["dithered"]):
        expected = kw.fit_nd(faithful, dither=True).histogram(cells["bins"])
        np.testing.assert_allclose(
            unpacked(cells), [expected.counts, expected.density, expected.std], 1e-6
        )


def test_a_gaussian_gets_about_a_dozen_bins_and_stone_more(rng):
    widget = kw.KnuthWidget2D(rng.normal(size=(10_000, 2)))
    assert all(9 <= m <= 18 for m in widget.bins)
    assert np.prod(widget._scene["raw"]["stone"]) > 1.5 * np.prod(widget.bins)
    assert state_size(widget) < 1_000_000


@pytest.mark.parametrize(
    ("name", "value"),
    [("bins", 5), ("bins", (0, 2)), ("bins", (1, 2, 3)), ("bins", (999, 1)), ("data", [1, 2])],
)
def test_an_invalid_value_changes_nothing(faithful, name, value):
    widget = kw.KnuthWidget2D(faithful)
    before = widget.get_state()
    with pytest.raises(TraitError):
        setattr(widget, name, value)
    assert widget.get_state() == before


def test_new_data_redraws_at_its_best(faithful, rng):
    widget = kw.KnuthWidget2D(faithful, "waiting", "eruptions")
    widget.data = points = rng.normal(size=(500, 2))
    assert (widget.bins, widget.histogram.counts.sum()) == (kw.fit_nd(points).best, 500)


def test_it_needs_exactly_two_columns(faithful):
    with pytest.raises(ValueError, match="needs two columns"):
        kw.KnuthWidget2D(faithful.assign(third=1.0))
    with pytest.raises(ValueError, match="Name both"):
        kw.KnuthWidget2D(faithful, "waiting")
