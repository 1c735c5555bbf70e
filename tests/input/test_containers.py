import array
import subprocess
import sys
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import astropy.table
import astropy.units as u
import astropy.utils.masked
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import knuth_widget as kw
from tests.reference import assert_same_fit, curve, message

K = np.random.default_rng(0).binomial(120, 0.5, 400)
L = K.tolist()
HOLED = [*L, None, None]
MASK = np.arange(402) >= 400
PADDED = np.r_[K, 999, 999]

WHOLE = {
    **{
        str(dtype): K.astype(dtype)
        for dtype in ("i1", "u1", "i2", ">i4", "u8", "f2", "f4", "g", "O")
    },
    "list": L,
    "tuple": tuple(L),
    "array module": array.array("d", L),
    "column vector": K[:, None],
    "nested column": [[k] for k in L],
    "fractions": [Fraction(k) for k in L],
    "index": pd.Index(K),
    "frame of one column": pd.DataFrame({"v": K}),
    "arrow array": pa.array(K),
    "xarray": xr.DataArray(K),
    "quantity": K * u.km,
    "list of quantities": list(K * u.km),
}
WITH_HOLES = {
    "list": HOLED,
    "NaN": np.array(HOLED, dtype=float),
    "masked": np.ma.array(PADDED, mask=MASK),
    "masked column vector": np.ma.array(PADDED, mask=MASK)[:, None],
    "objects": pd.Series([*map(Decimal, L), pd.NA, Decimal("NaN")]),
    **{
        f"pandas {t}": pd.Series(HOLED, dtype=t)
        for t in ("Int8", "Float32", "category", "int64[pyarrow]")
    },
    "pandas array": pd.array(HOLED),
    "pandas sparse": pd.Series(HOLED, dtype="Sparse[float]"),
    "polars": pl.Series(HOLED),
    "polars decimal": pl.Series(HOLED).cast(pl.Decimal(10, 2)),
    "arrow chunks": pa.chunked_array([HOLED[:99], HOLED[99:]]),
    "arrow dictionary": pa.array(HOLED).dictionary_encode(),
    "arrow decimal": pa.array([*map(Decimal, L), None, None]),
    "astropy column": astropy.table.MaskedColumn(PADDED, mask=MASK, unit="km"),
    "astropy masked": astropy.utils.masked.Masked(PADDED * u.km, mask=MASK),
}
COLUMNS = {"label": ["a"] * 400, "v": L}
TABLES = {
    "pandas": pd.DataFrame(COLUMNS),
    "polars": pl.DataFrame(COLUMNS),
    "lazy polars": pl.LazyFrame(COLUMNS),
    "arrow": pa.table(COLUMNS),
    "arrow batch": pa.RecordBatch.from_pydict(COLUMNS),
    "dict": COLUMNS,
    "records": pd.DataFrame(COLUMNS).to_records(index=False),
    "xarray": pd.DataFrame(COLUMNS).to_xarray(),
    "astropy": astropy.table.Table(COLUMNS),
}


@pytest.mark.parametrize("name", WHOLE)
def test_containers_give_the_result_of_the_float_array(name):
    assert_same_fit(kw.fit(WHOLE[name]), kw.fit(K.astype(float)))


def test_ranges_and_generators():
    assert_same_fit(kw.fit(range(300)), kw.fit(np.arange(300.0)))
    assert_same_fit(kw.fit(k for k in L), kw.fit(K))


@pytest.mark.parametrize("name", WITH_HOLES)
def test_missing_values_are_left_out_and_counted(name):
    fit = kw.fit(WITH_HOLES[name])
    assert_same_fit(fit, kw.fit(K))
    assert "2 missing" in message(fit, "dropped")


@pytest.mark.parametrize("name", TABLES)
def test_tables_give_their_column_or_list_the_candidates(name):
    assert_same_fit(kw.fit(TABLES[name], "v"), kw.fit(K))
    with pytest.raises(ValueError, match=r"choose a column. Its numeric columns are 'v'\.$"):
        kw.fit(TABLES[name])
    assert kw.review(TABLES[name]).to_frame().best.to_dict() == {"v": kw.fit(K).best}


@pytest.mark.parametrize(
    "data", [K * u.km, WITH_HOLES["astropy column"], xr.DataArray(K, attrs={"units": "km"})]
)
def test_the_unit_reaches_the_axis(data):
    scene = kw.KnuthWidget(data)._scene
    assert (scene["axis"]["label"], scene["summary"]) == ("km", "400 values · step 1 km")


def test_options_may_carry_units():
    assert_same_fit(kw.fit(K * u.km, range=(5e4 * u.m, 70 * u.km)), kw.fit(K, range=(50, 70)))


def test_the_users_data_is_neither_changed_nor_followed(rng):
    x = rng.normal(size=500)
    before = x.copy()
    fit, widget = kw.fit(x), kw.KnuthWidget(x)
    assert fit.diagnosis is not None
    np.testing.assert_array_equal(x, before)
    x[:] = 0
    widget.round_to = 0.5
    widget.round_to = None
    assert_same_fit(fit, kw.fit(before))
    assert_same_fit(widget.fit, fit)


def test_range_sets_the_ends_and_leaves_out_the_rest(rng):
    x = rng.normal(size=1000)
    inside = x[(x >= -1) & (x <= 9)]
    fit = kw.fit(x, range=(-1, 9), max_bins=40)
    np.testing.assert_allclose(fit.log_posterior, curve(inside, 40, (-1, 9)), atol=1e-8)
    assert kw.fit(x, range=(-1, None)).histogram().edges[[0, -1]].tolist() == [-1, x.max()]


def test_weights_equal_repeats(rng):
    table = pd.DataFrame({"x": [*np.round(rng.normal(size=300), 1), np.nan, 50]})
    table["w"] = [*rng.integers(0, 6, 300), 4, 0]
    for dither in (False, True):
        weighted = kw.fit(table, "x", weights="w", dither=dither)
        repeated = kw.fit(np.repeat(table.x, table.w), dither=dither)
        assert_same_fit(weighted, repeated)
        assert (weighted.diagnosis, weighted.rules) == (repeated.diagnosis, repeated.rules)


@pytest.mark.parametrize(
    ("values", "weights", "megabytes"),
    [([*range(9), 1e15], None, 2), (np.arange(50), np.full(50, 10**9), 100)],
)
def test_memory_stays_in_proportion(values, weights, megabytes):
    kw.fit([1, 2]).diagnosis  # noqa: B018 (imports are not the subject)
    tracemalloc.start()
    fit = kw.fit(values, weights=weights)
    assert fit.diagnosis.kind and fit.rules
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < megabytes * 1e6


def test_a_script_that_fits_imports_no_widget_stack():
    script = (
        "import sys, knuth_widget as kw; kw.fit([1, 2, 2.5]).diagnosis; kw.fit_nd([[1, 2]]);"
        "print({'ipywidgets', 'bqplot', 'pandas', 'dask', 'traitlets'} & set(sys.modules));"
        "kw.KnuthWidget([1, 2]); print('bqplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\nFalse\n"
