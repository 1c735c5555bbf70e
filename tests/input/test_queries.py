"""Tables that are worked out when read: Polars LazyFrames, DuckDB relations and Dask."""

import datetime as dt

import dask.dataframe as dd
import duckdb
import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pytest

import knuth_widget as kw
from knuth_widget._input.column import open_source
from knuth_widget._input.points import open_points
from knuth_widget._input.rows import NoRowsError
from knuth_widget._review.open_table import open_table
from tests.reference import assert_same_fit

K = np.random.default_rng(0).binomial(120, 0.5, 400)
PAIRS = pd.DataFrame({"v": K, 'w "2"': 2 * K})


def shuffling_polars():
    return pl.from_pandas(PAIRS).lazy().map_batches(lambda df: df.sample(fraction=1, shuffle=True))


def shuffling_duckdb():
    return duckdb.from_df(PAIRS).order("random()")


@pytest.mark.parametrize(
    "query", [shuffling_polars, shuffling_duckdb, lambda: nw.from_native(shuffling_polars())]
)
def test_the_columns_of_a_query_stay_aligned(query):
    assert_same_fit(kw.fit(query(), "v", weights='w "2"'), kw.fit(K, weights=2 * K))
    source = open_source(query(), "v", sampling_weights='w "2"')
    np.testing.assert_array_equal(2 * source.values.values, source.sampling_weights)
    with pytest.raises(NoRowsError, match="collect a lazy query"):
        source.first_rows([0])
    v, w = open_points(query()).axes
    np.testing.assert_array_equal(2 * v.values, w.values)
    opened = open_table(query())
    np.testing.assert_array_equal(*(opened.source(i).values.values * (2 - i) for i in (0, 1)))
    assert opened.source(0).first_rows([0]).names == list(PAIRS)


def test_a_query_reads_only_the_columns_that_are_needed():
    query = pl.LazyFrame({"v": K, "label": "a"}).with_columns(pl.col("label").cast(pl.Int64))
    assert_same_fit(kw.fit(query, "v"), kw.fit(K))


def test_a_relation_is_reviewed():
    relation = duckdb.sql(
        "select range as a, range / 8 as a, (range / 4)::decimal(9, 2) as b, 'x' as label, "
        "date '2024-01-01' + range::int as day, "
        "if(range < 5, null, range)::hugeint as n from range(50)"
    )
    frame = kw.review(relation).to_frame()
    assert sorted(zip(frame.index, frame.n, strict=True)) == [
        ("a", 50),
        ("a", 50),
        ("b", 50),
        ("day", 50),
        ("n", 45),
    ]


def ends(opened, position):
    column = opened.source(position).read()
    return column.lo, column.hi


def test_dask_columns_are_taken_by_name(tmp_path):
    (tmp_path / "1.csv").write_text("a,b\n1,100\n2,200\n")
    (tmp_path / "2.csv").write_text("b,a\n300,3\n400,4\n")
    lazy = dd.read_csv(tmp_path / "*.csv")
    assert [ends(open_table(lazy), i) for i in (0, 1)] == [(1, 4), (100, 400)]
    assert kw.review(lazy).to_frame().resolution.to_dict() == {"a": 1, "b": 100}
    assert kw.fit(lazy, "b").histogram(1).edges.tolist() == [100, 400]


def test_dask_dates_clock_times_categories_and_an_index():
    when = pd.Series([pd.NaT] * 150 + list(pd.Timestamp("2024") + pd.to_timedelta(K * 7, "h")))
    lazy = dd.from_pandas(pd.DataFrame({"when": when}), npartitions=5)
    assert_same_fit(kw.fit(lazy.when.dt.date), kw.fit(when.dt.date))
    assert_same_fit(kw.fit(lazy.when.dt.time), kw.fit(when.dt.time))
    assert_same_fit(kw.fit(lazy.when.astype("category")), kw.fit(when))
    assert_same_fit(kw.fit(lazy.index), kw.fit(when.index))
    assert_same_fit(kw.fit(lazy.dropna().set_index("when").index), kw.fit(when))
    frame = kw.review(lazy.assign(day=lazy.when.dt.date)).to_frame()
    assert (frame.n["day"], frame.resolution["day"]) == (400, dt.timedelta(days=1))


def test_dask_columns_may_share_a_name():
    table = pd.DataFrame(np.c_[K, K * 10, K * 100], columns=["a", "a", "b"])
    lazy = dd.from_map(lambda i: table.iloc[i::2], [0, 1], meta=table.iloc[:0])
    assert sorted(kw.review(lazy).to_frame().resolution) == [1, 10, 100]
    assert_same_fit(kw.fit(lazy, "b"), kw.fit(K * 100))


def test_one_dask_column_at_fault_costs_only_itself():
    parts = [pd.DataFrame({"a": [1, 2], "late": 1}), pd.DataFrame({"a": [3, 4], "late": "oops"})]
    lazy = dd.from_map(lambda i: parts[i], [0, 1], meta=parts[0][:0], enforce_metadata=False)
    assert kw.review(lazy).to_frame().n.to_dict() == {"a": 4}
    lazy["broken"] = lazy.a.map(lambda a: 1 // (a - 3), meta=("broken", "i8"))
    assert kw.review(lazy).to_frame().n.to_dict() == {"a": 4}


def test_a_dask_partition_never_wraps_around():
    far = pd.Series(np.array(["9999-12-31"], "M8[us]"))
    lazy = dd.from_map(lambda _: far, [0], meta=pd.Series([], dtype="M8[ns]"))
    with pytest.raises(ValueError, match="cannot hold"):
        kw.fit(lazy)


@pytest.mark.parametrize(
    "kind", ["date", "timestamp", "timestamptz", "timestamp_ns", "timestamp_s"]
)
def test_infinite_dates_are_left_out(kind):
    cells = "['2023-05-01', '-infinity', '2023-06-09', 'infinity']"
    query = duckdb.sql(f"select unnest({cells})::{kind} x")
    assert kw.fit(query).diagnosis.rows("dropped").tolist() == [1, 3]
    if kind != "timestamp_ns":  # There, infinity is a date in 2262.
        assert kw.fit(query.to_arrow_table()).n == 2


def test_times_of_day_keep_their_offsets():
    def fit(*cells):
        return kw.fit(duckdb.sql(f"select unnest([{', '.join(cells)}])::timetz x"))

    edges = fit("'09:00:00+02'", "null", "'11:30:00+02'").histogram(1).edges
    assert [each.total_seconds() / 3600 for each in edges.tolist()] == [9, 11.5]
    with pytest.raises(TypeError, match="several time zones"):
        fit("'09:00:00+02'", "'07:00:00+00'")
