"""Memmaps and Dask. The bounds are lowered, so that small data takes the path of large data."""

import os
import sys
import threading
import time
import tracemalloc

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import knuth_widget as kw
from knuth_widget import _progress
from knuth_widget._input.chunked import chunks, scanning
from knuth_widget._stats.samples import streamed as streamed_sample
from tests.reference import assert_same_fit, codes, message

SPLITS = [(6000,), (0, 1000, 1, 0, 4999), (1000, 500, 4500), (200,) * 30]


@pytest.fixture(autouse=True)
def small_bounds(monkeypatch):
    monkeypatch.setattr(scanning, "MAX_DISTINCT", 300)
    monkeypatch.setattr(streamed_sample, "POOLED_VALUES", 3000)
    monkeypatch.setattr(chunks, "SLICE_ROWS", 2500)


@pytest.fixture
def x(rng):
    values = rng.normal(size=6000)
    values[1000:1500] = np.nan
    values[7] = np.inf
    return values


class Counted:
    """An array that counts the rows read from it."""

    def __init__(self, values):
        self.values, self.rows = values, 0
        self.shape, self.dtype, self.ndim = values.shape, values.dtype, 1

    def __getitem__(self, key):
        self.rows += len(self.values[key])
        return self.values[key]

    def as_dask(self):
        return da.from_array(self, chunks=1000, name=False, meta=np.zeros(0))


@pytest.mark.parametrize("split", SPLITS)
def test_continuous_chunks_equal_memory(x, split):
    chunked, held = kw.fit(da.from_array(x, chunks=(split,)), max_bins=90), kw.fit(x, max_bins=90)
    assert_same_fit(chunked, held)
    assert message(chunked, "dropped") == message(held, "dropped")
    assert (chunked.diagnosis.asymptote, chunked.diagnosis.rounded) == (None, None)
    assert "rounding, point masses, heaping and ties were not made" in message(chunked, "unchecked")


def test_everything_else_about_a_streamed_fit_is_exact(x):
    chunked, held = (kw.fit(each, range=(-2, 5)) for each in (da.from_array(x, chunks=700), x))
    assert_same_fit(chunked, held)
    assert chunked.rules == held.rules
    np.testing.assert_array_equal(chunked.histogram(2500).counts, held.histogram(2500).counts)


def test_quartiles_are_exact_when_one_bin_holds_nearly_everything(x):
    x[0] = 1e12
    fit = kw.fit(da.from_array(x, chunks=3000), max_bins=30)
    ranks = np.array([0, 1375, 4100, fit.n - 1])
    found = fit._search.sample.at_ranks(ranks)
    np.testing.assert_array_equal(found, np.sort(x[np.isfinite(x)])[ranks])
    assert "outliers" in codes(fit, "warning")


@pytest.mark.parametrize("split", SPLITS)
@pytest.mark.parametrize("dither", [False, True])
def test_rounded_chunks_keep_their_whole_diagnosis(x, split, dither):
    x = np.round(x, 1)
    lazy = da.from_array(x, chunks=(split,))
    assert_same_fit(kw.fit(lazy, dither=dither), kw.fit(x, dither=dither))
    assert kw.fit(lazy).diagnosis == kw.fit(x).diagnosis
    np.testing.assert_array_equal(kw.knuth_bins(lazy), kw.knuth_bins(x))


def test_streamed_dither_repeats_for_the_same_seed(x):
    lazy = da.from_array(x, chunks=1000)
    one, again, other = (kw.fit(lazy, resolution=0.1, dither=True, seed=s) for s in (1, 1, 2))
    assert_same_fit(one, again)
    assert one.histogram().counts.sum() == 5499
    assert not np.array_equal(one.log_posterior[:30], other.log_posterior[:30])


@pytest.mark.parametrize(
    ("decimals", "build", "passes"),
    [(1, kw.KnuthWidget, 1), (12, lambda lazy: kw.fit(lazy).diagnosis, 2), (12, kw.KnuthWidget, 3)],
)
def test_the_number_of_passes_is_fixed(rng, decimals, build, passes):
    source = Counted(np.round(rng.normal(size=6000), decimals))
    with dask.config.set(scheduler="synchronous"):
        build(source.as_dask())
    assert source.rows == passes * 6000


def test_a_widget_can_round_a_chunked_column(x):
    widget = kw.KnuthWidget(da.from_array(x, chunks=3000), round_to=0.2)
    assert_same_fit(widget.fit, kw.KnuthWidget(x, round_to=0.2).fit)


def test_tables_and_their_columns(x, rng):
    table = pd.DataFrame({"x": x, "label": "a", "k": pd.array(rng.poisson(9, 6000)), "yes": True})
    table["when"] = pd.Timestamp("2024", tz="UTC") + pd.to_timedelta(rng.poisson(50, 6000), "h")
    table["none"] = np.nan
    lazy = dd.from_pandas(table, npartitions=5)
    for name in ("x", "k", "when"):
        assert_same_fit(kw.fit(lazy, name), kw.fit(table, name))
    assert_same_fit(kw.fit(lazy[lazy.x > 2].k), kw.fit(table[table.x > 2].k))
    with pytest.raises(ValueError, match="'x', 'k', 'yes', 'when' and 'none'"):
        kw.fit(lazy)
    review = kw.review(lazy)
    fields = ["n", "missing", "best", "severity"]
    expected = kw.review(table).to_frame()[fields].sort_index()
    pd.testing.assert_frame_equal(review.to_frame()[fields].sort_index(), expected)
    assert {each.name for each in review._result.skipped} == {"label", "yes", "none"}
    review._selected = [each["name"] for each in review._overview["rows"]].index("k")
    assert review._scene["name"] == "k"


def test_the_columns_of_a_table_share_their_passes(rng):
    reads = []

    def partition(seed):
        reads.append(seed)
        return pd.DataFrame(np.random.default_rng(seed).normal(size=(500, 4)))

    lazy = dd.from_map(partition, range(3), meta=partition(9).iloc[:0])
    with dask.config.set(scheduler="synchronous"):
        assert len(kw.review(lazy).to_frame()) == 4
    assert sorted(reads) == [0, 0, 1, 1, 2, 2, 9]


def test_bad_chunked_input_is_refused():
    with pytest.raises(ValueError, match="fit_nd"):
        kw.fit(da.zeros((9, 2)))
    with pytest.raises(ValueError, match="all were left out"):
        kw.fit(da.full(9, np.nan, chunks=3))
    with pytest.raises(TypeError, match="weights cannot"):
        kw.fit(da.zeros(3), weights=[1, 1, 1])


def test_xarray_over_dask_stays_chunked(x):
    fit = kw.fit(xr.DataArray(da.from_array(x, chunks=3000), name="t"))
    assert_same_fit(fit, kw.fit(x))
    assert "unchecked" in codes(fit)


@pytest.mark.slow
def test_a_memmap_runs_in_bounded_memory(rng, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "SLICE_ROWS", 2**20)
    monkeypatch.setattr(streamed_sample, "POOLED_VALUES", 2**20)
    values = rng.random(2**24, dtype=np.float32)
    np.save(tmp_path / "x.npy", values)
    tracemalloc.start()
    fit = kw.fit(np.load(tmp_path / "x.npy", mmap_mode="r"), max_bins=50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(values)
    assert_same_fit(fit, kw.fit(values, max_bins=50))


def test_long_work_shows_progress(x, monkeypatch, capsys):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "REDRAW_SECONDS", 0)
    kw.fit(da.from_array(x, chunks=3000))
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    kw.fit(da.from_array(x, chunks=3000))
    shown = capsys.readouterr().err
    assert "Scanning [##########          ]  50%" in shown
    assert "Counting [####################] 100%" in shown


@pytest.mark.cluster
def test_a_cluster_gives_the_same_result_even_if_a_worker_is_lost(rng, tmp_path, monkeypatch):
    monkeypatch.undo()
    values = rng.normal(size=400_000)
    started, go = tmp_path / "started", tmp_path / "go"

    def held_up(block, block_id=None):
        """The last chunk waits, so that its worker is certain to die with work done and in hand."""
        if block_id == (7,) and not go.exists():
            (tmp_path / "draft").write_text(str(os.getpid()))
            (tmp_path / "draft").rename(started)
            while not go.exists():
                time.sleep(0.01)
        return block

    def kill_a_worker():
        while not started.exists():
            time.sleep(0.01)
        os.kill(int(started.read_text()), 9)
        go.touch()

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster):
        lazy = da.from_array(values, chunks=50_000)
        threading.Thread(target=kill_a_worker, daemon=True).start()
        assert_same_fit(kw.fit(lazy.map_blocks(held_up, meta=np.zeros(0))), kw.fit(values))
        assert go.exists()
        assert kw.KnuthWidget(lazy.round(1)).bins == kw.fit(values.round(1)).best


@pytest.mark.parametrize(
    ("scale", "widths"), [("log", "equal"), ("linear", "variable"), ("auto", "auto")]
)
def test_layouts_and_exclusions_equal_those_in_memory(rng, scale, widths):
    values = np.r_[rng.lognormal(size=3000), [-999] * 50]
    options = {"scale": scale, "widths": widths, "exclude": [-999]}
    fit, held = (kw.fit(each, **options) for each in (da.from_array(values, 700), values))
    assert_same_fit(fit, held)
    np.testing.assert_array_equal(fit.histogram().edges, held.histogram().edges)
