import pickle
import tracemalloc

import astropy.table
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import knuth_widget as kw
from knuth_widget._input import rows as rows_module
from knuth_widget._input.cells import codes_of
from knuth_widget._input.column import open_source
from knuth_widget._input.containers.chunk import to_chunk
from knuth_widget._input.excerpt import LONGEST_CELL, MOST_COLUMNS, MOST_ROWS
from knuth_widget._input.points import open_points
from knuth_widget._input.rows import NoRowsError

X = [5.0, np.nan, -999, 2, np.inf, 50, 3, -999, 2]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(rows_module, "BLOCK_ROWS", 4)


@pytest.mark.parametrize("wrap", [list, iter, np.array, pd.Series, pl.Series, pa.array, np.float32])
def test_positions_are_those_of_the_data_as_given(wrap):
    column = open_source(wrap([float(each) for each in X])).read((0, 10), [-999])
    column.values.sort()
    rows = pickle.loads(pickle.dumps(column.rows))
    assert rows.between((2, 2), (5, 60)).tolist() == [0, 3, 8]
    assert rows.within(3, None).tolist() == [0, 6]
    assert rows.where(lambda z: z % 2 == 1).tolist() == [0, 6]
    assert rows.values().tolist() == [5, 2, 3, 2]
    faults = ("missing", "infinite", "excluded", "outside")
    assert [rows.left_out(each).tolist() for each in faults] == [[1], [4], [2, 7], [5]]
    assert rows.left_out().tolist() == [1, 2, 4, 5, 7]


@pytest.mark.parametrize("option", ["weights", "sampling_weights"])
def test_a_row_of_no_weight_is_in_no_answer(option):
    rows = open_source([1, 2, None, None, 3], **{option: [0, 2, 0, 1, 1]}).read().rows
    assert (rows.between((0, 9)).tolist(), rows.left_out().tolist()) == ([1, 4], [3])


def test_an_axis_of_points_loses_the_rows_that_any_axis_does():
    rows = (
        open_points({"a": [1, 2, 3, 4], "b": [1, None, 3, 9]}).read([None, (0, 5)]).columns[0].rows
    )
    assert (rows.between((0, 9)).tolist(), rows.left_out("outside").tolist()) == ([0, 2], [3])


@pytest.mark.parametrize("dtype", ["f8", "f4", "i4", "M8[D]"])
@pytest.mark.parametrize("change", [np.ndarray.sort, lambda x: x.put([0, 5], x[[5, 0]])])
def test_changed_data_is_refused_and_a_snapshot_is_not(rng, dtype, change):
    x = rng.permutation(20).astype(dtype)
    first = int(x.argmin())
    watched, copied = open_source(x).read().rows, open_source(x).snapshot().read().rows
    change(x)
    with pytest.raises(NoRowsError, match="has changed"):
        watched.between((0, 0))
    assert copied.between((0, 0)).tolist() == [first]


@pytest.mark.parametrize("dtype", ["f8", "f4", "i1"])
def test_the_fingerprint_notices_edits_and_reorderings(rng, dtype):
    width, block = rows_module.SUM_WIDTH, rows_module.SUM_ROWS
    x = rng.integers(1, 99, 2 * block + 9).astype(dtype)
    changed = [-x, x + 1, x[::-1], np.sort(x), np.roll(x, 1), np.roll(x, width)]
    for step in (1, 2, width, 8 * width, block, block + 1):
        i = int(np.flatnonzero(x[:-step] != x[step:])[0])
        changed.append(x.copy())
        changed[-1][[i, i + step]] = x[[i + step, i]]
    changed += [np.r_[x[:-1], x[-1:] + 1]]
    prints = [rows_module.fingerprint(to_chunk(each)) for each in [x, *changed]]
    assert len(set(prints)) == len(prints)
    assert rows_module.fingerprint(to_chunk(np.c_[x, x][:, 0])) == prints[0]


@pytest.mark.parametrize("wrap", [np.array, np.float32, lambda x: pd.array(x, dtype="Float64")])
def test_rows_keep_no_copy(rng, wrap, monkeypatch):
    monkeypatch.undo()
    x = wrap(np.r_[rng.normal(size=200_000), np.nan])
    open_source(x).read()
    tracemalloc.start()
    rows = open_source(x).read().rows
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 50_000
    assert rows.left_out().tolist() == [200_000]


def test_chunks_have_no_rows():
    source = open_source(da.arange(9, chunks=3))
    for ask in (lambda: source.read().rows.between((0, 1)), lambda: source.first_rows([0])):
        with pytest.raises(NoRowsError, match="Chunked data has no row positions"):
            ask()


CELLS = {"label": ["<b>", "b\n", "c"], "v": [0.1 + 0.2, np.nan, 7.0]}


@pytest.mark.parametrize(
    "wrap",
    [
        dict,
        lambda cells: pd.DataFrame(cells, index=[2, 1, 0]),
        lambda cells: pd.DataFrame(cells).to_xarray(),
        lambda cells: pd.DataFrame(cells).to_records(index=False),
        pl.DataFrame,
        pl.LazyFrame,
        pa.table,
        astropy.table.Table,
    ],
)
def test_first_rows_are_text_with_the_column_first(wrap):
    excerpt = open_source(wrap(CELLS), "v").snapshot().rounded(5).first_rows([0, 1])
    assert (excerpt.names, excerpt.cells) == (["v", "label"], [["0.3", "<b>"], ["", "b\\n"]])


def test_first_rows_are_bounded():
    table = {f"c{i}": ["x" * 10_000] * 50 for i in range(99)} | {"v": range(50)}
    excerpt = open_source(table, "v").first_rows(np.arange(5, 50))
    assert excerpt.positions == list(range(5, 5 + MOST_ROWS))
    assert (len(excerpt.names), excerpt.more_columns) == (MOST_COLUMNS, 100 - MOST_COLUMNS)
    assert excerpt.cells[0][:2] == ["5", "x" * (LONGEST_CELL - 1) + "…"]


def test_first_rows_of_a_reordered_table_are_refused():
    table = pd.DataFrame({"v": [3, 1, 2], "id": [7, 8, 9]})
    source = open_source(table, "v").snapshot()
    table.iloc[:] = table.iloc[::-1].copy().to_numpy()
    with pytest.raises(NoRowsError, match="has changed"):
        source.first_rows([0])


EDITS = {
    "drop": lambda table: table.drop(table.index[3], inplace=True),
    "sort": lambda table: table.sort_values("a", inplace=True),
    "replace": lambda table: table.__setitem__("b", table["b"].to_numpy()[::-1]),
    "delete": lambda table: table.pop("b"),
}


@pytest.fixture
def spoilt(rng):
    table = pd.DataFrame(rng.normal(50, 5, (300, 2)), columns=["a", "b"])
    table.loc[3, "a"] = table.loc[100, "b"] = 5000
    return table


@pytest.mark.filterwarnings("ignore:The inplace keyword")
@pytest.mark.parametrize("edit", EDITS)
def test_rows_are_refused_once_their_table_is_edited_in_place(spoilt, edit):
    fit, turned = kw.fit(spoilt, "b"), kw.fit(spoilt, "b", period=9000)
    widget = kw.KnuthWidget(spoilt, "b")
    widget.selection = (1000, 6000)
    assert widget.rows.tolist() == [100]
    EDITS[edit](spoilt)
    assert "outliers" in [each.code for each in fit.diagnosis.findings]
    for holder in (fit, turned):
        with pytest.raises(ValueError, match="has changed"):
            holder.diagnosis.rows("outliers")
    with pytest.raises(ValueError, match="has changed"):
        _ = widget.rows


def test_rows_outlast_changes_to_other_columns_and_to_names(spoilt):
    diagnosis = kw.fit(spoilt, "b").diagnosis
    spoilt.loc[3, "a"] = np.nan
    spoilt.insert(0, "new", 1.5)
    assert diagnosis.rows("outliers").tolist() == [100]
    del spoilt["new"]
    spoilt.columns = ["A", "B"]
    assert diagnosis.rows("outliers").tolist() == [100]


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_rows_are_refused_once_a_series_or_a_dictionary_is_edited(spoilt):
    series, columns = spoilt["b"].copy(), spoilt.to_dict("list")
    holders = kw.fit(series, period=9000), kw.fit(columns, "b")
    series.sort_values(inplace=True)
    columns["b"] = columns["b"][1:]
    for holder in holders:
        with pytest.raises(ValueError, match="has changed"):
            holder.diagnosis.rows("outliers")


@pytest.mark.parametrize("column", [pl.Series, pa.array, lambda x: pd.array(x, "int64[pyarrow]")])
def test_large_integers_beside_a_null_stay_distinct(column):
    ids = column([2**60, 2**60 + 1, None, 2**60])
    assert codes_of(ids)[[0, 2, 3]].tolist() == [0, -1, 0] and codes_of(ids)[1] > 0
    assert open_source({"id": ids}).first_rows([1]).cells == [[str(2**60 + 1)]]
    groups = kw.compare([1.5, 2.5, 3.5, 4.5], by=ids).histograms
    assert {2**60, 2**60 + 1} <= set(groups)
