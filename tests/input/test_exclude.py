"""What `range`, `exclude` and sampling weights leave of a column."""

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import knuth_widget as kw
from knuth_widget._input.cleaning import Dropped
from knuth_widget._input.column import open_source
from knuth_widget._input.containers.precision import Precision

X = np.array([1, -999, 0, 4, 0, 0, 70])


@pytest.mark.parametrize("data", [X, X * 1.0, X.astype("f2"), da.from_array(X, chunks=2), X * u.km])
def test_excluded_values_are_counted_before_the_range_applies(data):
    column = open_source(data).read((0, 9), [0, -999, 12.5, 10**30, np.nan, None])
    assert column.values.tolist() == [1, 4]
    assert column.dropped == Dropped(outside=1, excluded=4)
    assert (column.set_aside, column.set_aside_labels) == (((-999, 1), (0, 3)), ("-999", "0"))


@pytest.mark.parametrize("zero", [0, -0.0, False, {0}, np.zeros(2), pd.Series([0]), pa.array([0])])
def test_exclude_takes_one_value_or_any_collection(zero):
    assert open_source(X).read(exclude=zero).set_aside == ((0, 3),)


def test_a_missing_value_is_never_taken_for_an_excluded_zero():
    column = open_source(pd.array([0, None, 1, 2])).read(exclude=[0])
    assert (column.dropped, column.set_aside) == (Dropped(missing=1, excluded=1), ((0, 1),))


def test_excluded_values_count_by_weight():
    column = open_source(X, weights=[1, 0, 5, 1, 2, 0, 1]).read(exclude=[0, -999])
    assert (column.dropped.excluded, column.set_aside) == (7, ((0, 7),))


def test_huge_integers_are_excluded_exactly():
    column = open_source(2**60 + np.arange(4, dtype=np.int64)).read(exclude=[2**60 + 1])
    assert (column.values.tolist(), column.set_aside) == ([0, 2, 3], ((1, 1),))


def test_times_are_excluded_in_their_zone():
    days = pd.to_datetime(["1900-01-01 12:30", "2024-01-01 00:00", "2024-01-03 00:00"])
    column = open_source(days.as_unit("ns").tz_localize("UTC").tz_convert("Asia/Tokyo")).read(
        exclude=["2024-01-01 09:00", np.datetime64("9999-12-31"), pd.NaT]
    )
    assert column.set_aside_labels == ("2024-01-01 09:00:00+09:00",)
    waits = open_source(np.array([0, 5, 90], "m8[m]")).read(exclude="1.5 hours")
    assert (waits.values.tolist(), waits.set_aside_labels) == ([0, 5], ("1.5 hours",))


@pytest.mark.parametrize(
    ("exclude", "cause"),
    [("NA", "exclude must be in numbers"), (range(10**12), "more than 10,000"), (X, "7 excluded")],
)
def test_bad_exclude(exclude, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        open_source(X).read(exclude=exclude)


TENTHS = np.array([0.6, 0.7, 0.8, 0.9, 1.1, 1.2], dtype=np.float32)
NARROW = {
    "float32": TENTHS,
    "float16": TENTHS.astype(np.float16),
    "big-endian": TENTHS.astype(">f4"),
    "list": list(TENTHS),
    "nullable": pd.array(TENTHS),
    "categories": pd.Categorical(TENTHS),
    "polars": pl.Series(TENTHS),
    "arrow": pa.array(TENTHS),
    "dask": da.from_array(TENTHS, chunks=2),
    "quantity": TENTHS * u.m,
}


@pytest.mark.parametrize("name", NARROW)
def test_narrow_floats_are_compared_in_their_own_precision(name):
    assert kw.fit(NARROW[name], range=(0.7, 1.1)).histogram(3).counts.sum() == 4
    column = open_source(NARROW[name]).read((-1e300, 1e300), exclude=[0.9, 1e300])
    assert (column.dropped.excluded, column.set_aside_labels) == (1, ("0.9",))


def test_points_keep_the_ends_of_a_float32_range():
    assert kw.fit_nd(np.c_[TENTHS, TENTHS], range=[(0.7, 1.1)] * 2).n == 4


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
def test_the_nearest_stored_number_is_that_of_a_cast(rng, dtype):
    x = rng.normal(size=2000) * 10.0 ** rng.integers(-50, 4, 2000)
    precision = Precision.of(np.finfo(dtype))
    assert [precision.nearest(each) for each in x.tolist()] == x.astype(dtype).tolist()


@pytest.mark.parametrize("option", ["weights", "sampling_weights"])
@pytest.mark.parametrize("gap", [None, np.nan])
def test_a_row_with_no_value_needs_no_weight(option, gap):
    column = open_source([1, gap, 3], **{option: [2, None, 2]}).read()
    assert (column.values.tolist(), column.dropped.missing) == ([1, 3], 1)


def test_sampling_weights_follow_their_rows_at_any_scale():
    table = pd.DataFrame({"x": [1, None, 3, 4, 5], "w": [1e308, 1e308, 5e307, 0, 2.5e307]})
    column = open_source(table, "x", sampling_weights="w").read()
    assert (column.values.tolist(), column.dropped.missing) == ([1, 3, 5], 1)
    assert (column.sampling_weights.tolist(), column.weights) == ([1, 0.5, 0.25], None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sampling_weights": [1, -2, 1]}, r"position 1 is negative \(-2\)"),
        ({"sampling_weights": [1, None, 1]}, "position 1 is missing"),
        ({"sampling_weights": [1, np.inf, 1]}, "position 1 is infinite"),
        ({"sampling_weights": [0, 0, 0]}, "all zero"),
        ({"sampling_weights": [0, 0, 1]}, "1 missing, and the rest have no weight"),
        ({"sampling_weights": [1, 1]}, "2 entries for 3 values"),
        ({"sampling_weights": "w"}, "not a table"),
        ({"sampling_weights": [1, 1, 1], "weights": [1, 1, 1]}, "not both"),
        ({"weights": [1, 0.5, 1]}, "use sampling_weights="),
    ],
)
def test_bad_weights(options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        open_source([1, 2, None], **options).read()


@pytest.mark.parametrize(
    ("data", "declared"),
    [
        ([1.0, 2.0], None),
        ([1, None, 2], "integer"),
        ([True, None, False], "bool"),
        (pl.Series([True, None]), "bool"),
        (pl.Series([1, None]), "integer"),
        (pd.array([True, None]), "bool"),
        (da.arange(4), "integer"),
        (pd.Categorical([1, 2]), "categorical"),
        (pd.Categorical([1, 2], ordered=True), "ordered"),
        (pa.array([1, 2]).dictionary_encode(), "categorical"),
    ],
)
def test_the_declared_type_is_kept(data, declared):
    assert open_source(data).read().declared == declared
