"""Floats of 32 and 16 bits, and platforms whose default integer has 32."""

import sys
import tracemalloc
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from ml_dtypes import bfloat16

import knuth_widget as kw
from knuth_widget._stats.samples import dither
from tests.reference import assert_same_fit, codes

TENTHS = np.repeat([0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2], 9)


@pytest.mark.parametrize(
    "data",
    [
        *(TENTHS.astype(each) for each in (np.float32, np.float16, bfloat16)),
        list(TENTHS.astype(np.float32)),
        pd.array(TENTHS, dtype="Float32"),
        pl.Series(TENTHS, dtype=pl.Float32),
        pa.array(TENTHS.astype(np.float16)),
    ],
)
def test_a_range_keeps_its_ends(data):
    assert kw.fit(data, range=(0.7, 1.1)).histogram(3).counts.tolist() == [18, 9, 18]
    assert kw.fit(data, exclude=[0.7]).n == 54
    assert kw.fit_nd({"a": data, "b": data}, range=[(0.7, 1.1), None]).n == 45


@pytest.mark.parametrize("dtype", [np.float16, bfloat16])
@pytest.mark.parametrize("n", [300, 20_000])
def test_half_floats_tie_by_their_storage_and_keep_their_decimals(rng, dtype, n):
    x = rng.normal(size=n)
    for values in (x, x * 10 + 100, np.exp(x), rng.random(n)):
        assert not {"ties", "point_mass", "heaped"} & set(codes(kw.fit(values.astype(dtype))))
    for step in (0.1, 0.2, 0.5):
        fit = kw.fit((np.rint(x * 2 / step) * step).astype(dtype))
        assert (fit.diagnosis.resolution, list(codes(fit))) == (step, ["rounded"])


def test_real_ties_are_still_found_in_half_floats(rng):
    assert "ties" in codes(kw.fit(np.tile(rng.normal(size=160), 12).astype(np.float16)))


def test_float32_is_diagnosed_in_under_four_times_its_size(rng):
    x = rng.standard_normal(5_000_000, dtype=np.float32)
    kw.fit(x[:999]).diagnosis  # noqa: B018
    tracemalloc.start()
    fit = kw.fit(x)
    findings, peak = fit.diagnosis.findings, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not findings and peak < 4 * x.nbytes
    histogram = fit.histogram(999)
    assert (histogram.counts == np.histogram(x.astype(float), histogram.edges)[0]).all()


def by_default_in_32_bits(function, *arguments, **options):
    """As NumPy 1.26 does on Windows: Python's integers become int32 if they fit."""
    made = function(*arguments, **options)
    is_named = "dtype" in options or any(
        isinstance(each, type | np.dtype | np.ndarray) for each in arguments
    )
    if is_named or made.dtype != np.int64 or (made != made.astype(np.int32)).any():
        return made
    return made.astype(np.int32)


K = np.random.default_rng(0).binomial(600, 0.5, 2000)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (K.astype("m8[m]"), {}),
        (pd.to_timedelta(K % 2, "min"), {}),
        (K.astype("M8[s]"), {}),
        (K, {"weights": K * 10**6, "dither": True}),
        (np.exp(K / 4 - 60).round(), {"scale": "log", "widths": "variable"}),
        ((K * 6 * 10**6).tolist(), {"scale": "log"}),
    ],
)
def test_results_do_not_depend_on_the_default_integer(monkeypatch, data, options):
    expected = kw.fit(data, **options)
    edges, findings = expected.histogram().edges, codes(expected)
    narrow = SimpleNamespace(**vars(np))
    for name in ("array", "asarray", "arange", "full"):
        setattr(narrow, name, partial(by_default_in_32_bits, getattr(np, name)))
    for name, module in list(sys.modules.items()):
        if name.startswith("knuth_widget.") and getattr(module, "np", None) is np:
            monkeypatch.setattr(module, "np", narrow)
    fit = kw.fit(data, **options)
    assert_same_fit(fit, expected)
    np.testing.assert_array_equal(fit.histogram().edges, edges)
    assert codes(fit) == findings


def test_dithering_repeats_by_the_index_type(monkeypatch):
    """Pyodide's indices have 32 bits, and its `repeat` refuses wider counts."""

    def repeat(values, counts):
        return np.repeat(values, counts.astype(np.int32, casting="safe"))

    narrow = SimpleNamespace(**vars(np) | {"intp": np.int32, "repeat": repeat})
    monkeypatch.setattr(dither, "np", narrow)
    assert kw.fit([1, 2, 3], weights=[4, 5, 6], dither=True).histogram().counts.sum() == 15
