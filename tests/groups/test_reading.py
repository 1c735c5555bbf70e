import astropy.units as u
import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import knuth_widget as kw
from knuth_widget._input.chunked import scanning
from knuth_widget._input.groups.labels import MOST_GROUPS, names_of
from tests.groups.naive import assert_same


@pytest.fixture
def df(rng):
    labels = rng.choice(np.array(["b", "a", None], dtype=object), 600)
    x = np.round(rng.normal(labels == "a", 1), 2)
    return pd.DataFrame({"x": np.where(np.arange(600) % 50, x, np.nan), "g": labels, "w": 2})


def apart(df):
    return {"a": df.x[df.g == "a"], "b": df.x[df.g == "b"], None: df.x[df.g.isna()]}


FORMS = {
    "polars": lambda df: kw.compare(pl.from_pandas(df), "x", by="g"),
    "lazy": lambda df: kw.compare(pl.from_pandas(df).lazy(), "x", by="g"),
    "arrow": lambda df: kw.compare(pa.table(df), "x", by="g"),
    "dict of columns": lambda df: kw.compare(df.to_dict("list"), "x", by="g"),
    "the only other column": lambda df: kw.compare(df[["g", "x"]], by="g"),
    "labels": lambda df: kw.compare(df, "x", by=df.g.tolist()),
    "index": lambda df: kw.compare(df.set_index("g"), "x", by="g"),
    "arrays": lambda df: kw.compare(df.x.to_numpy(), by=df.g.to_numpy()),
    "masked": lambda df: kw.compare(df.x, by=np.ma.array(df.g.fillna("?"), mask=df.g.isna())),
    "dict": lambda df: kw.compare(apart(df)),
    "dict of tables": lambda df: kw.compare({k: v.to_frame() for k, v in apart(df).items()}, "x"),
    "dask": lambda df: kw.compare(dd.from_pandas(df.sort_values("g"), 5, sort=False), "x", by="g"),
    "dask columns": lambda df: kw.compare((d := dd.from_pandas(df, 3)).x, by=d.g),
    "dask and NumPy": lambda df: kw.compare(
        apart(df) | {"b": da.from_array(apart(df)["b"].to_numpy(), 50)}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_groups_and_a_missing_label_is_one(df, form):
    before, c = df.copy(), FORMS[form](df)
    assert_same(c, kw.compare(df, "x", by="g"))
    assert {k: h.counts.sum() for k, h in c.histograms.items()} == {
        k: x.count() for k, x in apart(df).items()
    }
    assert "(missing)" in repr(c) and "12 missing" in repr(c)
    pd.testing.assert_frame_equal(df, before)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"scale": "log"}, {"widths": "variable"}])
def test_streamed_groups_are_counted_together_and_equal_those_in_memory(rng, monkeypatch, options):
    monkeypatch.setattr(scanning, "MAX_DISTINCT", 500)
    labels = rng.choice(6, 6000, p=[0.01, *[0.198] * 5])
    table, reads = pd.DataFrame({"x": rng.lognormal(labels / 9), "g": labels}), []
    parts = [dask.delayed(lambda p: reads.append(1) or p)(table[i::2]) for i in range(2)]
    c = kw.compare(dd.from_delayed(parts, table[:0]), "x", by="g", max_bins=40, **options)
    held = kw.compare(table, "x", by="g", max_bins=40, **options)
    assert_same(c, held)
    medians = (each._subject.joint.difference.medians for each in (c, held))
    np.testing.assert_allclose(*medians, rtol=0.01)
    reads.clear()
    c.bins = 700
    assert sum(h.counts.sum() for h in c.histograms.values()) == 6000
    assert len(reads) == 2


@pytest.mark.slow
def test_a_dict_of_streamed_groups_dithers_given_a_step(rng, monkeypatch):
    monkeypatch.setattr(scanning, "MAX_DISTINCT", 100)
    groups = {"a": rng.integers(0, 300, 900), "b": rng.uniform(100, 400, 800)}
    chunked = groups | {"a": da.from_array(groups["a"], 400)}
    # Without a tally the heaps of the first group are not seen, so only the best can agree.
    streamed = kw.compare(chunked, max_bins=20)
    held = kw.compare(groups, max_bins=20, bins=streamed.bins)
    assert_same(streamed, held)
    assert streamed.bins == held._search.best
    c = kw.compare(chunked, resolution=1, dither=True, max_bins=20)
    assert [h.counts.sum() for h in c.histograms.values()] == [900, 800]
    assert "dithered" in repr(c) and c.log_bayes_factor > 100


@pytest.mark.parametrize("convert", [pd.DataFrame, lambda df: dd.from_pandas(df, 2)])
def test_categories_keep_their_order_and_unused_ones_are_no_group(df, convert):
    df["g"] = pd.Categorical(df.g, ["unused", "b", "a"])
    assert list(kw.compare(convert(df), "x", by="g").histograms) == ["b", "a", None]


def test_series_are_paired_by_their_index_as_in_a_groupby(df):
    shuffled, known = df.x.sort_values(), df.g.iloc[100:]
    assert_same(kw.compare(shuffled, by=df.g), kw.compare(df, "x", by="g"))
    assert_same(kw.compare(df, "x", by=df.g[::-1]), kw.compare(df, "x", by="g"))
    assert_same(kw.compare({"x": shuffled, "g": df.g}, "x", by="g"), kw.compare(df, "x", by="g"))
    sizes = {k: h.counts.sum() for k, h in kw.compare(shuffled, by=known).histograms.items()}
    expected = shuffled.groupby(known).count()
    assert sizes == {**expected, None: df.x.count() - expected.sum()}


def test_several_columns_of_labels_give_tuples(df):
    c = kw.compare(df.assign(big=df.x > 0), "x", by=["g", "big"])
    assert list(c.histograms) == [(g, big) for g in ("a", "b", None) for big in (False, True)]
    assert c.histograms["a", True].counts.sum() == ((df.g == "a") & (df.x > 0)).sum()


def test_a_groupby_and_a_tables_columns_are_groups_too(df):
    labelled = df.dropna(subset="g")
    expected = kw.compare(labelled, "x", by="g")
    assert_same(kw.compare(df.groupby("g")["x"]), expected)
    assert_same(kw.compare(df.groupby("g"), "x"), expected)
    assert_same(kw.compare(labelled.pivot(columns="g", values="x")), expected)


def test_names_are_plain_and_distinct():
    keys = [1, "1", 2.0, "", None, "(missing)", pd.Timestamp("2024-01-31"), "a\x1b", ("x", None)]
    assert names_of(keys) == [
        *["1", "'1'", "2", "(blank)", "(missing)", "'(missing)'", "2024-01-31", "a\\x1b"],
        "x, (missing)",
    ]


def test_range_exclude_and_weights_apply_to_every_group(df):
    kept = df[df.x.between(-1, 2) & (df.x != 0.5)]
    c = kw.compare(df, "x", by="g", range=(-1, 2), exclude=[0.5], weights="w")
    assert_same(c, kw.compare(pd.concat([kept, kept]), "x", by="g", range=(-1, 2)))
    assert c.histograms["a"].edges[[0, -1]].tolist() == [-1, 2]


def test_a_group_with_no_values_is_named_and_not_drawn():
    c = kw.compare({"a": [1, 2], "nothing": [], "b": [2.5, 4], "gaps": [None]})
    assert list(c.histograms) == ["a", "b"]
    assert "lack of values: nothing and gaps" in repr(c) and "a and b have fewer than 5" in repr(c)


def test_times_of_any_unit_and_zone_share_a_ruler(rng):
    times = pd.to_datetime(rng.integers(0, 10**7, 300), unit="s", utc=True)
    same = times.tz_convert("Asia/Tokyo").as_unit("ns")
    c = kw.compare({"a": times.as_unit("s"), "b": same, "none": []}, range=("1970-02-01", None))
    one, other = c.histograms.values()
    assert one.counts.tolist() == other.counts.tolist()
    assert one.edges[0] == pd.Timestamp("1970-02-01", tz="UTC")


def test_quantities_are_converted_to_the_first_unit(rng):
    x = rng.uniform(1, 2, 200)
    c = kw.compare({"m": x * u.m, "cm": x * 100 * u.cm}, bins=4)
    assert c.histograms["m"].counts.tolist() == c.histograms["cm"].counts.tolist()
    assert c._scene["axis"]["label"] == "m"


def test_integers_beyond_floats_stay_exact():
    groups = {"a": np.array([0, 1, 2]) + 2**62, "b": np.array([3, 4], np.uint64) + 2**62}
    c = kw.compare(groups, bins=2)
    assert [h.counts.tolist() for h in c.histograms.values()] == [[2, 1], [0, 2]]


DATES = pd.date_range("2024", periods=3)
FAULTS = [
    (lambda df: kw.compare(df, "x"), "needs to know the groups"),
    (lambda df: kw.compare(df.x), "needs to know the groups"),
    (lambda df: kw.compare({"a": df.x}), "at least two groups"),
    (lambda df: kw.compare(df, "x", by="w"), "only 2 has any"),
    (lambda df: kw.compare({"a": df.x, "b": []}), "none in 'b'"),
    (lambda df: kw.compare(df, "x", by="G"), "Did you mean 'g'"),
    (lambda df: kw.compare(df.x, by="g"), "not a table"),
    (lambda df: kw.compare(df, "x", by=[1, 2]), "2 labels for 600 values"),
    (lambda df: kw.compare(df, "x", by=[[1]] * 600), "labels such as text or numbers"),
    (lambda df: kw.compare(df, "x", by=df), "one column of labels"),
    (lambda df: kw.compare(df.x, by=df.g.set_axis(df.index + 600)), "shares no entry.*to_numpy"),
    (lambda df: kw.compare(df.x, by=df.g.set_axis(df.index // 2)), "with repeats"),
    (lambda df: kw.compare(df, "x", by=len), "one column of labels"),
    (lambda df: kw.compare(df, "w", by="x"), f"more than {MOST_GROUPS} groups.*qcut"),
    (lambda df: kw.compare(dd.from_pandas(df, 2), "w", by="x"), f"more than {MOST_GROUPS} groups"),
    (lambda df: kw.compare(dict.fromkeys(range(99), df.x)), f"more than {MOST_GROUPS} groups"),
    (lambda df: kw.compare(dd.from_pandas(df, 2), "x", by=df.g), "same partitions"),
    (lambda df: kw.compare(df, "x", by=dd.from_pandas(df, 2).g), "Compute it first"),
    (lambda df: kw.compare({"a": df.x, "b": df.g}), "In the group 'b'"),
    (
        lambda df: kw.compare({"a": df.x, "b": DATES}),
        "'a' holds plain numbers, and 'b' holds dates",
    ),
    (lambda df: kw.compare({"a": DATES, "b": DATES.tz_localize("UTC")}), "no time zone"),
    (lambda df: kw.compare({"a": [1] * u.m, "b": [1] * u.s}), "does not convert"),
    (lambda df: kw.compare(apart(df), weights=df.w), "dict with the same keys"),
    (lambda df: kw.compare({"a": [1], "b": [2]}, weights={"a": [1]}), "no entry for the group 'b'"),
    (lambda df: kw.compare(df, "x", by="g", max_bins=9000), "at most 8,000 for 3 groups"),
    (lambda df: kw.compare(df, "x", by="g", scale="cubic"), "scale must be"),
]


@pytest.mark.parametrize(("call", "words"), FAULTS, ids=[words for _, words in FAULTS])
def test_a_fault_is_named(df, call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call(df)


def test_a_number_is_named_with_its_column():
    assert names_of([0, 1.5, True, "a", None], "am") == [
        "am = 0",
        "am = 1.5",
        "am = True",
        "a",
        "(missing)",
    ]
