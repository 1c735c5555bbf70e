import numpy as np
import pandas as pd
import pytest
from matplotlib import dates
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

import knuth_widget as kw


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.slow
@pytest.mark.parametrize(("source", "is_log"), [("normal", 0), ("uniform", 0), ("lognormal", 1)])
def test_colour_is_logarithmic_only_where_the_counts_call_for_it(rng, ax, source, is_log):
    widget = kw.KnuthWidget2D(getattr(rng, source)(size=(3000, 2)), max_bins=40)
    assert widget._scene["log_colour"] == is_log
    assert isinstance(widget.histogram.plot(ax).collections[0].norm, LogNorm) == is_log


@pytest.mark.parametrize("counts", [False, True])
def test_the_plot_has_numpys_cells_and_leaves_empty_ones_blank(faithful, ax, counts):
    histogram = kw.fit_nd(faithful, max_bins=8).histogram((7, 4))
    (mesh,) = histogram.plot(ax, counts=counts).collections
    expected, across, up = np.histogram2d(faithful.eruptions, faithful.waiting, (7, 4))
    drawn = mesh.get_array().reshape(4, 7).T
    np.testing.assert_array_equal(drawn.mask, expected == 0)
    np.testing.assert_allclose(
        drawn.compressed(), (expected if counts else histogram.density)[expected > 0]
    )
    np.testing.assert_allclose(mesh.get_coordinates()[0, :, 0], across)
    np.testing.assert_allclose(mesh.get_coordinates()[:, 0, 1], up)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("eruptions", "waiting")
    assert mesh.colorbar.ax.get_ylabel() == ("Points in each cell" if counts else "Density")


def test_styles_override_what_was_chosen(rng, ax):
    histogram = kw.fit_nd(rng.lognormal(size=(3000, 2)), max_bins=40).histogram()
    (mesh,) = histogram.plot(ax, colorbar=False, norm="linear", cmap="Greys", vmax=2).collections
    assert (mesh.cmap.name, mesh.norm.vmax, mesh.colorbar) == ("Greys", 2, None)
    assert not isinstance(mesh.norm, LogNorm)


def test_dates_get_an_axis_of_dates(rng, ax):
    days = pd.date_range("2024-01-01", periods=300)
    table = {"$when^$": days, "x": rng.normal(size=300)}
    (mesh,) = kw.fit_nd(table, max_bins=5).histogram(3).plot(ax).collections
    np.testing.assert_allclose(ax.get_xlim(), dates.date2num(days[[0, -1]]))
    assert mesh.colorbar.ax.get_ylabel().startswith("Density per ")
    ax.figure.draw_without_rendering()


@pytest.mark.parametrize(("dimensions", "advice"), [(1, "kw.fit"), (3, "Fit two")])
def test_other_dimensions_are_refused(rng, dimensions, advice):
    histogram = kw.fit_nd(rng.random((50, dimensions)), max_bins=2).histogram()
    with pytest.raises(ValueError, match=f"has {dimensions}.*{advice}"):
        histogram.plot()


@pytest.mark.parametrize(("dither", "marks"), [(False, 1), (True, 0)])
def test_a_row_that_holds_two_levels_is_marked(rng, ax, dither, marks):
    points = np.column_stack([rng.normal(size=2000), rng.integers(1, 6, 2000)])
    kw.fit_nd(points, max_bins=4, dither=dither).histogram((3, 4)).plot(ax)
    assert len(ax.patches) == marks and (ax.get_legend() is None) == dither
    assert ax.get_xlim() == (points[:, 0].min(), points[:, 0].max())
    if marks:
        corners = ax.patches[0].get_patch_transform().transform(ax.patches[0].get_path().vertices)
        assert set(corners[:, 1]) == {4, 5}


def test_a_rating_is_labelled_by_its_levels(rng, ax):
    points = np.column_stack([rng.normal(size=200), rng.integers(1, 5, 200)])
    kw.KnuthWidget2D(points, max_bins=4).histogram.plot(ax)
    assert [each for each in ax.get_yticks() if 0.5 <= each <= 4.5] == [1, 2, 3, 4]
