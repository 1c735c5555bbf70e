import datetime as dt
import itertools

import numpy as np
import pandas as pd
import polars as pl
import pytest

import knuth_widget as kw

X = [1.0, 2.5, 4.0]
TABLE = pd.DataFrame({"waiting": X, "length": X, "site": list("abc")})

BAD = [
    ([], {}, "it is empty"),
    ([np.nan, None, np.inf], {}, r"all were left out \(2 missing and 1 infinite\)"),
    (X, {"range": (10, 11)}, "3 out of range"),
    (None, {}, "must be a column"),
    ("data.csv", {}, r"use review\(path\)"),
    ("data.csv", {"column": "x"}, r"use review\(path\)"),
    ([1, "2", 3], {}, "text: '2' at position 1"),
    (np.array(["a", "b"]), {}, "text: 'a'"),
    (pl.Series(["a", None]), {}, "text: 'a'"),
    (pd.Series(["a"], dtype="category"), {}, "text: 'a'"),
    (np.array([1j]), {}, "complex"),
    ([1, 2j], {}, "complex"),
    ([[1, 2], [3]], {}, "ragged"),
    ([1, [2, 3]], {}, "ragged"),
    ([object()], {}, "object objects"),
    ([1, dt.date(2024, 1, 1)], {}, "mixes dates and numbers"),
    ([dt.datetime(2024, 1, 1), pd.Timestamp("2024", tz="UTC")], {}, "with and without a time zone"),
    ([0, 10**400], {}, "beyond 1e308"),
    (np.zeros((5, 2)), {}, "fit_nd"),
    (np.ma.masked_equal(np.eye(3), 0), {}, "fit_nd"),
    (TABLE, {}, "'waiting' and 'length'"),
    (TABLE, {"column": "Wating"}, "Did you mean 'waiting'"),
    (TABLE, {"column": "zzz"}, "numeric columns are"),
    (TABLE, {"column": "site"}, "text"),
    (TABLE[["length", "length"]], {"column": "length"}, "2 columns named"),
    (X, {"column": 20}, "needs a table"),
    *((X, {"max_bins": bad}, "max_bins must be") for bad in (0, -1, 2.5, "9", True, 10**9, np.nan)),
    *((X, {"resolution": bad}, "resolution") for bad in (0, -1, np.nan, np.inf, "1", 1e6, 1e-320)),
    *((X, {"range": bad}, "range") for bad in ((2, 1), (1, 1), (0, np.inf), 3, "ab", (1, 2, 3))),
    *((X, {"seed": bad}, "seed must be") for bad in (-1, 0.5, None)),
    (X, {"dither": "no"}, "True or False"),
    (X, {"weights": [1, 0.5, 1]}, "position 1 has 0.5. The posterior counts observations"),
    (X, {"weights": [1, -1, 1]}, "zero or more, but position 1 has -1.*cannot be negative"),
    (X, {"weights": [1, None, 1]}, "position 1 has nan"),
    (X, {"weights": [1, 1]}, "2 entries for 3 values"),
    (X, {"weights": [0, 0, 0]}, "no values"),
    (X, {"weights": [1e308] * 3}, "limit"),
]


@pytest.mark.parametrize("entry", ["fit", "knuth_bins", "KnuthWidget"])
@pytest.mark.parametrize(("data", "options", "cause"), BAD)
def test_bad_input_gets_one_line_that_names_the_cause(entry, data, options, cause):
    with pytest.raises((TypeError, ValueError), match=cause) as caught:
        getattr(kw, entry)(data, **options)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("bins", [0, 1.5, "auto", 10**7])
def test_bad_bins(bins):
    with pytest.raises((TypeError, ValueError), match="from 1 to 1,000,000"):
        kw.fit(X).histogram(bins)


def test_a_level_is_a_probability():
    with pytest.raises(ValueError, match="between 0 and 1"):
        kw.fit(X).credible_bins(95)


def test_an_endless_generator_is_refused():
    with pytest.raises(ValueError, match="more than 10,000,000"):
        kw.fit(itertools.repeat(1.0))
