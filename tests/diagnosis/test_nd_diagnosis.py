"""Findings on points, and dithering along each axis."""

import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw

NORMAL = np.random.default_rng(0).standard_normal((1000, 2))
HALF_ROUNDED = np.column_stack([NORMAL[:, 0], (NORMAL[:, 1] * 2).round()])


def found(fit, code):
    return [each for each in fit.diagnosis.findings if each.code == code]


def test_sound_points_have_no_findings():
    diagnosis = kw.fit_nd(NORMAL).diagnosis
    assert diagnosis == kw.Diagnosis((None, None), 0, False, ())


def test_the_papers_test_runs_on_whole_rows():
    assert kw.fit_nd(HALF_ROUNDED).diagnosis.asymptote == 0
    points = NORMAL.round()
    repeats = Counter(map(tuple, points.tolist())).values()
    limit = sum(math.log(odd) for count in repeats for odd in range(1, 2 * count, 2))
    diagnosis = kw.fit_nd(points).diagnosis
    assert (diagnosis.asymptote, diagnosis.rounded) == (pytest.approx(limit), True)


def test_rounding_is_judged_for_each_axis():
    fit = kw.fit_nd({"fine": NORMAL[:, 0].round(3), "coarse": HALF_ROUNDED[:, 1]})
    assert fit.diagnosis.resolution == (0.001, 1)
    seen = [(each.message.split(":")[0], each.severity) for each in found(fit, "rounded")]
    assert seen == [("coarse", "warning"), ("fine", "info")]


def test_the_diagnosis_ignores_dithering():
    raw, dithered = kw.fit_nd(HALF_ROUNDED), kw.fit_nd(HALF_ROUNDED, dither=True, seed=5)
    assert raw.diagnosis == dithered.diagnosis


def test_dithering_moves_only_the_axis_on_a_grid():
    raw, dithered = kw.fit_nd(HALF_ROUNDED), kw.fit_nd(HALF_ROUNDED, dither=True)
    assert raw.max_bins == (50, np.ptp(HALF_ROUNDED[:, 1]))
    assert dithered.max_bins == (50, raw.max_bins[1] + 1)
    np.testing.assert_array_equal(
        dithered._surface.cloud.counts((40, 1)), raw._surface.cloud.counts((40, 1))
    )
    assert 0 < raw.histogram().edges[1][0] - dithered.histogram().edges[1][0] <= 0.5
    assert "dithered" in repr(dithered)
    assert "dithered" not in repr(kw.fit_nd(NORMAL, dither=True))


def test_noise_is_independent_between_axes_and_rows_stay_together():
    points = np.repeat([[0, 0], [1, 1]], 2000, axis=0)
    counts = kw.fit_nd(
        points, resolution=1, dither=True, range=[(-0.5, 1.5)] * 2
    )._surface.cloud.counts((4, 4))
    np.testing.assert_allclose(counts, np.kron(np.eye(2), np.full((2, 2), 500)), rtol=0.15)


def test_dithering_follows_the_seed_and_not_the_row_order():
    points = NORMAL.round(1)
    shuffled = np.random.default_rng(1).permutation(points)
    first, same, other = (
        kw.fit_nd(each, dither=True, seed=seed, max_bins=12).log_posterior
        for each, seed in ((points, 3), (shuffled, 3), (points, 4))
    )
    np.testing.assert_array_equal(first, same)
    assert not np.array_equal(first, other)


def test_a_constant_axis_gets_one_bin():
    fit = kw.fit_nd({"x": NORMAL[:, 0], "flat": np.full(1000, 7.0)}, max_bins=30)
    assert fit.max_bins == (30, 1)
    np.testing.assert_allclose(
        fit.log_posterior[:, 0], kw.fit(NORMAL[:, 0], max_bins=30).log_posterior
    )
    assert [each.message[:22] for each in fit.diagnosis.findings] == ["flat: Every value is 7"]


@pytest.mark.parametrize("method", ["exhaustive", "nested"])
def test_a_single_point(method):
    fit = kw.fit_nd([[1, 2]], method=method)
    assert (fit.best, fit.histogram().counts.tolist()) == ((1, 1), [[1]])
    assert {each.code for each in fit.diagnosis.findings} == {"constant", "too_few"}


@pytest.mark.parametrize(
    ("n", "dimensions", "words"), [(40, 2, "only 40"), (300, 4, "too small for 4 dimensions")]
)
def test_a_small_sample_is_named(n, dimensions, words):
    points = np.random.default_rng(0).standard_normal((n, dimensions))
    (finding,) = found(kw.fit_nd(points, max_bins=6), "too_few")
    assert finding.severity == "warning"
    assert words in finding.message


def test_a_mode_made_of_chance_pairs_is_named_and_its_advice_works():
    points = np.random.default_rng(105).random((300, 3))
    (finding,) = found(kw.fit_nd(points), "too_few")
    assert "alone in their cells" in finding.message
    assert "max_bins=7." in finding.message
    assert kw.fit_nd(points, max_bins=7).best == (1, 1, 1)


def test_a_peak_at_the_end_of_one_axis_is_named():
    (finding,) = found(kw.fit_nd(NORMAL, max_bins=(30, 3)), "at_limit")
    assert finding.message.startswith("y: ")
    assert "max_bins=(30, 6)" in finding.message


def test_a_far_value_is_laid_at_its_own_axis():
    points = np.vstack([NORMAL, [0, 1e6]])
    (finding,) = found(kw.fit_nd(points, range=[(-9, 9), None]), "outliers")
    assert finding.message.startswith("y: ")


@pytest.mark.parametrize("columns", [["a"], ["a", "b"]])
def test_findings_give_their_rows_in_the_table_as_given(rng, columns):
    table = pd.DataFrame(rng.normal(size=(600, 2)), columns=["a", "b"])
    table.loc[[3, 5], "a"], table.loc[4, "b"] = np.nan, np.nan
    table.loc[[4, 100], "a"], table.loc[200, "b"] = 5000, -5000
    diagnosis, is_pair = kw.fit_nd(table, columns, max_bins=5).diagnosis, len(columns) == 2
    assert diagnosis.rows("dropped").tolist() == ([3, 4, 5] if is_pair else [3, 5])
    assert diagnosis.rows("outliers").tolist() == ([100, 200] if is_pair else [4, 100])
    assert diagnosis.rows("gap").tolist() == []
    with pytest.raises(ValueError, match="No finding has the code"):
        diagnosis.rows("outlier")
    table["a"] = np.sort(table["a"])
    with pytest.raises(ValueError, match="has changed"):
        diagnosis.rows("outliers")
