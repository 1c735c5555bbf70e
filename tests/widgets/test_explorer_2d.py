from itertools import product

import numpy as np
import pandas as pd
import pytest
from traitlets import TraitError

import knuth_widget as kw
from knuth_widget._scenes.plane import pack_extra
from tests.groups import naive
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


@pytest.mark.slow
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


@pytest.fixture
def survey(rng):
    n = 3000
    rating = rng.choice([1, 2, 3, 4, 5], n)
    visits = rng.negative_binomial(3, 0.25, n)
    return pd.DataFrame({"x": rng.normal(size=n), "rating": rating, "visits": visits})


@pytest.mark.parametrize("levels", [[0, 1], [1, 2, 3, 4, 5], [0.5, 1, 1.5, 2], [10, 20, 50]])
@pytest.mark.parametrize("dither", [False, True])
def test_levels_get_a_row_each_however_alike_they_are(rng, levels, dither):
    points = np.column_stack([np.round(rng.normal(size=200), 1), rng.choice(levels, 200)])
    histogram = kw.KnuthWidget2D(points, dither=dither).histogram
    rows, edges = histogram.counts.sum(axis=0), histogram.edges[1]
    assert ((edges[1:] + edges[:-1]) / 2)[rows > 0].tolist() == levels
    assert rows[rows > 0].tolist() == np.unique(points[:, 1], return_counts=True)[1].tolist()


def test_counts_get_the_most_probable_bins_of_whole_steps(survey):
    widget = kw.KnuthWidget2D(survey, "visits", "x", max_bins=(30, 12))
    points, n, expected = survey.visits.max() + 1, len(survey), np.full((30, 12), -np.inf)
    for steps, rows in product(range(-(-points // 30), points + 1), range(1, 13)):
        edges = np.arange(0, points + steps, steps) - 0.5
        if expected[len(edges) - 2, rows - 1] == -np.inf:
            counts = np.histogram2d(survey.visits, survey.x, [edges, rows])[0].ravel()
            fit = naive.score(counts, np.arange(counts.size + 1))
            expected[len(edges) - 2, rows - 1] = fit - n * np.log(np.ptp(edges) / points)
    np.testing.assert_allclose(widget.fit.log_posterior, expected, atol=1e-7)
    across, up = widget.histogram.edges
    assert across[0] == -0.5 and len(set(np.diff(across))) == 1 and (across % 1 == 0.5).all()
    drawn = np.histogram2d(survey.visits, survey.x, [across, up])[0]
    np.testing.assert_array_equal(widget.histogram.counts, drawn)
    assert "false spikes" not in repr(widget)


@pytest.mark.parametrize(("rows", "false"), [(5, 0), (4, 1), (3, 1), (7, 2), (1, 0)])
def test_other_numbers_of_rows_on_a_rating_have_their_false_ones_marked(survey, rows, false):
    widget = kw.KnuthWidget2D(survey, "x", "rating", max_bins=6)
    cells = pack_extra(widget._subject.analysis, 0, (3, rows), 0)["raw"]
    sums = unpacked(cells)[0].sum(axis=0)
    odd = np.flatnonzero(np.abs(sums / np.median(sums) - 1) > 0.3).tolist()
    assert (cells["stripes"][0]["bins"], cells["stripes"][1]["bins"]) == ([], odd)
    assert len(odd) == false


@pytest.mark.parametrize("exclude", [[-999], -999, {"x": [-999]}, ([-999], None)])
def test_excluded_values_take_their_rows_with_them(survey, exclude):
    spoilt = survey.assign(x=survey.x.mask(survey.index < 40, -999))
    widget = kw.KnuthWidget2D(spoilt, "x", "rating", exclude=exclude, max_bins=12)
    clean = kw.KnuthWidget2D(survey[40:], "x", "rating", max_bins=12)
    np.testing.assert_array_equal(widget.histogram.counts, clean.histogram.counts)
    assert "40 excluded" in repr(widget)
    assert widget.fit.diagnosis.rows("dropped").tolist() == list(range(40))


def test_excluding_on_one_axis_leaves_the_other_alone(survey):
    fit = kw.fit_nd(survey, ["rating", "visits"], exclude={"visits": 3}, max_bins=3)
    assert fit.n == (survey.visits != 3).sum()
    with pytest.raises(ValueError, match="exclude names 'age', but the columns are 'x'"):
        kw.fit_nd(survey, exclude={"age": [0]})
