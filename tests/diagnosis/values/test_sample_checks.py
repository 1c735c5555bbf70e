import numpy as np
import pytest

import knuth_widget as kw
from tests.reference import codes, message


def test_what_was_left_out_is_counted_by_kind(rng):
    fit = kw.fit(np.r_[rng.random(200), [np.nan] * 3, np.inf, -np.inf, 7], range=(0, 1))
    assert fit.n == 200
    assert "3 missing, 2 infinite and 1 out of range" in message(fit, "dropped")


@pytest.mark.parametrize(
    "values", [[7], [7.5] * 500, [1e308] * 3, [0] * 3, [5e-324] * 2, [2**63 - 1]]
)
def test_a_constant_gets_one_bin(values):
    fit = kw.fit(values, max_bins=20, dither=True)
    edges = fit.histogram().edges
    assert (fit.best, fit.histogram().counts.tolist()) == (1, [len(values)])
    assert edges[0] <= values[0] <= edges[1] and edges[0] < edges[1]
    assert "constant" in codes(fit, "warning")


@pytest.mark.parametrize(
    ("n", "warnings", "notes"),
    [(99, ["too_few"], []), (100, [], ["too_few"]), (149, [], ["too_few"]), (150, [], [])],
)
def test_small_samples_are_graded(rng, n, warnings, notes):
    fit = kw.fit(rng.normal(size=n))
    assert (codes(fit, "warning"), codes(fit, "info")) == (warnings, notes)


def test_a_posterior_with_no_clear_peak_is_noted():
    fit = kw.fit(np.random.default_rng(15).exponential(size=160) ** 1.5)
    assert len(fit.credible_bins()) > 8
    assert "no clear peak" in message(fit, "too_few")
