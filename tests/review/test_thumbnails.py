"""A thumbnail gives its room to the shape, as the finished figure does."""

import numpy as np
import pytest

import knuth_widget as kw
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._review.thumbnail import make_thumbnail


def thumbnail(x):
    return make_thumbnail(kw.fit(x)._analysis, np.asarray)


def outline(shape, reference):
    return shape.outline(Distribution.of(kw.fit(reference)._analysis.sample, np.asarray), None)


def test_one_zero_does_not_squeeze_the_scores(rng):
    shape = thumbnail(np.r_[rng.normal(80, 4, 2000), 0])
    assert shape.marks(12) == {0: "←"} and (shape.pooled(12) > 0.2).sum() >= 4
    assert shape.place(np.array([0, 80])) == pytest.approx([0, 0.55], abs=0.1)


def test_a_tower_is_cut_from_the_bars_and_from_a_like_reference(rng):
    now, then = (np.r_[np.zeros(6000), rng.uniform(0, 9, 4000)] for _ in range(2))
    shape = thumbnail(now)
    assert shape.marks(12) == {0: "╪"} and shape.pooled(12).min() > 0.8
    assert outline(shape, then) == pytest.approx(shape.heights, abs=0.15)


def test_a_reference_in_another_unit_does_not_flatten_the_bars(rng):
    x = rng.normal(size=2000)
    assert 1 < outline(thumbnail(1000 * x), x).max() <= 2
