"""What `fit_nd` accepts, what it leaves out, and what it refuses."""

import datetime as dt
import subprocess
import sys

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import knuth_widget as kw
from knuth_widget._input.points import open_points

POINTS = np.random.default_rng(0).standard_normal((200, 2))
COLUMNS = {"a": POINTS[:, 0], "label": ["text"] * 200, "b": POINTS[:, 1]}


def surface(*args, **options):
    return kw.fit_nd(*args, max_bins=6, **options).log_posterior


@pytest.mark.parametrize(
    "convert",
    [
        lambda: POINTS.tolist(),
        lambda: list(POINTS),
        lambda: zip(*POINTS.T, strict=True),
        lambda: POINTS.astype(object),
        lambda: np.ma.masked_greater(np.vstack([POINTS, [0, 99]]), 50),
        lambda: np.rec.fromarrays(POINTS.T),
        lambda: xr.DataArray(POINTS),
        lambda: COLUMNS,
        lambda: pd.DataFrame(COLUMNS),
        lambda: pl.DataFrame(COLUMNS),
        lambda: pa.table(COLUMNS),
    ],
)
def test_every_container_gives_the_same_surface(convert):
    np.testing.assert_array_equal(surface(convert()), surface(POINTS))


def test_a_memmap_is_loaded(tmp_path):
    np.save(tmp_path / "points.npy", POINTS)
    mapped = np.load(tmp_path / "points.npy", mmap_mode="r")
    np.testing.assert_array_equal(surface(mapped), surface(POINTS))


def test_columns_are_chosen_by_name_or_position():
    np.testing.assert_allclose(surface(COLUMNS, ["b", "a"]), surface(POINTS).T)
    np.testing.assert_array_equal(surface(POINTS, [1]), surface(COLUMNS, "b"))
    assert open_points(COLUMNS).names == ("a", "b")
    assert open_points(POINTS).names == ("x", "y")
    assert open_points(pd.Series([1, 2], name="age")).names == ("age",)


def test_the_source_is_a_snapshot_and_the_data_is_left_alone():
    mine = POINTS.copy()
    source = open_points(mine)
    kw.fit_nd(mine, resolution=0.1, dither=True).diagnosis  # noqa: B018
    np.testing.assert_array_equal(mine, POINTS)
    mine[:] = 0
    source.read().columns[0].values.sort()
    np.testing.assert_array_equal(source.read().columns[0].values, POINTS[:, 0])


def test_a_row_with_any_fault_goes_and_is_counted_once():
    faulty = [[None, 0], [np.nan, np.inf], [0, -np.inf], [-99, 0], [0, 99]]
    limits = [None, (None, 50)]
    fit = kw.fit_nd([*POINTS.tolist(), *faulty], range=limits, max_bins=6)
    kept = np.vstack([POINTS, [-99, 0]])
    np.testing.assert_array_equal(fit.log_posterior, surface(kept, range=limits))
    (dropped,) = (each for each in fit.diagnosis.findings if each.code == "dropped")
    assert "4 of 205" in dropped.message
    assert "2 missing, 1 infinite and 1 out of range" in dropped.message


def test_one_axis_takes_a_plain_range():
    values = POINTS[:, 0]
    np.testing.assert_array_equal(surface(values, range=(0, 1)), surface(values, range=[(0, 1)]))


def test_each_axis_keeps_its_kind():
    steps = np.random.default_rng(0).integers(50, size=(300, 3))
    table = {
        "day": np.datetime64("2024-01-01") + steps[:, 0],
        "id": steps[:, 1] + 2**62,
        "huge": steps[:, 2] * 2.0**900,
    }
    fit = kw.fit_nd(table, max_bins=6)
    np.testing.assert_array_equal(fit.log_posterior, surface(steps))
    days, ids, huge = fit.histogram(3).edges
    assert (days[0], ids[0], huge[-1]) == (table["day"].min(), 2**62, table["huge"].max())
    assert fit.diagnosis.resolution[:2] == (np.timedelta64(1, "D"), 1)


def test_rows_may_mix_dates_and_numbers():
    rows = [(dt.date(2024, 1, day), day**2) for day in range(1, 20)]
    assert kw.fit_nd(rows).histogram().edges[0].dtype.kind == "M"


def test_huge_and_tiny_axes_cancel_in_the_density():
    points = np.hstack([POINTS, POINTS[::-1]])
    scaled = points * 2.0 ** np.array([-900, -900, 900, 900])
    plain, extreme = (kw.fit_nd(each, max_bins=2).histogram(2) for each in (points, scaled))
    np.testing.assert_allclose(extreme.density, plain.density)


@pytest.mark.parametrize(
    ("points", "options", "error", "message"),
    [
        (None, {}, TypeError, "list of rows or a table, not None"),
        ("data.csv", {}, TypeError, "not 'data.csv'"),
        ([], {}, ValueError, "it is empty"),
        (np.zeros((0, 2)), {}, ValueError, "it is empty"),
        ([[1, None], [None, 2]], {}, ValueError, "2 missing"),
        ([[1, 2], [3]], {}, ValueError, r"row 1 is \[3\]"),
        ([[1, "a"]], {}, TypeError, "^y: .*text"),
        (np.zeros((2, 2, 2)), {}, ValueError, r"shape \(2, 2, 2\)"),
        (POINTS.T, {}, ValueError, "200 dimensions.*transpose"),
        ({"a": [1, 2], "b": [1]}, {}, ValueError, "'a' has 2 and 'b' has 1"),
        ({"a": ["text"]}, {}, ValueError, "no column to bin"),
        (COLUMNS, {"columns": ["a", "c"]}, ValueError, "no column 'c'"),
        (COLUMNS, {"columns": ["a", "a"]}, ValueError, "repeats"),
        (POINTS, {"columns": ["a"]}, TypeError, "needs a table"),
        (da.zeros((9, 2)), {}, TypeError, "compute"),
        ({"a": da.zeros(9)}, {}, TypeError, "compute"),
        (xr.DataArray(da.zeros((9, 2))), {}, TypeError, "compute"),
        (dd.from_pandas(pd.DataFrame(POINTS), 2), {}, TypeError, "compute"),
        (POINTS, {"max_bins": (1, 2, 3)}, ValueError, "2 dimensions"),
        (POINTS, {"max_bins": (3, 0)}, ValueError, "^y: max_bins"),
        (POINTS, {"range": (0, 1)}, TypeError, "^x: range must be a pair"),
        (POINTS, {"resolution": (None, -1)}, ValueError, "^y: resolution"),
        (POINTS, {"method": "fast"}, ValueError, "not 'fast'"),
        (POINTS, {"seed": -1}, ValueError, "seed"),
        (POINTS, {"dither": "yes"}, TypeError, "dither"),
    ],
)
def test_bad_input_is_named(points, options, error, message):
    with pytest.raises(error, match=message):
        kw.fit_nd(points, **options)


@pytest.mark.slow
def test_arrays_need_no_table_or_widget_library():
    script = (
        "import sys, knuth_widget as kw\n"
        "fit = kw.fit_nd([[1, 2], [2, 5], [4, 3]], dither=True, method='nested')\n"
        "fit.histogram(), fit.diagnosis\n"
        "assert not {'pandas', 'ipywidgets', 'dask'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_series_are_paired_by_their_index():
    a = pd.Series(np.arange(8.0))
    counts = kw.fit_nd({"a": a, "b": a[:1:-1]}, max_bins=2).histogram(2).counts
    assert counts.tolist() == [[3, 0], [0, 3]]
