"""Slow and obvious versions of the statistics, which share no code with the package."""

from math import lgamma, log

import numpy as np


def counts(x, m, span=None):
    lo, hi = span or (np.min(x), np.max(x))
    return np.histogram(x, np.linspace(lo, hi, m + 1))[0]


def log_posterior_of(counts):
    n, m = int(sum(counts)), len(counts)
    prior = lgamma(m / 2) - m * lgamma(0.5) - lgamma(n + m / 2)
    return n * log(m) + prior + sum(lgamma(each + 0.5) for each in counts)


def curve(x, max_bins, span=None):
    return np.array([log_posterior_of(counts(x, m, span)) for m in range(1, max_bins + 1)])


def codes(fit, severity=None):
    return [f.code for f in fit.diagnosis.findings if severity in (None, f.severity)]


def message(fit, code):
    (found,) = (f.message for f in fit.diagnosis.findings if f.code == code)
    return found


def assert_same_fit(one, other):
    assert (one.n, one.max_bins, one.best) == (other.n, other.max_bins, other.best)
    np.testing.assert_array_equal(one.log_posterior, other.log_posterior)
    np.testing.assert_array_equal(one.histogram().counts, other.histogram().counts)
