"""Nested sampling against enumeration, and the choice between the two."""

import io
import math
import sys
import tracemalloc

import numpy as np
import pytest
from scipy.special import logsumexp

import knuth_widget as kw
from knuth_widget import _progress
from knuth_widget._stats.nd.cloud import Cloud
from knuth_widget._stats.nd.cost import choose_method
from knuth_widget._stats.nd.sampler import run_nested

RNG = np.random.default_rng(11)
NORMAL = RNG.standard_normal((400, 3))
PROBLEMS = {
    "gaussian": NORMAL,
    "correlated": NORMAL.cumsum(axis=1),
    "mixture": NORMAL + 5 * np.eye(3)[RNG.integers(3, size=400)],
    "uniform": RNG.random((400, 3)),
    "rounded": NORMAL.round(1),
}


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.slow
def test_mode_evidence_and_mean_agree_with_enumeration(problem):
    exact = kw.fit_nd(PROBLEMS[problem], method="exhaustive")
    for seed in range(4):
        fit = kw.fit_nd(PROBLEMS[problem], method="nested", seed=seed)
        assert (fit.method, fit.log_posterior, fit.best) == ("nested", None, exact.best)
        assert abs(fit.log_evidence - exact.log_evidence) < 4 * fit.log_evidence_error < 0.5
        miss = np.abs(np.subtract(fit.mean_bins, exact.mean_bins))
        assert (miss < 4 * np.array(fit.mean_bins_error)).all()
        assert fit.evaluations < exact.evaluations / (1 if problem == "uniform" else 10)


@pytest.mark.parametrize(
    "log_posterior",
    [
        lambda shapes: np.zeros(len(shapes)),
        lambda shapes: 4.0 * (shapes > 25).all(axis=1),
        lambda shapes: -3.0 * (np.abs(shapes - 12).max(axis=1) // 4),
    ],
    ids=["flat", "one step", "terraces"],
)
def test_a_run_sums_plateaus_without_bias(log_posterior):
    bounds = np.array([30, 30])
    exact = logsumexp(log_posterior(np.indices(bounds).reshape(2, -1).T + 1))
    runs = [
        run_nested(log_posterior, bounds, np.random.default_rng(seed), lambda _: None)
        for seed in range(100)
    ]
    ratios = np.exp([logsumexp(run.log_weights) - exact for run in runs])
    error = ratios.std() / math.sqrt(len(ratios))
    assert abs(ratios.mean() - 1) < 4 * error < 0.2


def test_a_flat_density_keeps_both_its_coarse_and_its_fine_peak():
    points = np.random.default_rng(101).random((600, 3))
    exact = kw.fit_nd(points, max_bins=29, method="exhaustive")
    fit = kw.fit_nd(points, max_bins=29, method="nested")
    assert fit.best == exact.best
    assert fit.mean_bins == pytest.approx(exact.mean_bins, abs=4 * max(fit.mean_bins_error))


@pytest.mark.parametrize("max_bins", [1, (1, 5, 1), 2, (300, 1, 2)])
def test_tiny_and_lopsided_grids(max_bins):
    exact = kw.fit_nd(NORMAL, max_bins=max_bins, method="exhaustive")
    fit = kw.fit_nd(NORMAL, max_bins=max_bins, method="nested")
    assert fit.best == exact.best
    assert fit.log_evidence == pytest.approx(exact.log_evidence)


def test_one_axis_can_be_sampled():
    assert kw.fit_nd(NORMAL[:, 0], method="nested").best == (kw.fit(NORMAL[:, 0]).best,)


def test_the_seed_decides_the_run_and_row_order_does_not():
    def outcome(points, seed):
        fit = kw.fit_nd(points, method="nested", seed=seed)
        return fit.best, fit.mean_bins, fit.log_evidence, fit.evaluations

    assert outcome(NORMAL, 1) == outcome(NORMAL[::-1], 1) != outcome(NORMAL, 2)


def test_no_shape_is_binned_twice(monkeypatch):
    seen, original = [], Cloud.sparse_counts
    monkeypatch.setattr(Cloud, "sparse_counts", lambda c, s: seen.append(s) or original(c, s))
    fit = kw.fit_nd(NORMAL, method="nested")
    assert len(seen) == len(set(seen)) <= fit.evaluations


@pytest.mark.slow
def test_six_dimensions_need_little_memory():
    points = np.random.default_rng(0).standard_normal((1500, 6))
    tracemalloc.start()
    fit = kw.fit_nd(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert fit.method == "nested"
    assert peak < 30e6
    assert fit.best == kw.fit_nd(points, max_bins=5, method="exhaustive").best
    np.testing.assert_array_equal(fit.histogram().counts, np.histogramdd(points, fit.best)[0])


@pytest.mark.parametrize(
    ("n", "bounds", "method"),
    [
        (10**9, (10_000,), "exhaustive"),
        (10_000, (108, 108), "exhaustive"),
        (300, (34, 34, 34), "exhaustive"),
        (2000, (63, 63, 63), "nested"),
        (100, (24,) * 6, "nested"),
    ],
)
def test_auto_picks_by_cost(n, bounds, method):
    assert choose_method("auto", n, bounds) == method


def test_work_past_the_limits_is_refused():
    with pytest.raises(ValueError, match=r"limit of 10,000,000 shapes.*method='nested'"):
        kw.fit_nd(NORMAL, max_bins=300, method="exhaustive")
    with pytest.raises(ValueError, match=r"minutes.*Lower max_bins"):
        choose_method("exhaustive", 10**6, (2000, 2000))
    with pytest.raises(ValueError, match=r"minutes.*sample of the rows"):
        choose_method("auto", 10**8, (2000,) * 6)
    with pytest.raises(ValueError, match="1,000,000,000 cells"):
        kw.fit_nd(NORMAL, max_bins=2).histogram(1000)


@pytest.mark.parametrize("method", ["exhaustive", "nested"])
def test_a_long_search_shows_progress_and_can_be_interrupted(monkeypatch, method):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            if self.getvalue().endswith("%"):
                raise KeyboardInterrupt

    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(KeyboardInterrupt):
        kw.fit_nd(NORMAL, method=method)
    assert sys.stderr.getvalue().endswith(" \r")
