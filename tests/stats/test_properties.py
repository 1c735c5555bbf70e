import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import knuth_widget as kw
from tests import reference


def columns(element):
    """Few distinct values and many repeats, as well as the reverse."""
    pools = st.lists(element, min_size=1, max_size=40)
    return pools | pools.flatmap(
        lambda pool: st.lists(st.sampled_from(pool), min_size=20, max_size=200)
    )


FLOATS = columns(st.floats(allow_nan=False, allow_infinity=False))
ORDINARY = columns(st.integers(-10_000, 10_000).map(lambda k: k / 100))
INTEGERS = columns(st.integers(-(2**63), 2**63 - 1)) | columns(st.integers(2**62, 2**62 + 99))
STAMPS = columns(st.integers(-(2**63) + 1, 2**63 - 1)).map(lambda k: np.array(k, dtype="M8[ns]"))


@pytest.mark.slow
@settings(max_examples=300)
@given(FLOATS | ORDINARY | INTEGERS | STAMPS, st.booleans())
def test_any_finite_column_is_binned_whole(values, dither):
    fit = kw.fit(values, dither=dither)
    assert np.isfinite(fit.log_posterior).all()
    assert fit.histogram().counts.sum() == fit.n == len(values)
    assert all(1 <= m <= 10_000 for m in fit.rules.values())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kw.BinningWarning)
        edges = kw.knuth_bins(values)
    assert np.histogram(np.array(values), edges)[0].sum() == len(values)


@pytest.mark.slow
@given(FLOATS | ORDINARY | INTEGERS | STAMPS)
@example([0, 1, -1, -1931777, 9_223_372_036_852_843_009])
@example([2.988895605967555e16, 2.5557960850495986e291, 2.4])
@example([0.34, 1.7976931348623157e308, -4.931942048480809e21, 1 / 3, 0.0] * 9)
def test_any_finite_column_makes_a_widget_and_a_page(values):
    widget = kw.KnuthWidget(values)
    assert "knuth-data" in widget.to_html()
    widget.close()


@given(FLOATS | ORDINARY, st.integers(1, 30))
def test_counts_are_numpys_for_the_edges_given(values, bins):
    histogram = kw.fit(values).histogram(bins)
    np.testing.assert_array_equal(histogram.counts, np.histogram(values, histogram.edges)[0])


@given(ORDINARY, st.randoms(use_true_random=False), st.booleans())
def test_order_and_container_do_not_matter(values, random, dither):
    expected = kw.fit(np.array(values), dither=dither)
    random.shuffle(values)
    distinct, counts = np.unique(values, return_counts=True)
    for other in (
        kw.fit(pd.Series(values, dtype="Float64"), dither=dither),
        kw.fit(iter(values), dither=dither),
        kw.fit(distinct, weights=counts, dither=dither),
    ):
        reference.assert_same_fit(other, expected)
        assert other.diagnosis == expected.diagnosis


@given(ORDINARY, st.integers(-1000, 1000))
def test_scaling_by_a_power_of_two_leaves_the_curve_alone(values, power):
    one, other = (kw.fit(np.ldexp(values, each), max_bins=30) for each in (0, power))
    reference.assert_same_fit(one, other)


@given(columns(st.integers(0, 1009)), st.integers(-8, 44))
def test_shifting_by_a_power_of_two_leaves_the_curve_alone(values, power):
    # The range is prime, so no value lies on an inner edge, where rounding would decide.
    values = np.array([0, 1009, *values]) / 64
    reference.assert_same_fit(*(kw.fit(values + each, max_bins=30) for each in (0, 2.0**power)))
