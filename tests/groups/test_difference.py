"""Whether groups differ, and by how much."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logsumexp

import knuth_widget as kw
from benchmarks.groups import DIFFERENT, SAME, Case, difference_of, gaussian
from knuth_widget._stats.groups import evidence
from knuth_widget._stats.groups.distance import distance, total_variation


def between(*groups):
    return difference_of(Case(lambda _, __, i: groups[i], (0,) * len(groups)), seed=0)


@pytest.fixture
def pair(rng):
    return rng.normal(0, 1, 300), rng.normal(0.5, 1, 400)


def test_only_the_order_of_the_values_matters(pair):
    plain = kw.compare(dict(enumerate(pair)))
    stretched = {i: np.exp(3 * x) for i, x in enumerate(pair)}
    for options in ({}, {"scale": "log", "widths": "variable", "max_bins": 3, "bins": 1}):
        c = kw.compare(stretched, **options)
        assert (c.log_bayes_factor, c.distance) == (plain.log_bayes_factor, plain.distance)
    assert between(*pair[::-1]).log_bayes_factor == pytest.approx(plain.log_bayes_factor)


@pytest.mark.parametrize("far", [-99999, 1e30, 1e308])
@pytest.mark.parametrize("digits", [1, 15])
def test_a_few_far_values_change_next_to_nothing(pair, far, digits):
    one, other = (np.round(each, digits) for each in pair)
    clean, spoilt = between(one, other), between(np.r_[[far] * 2, one[2:]], other)
    assert spoilt.log_bayes_factor == pytest.approx(clean.log_bayes_factor, rel=0.15)
    assert spoilt.distance == pytest.approx(clean.distance, abs=0.02)


def test_for_a_small_difference_the_smooth_factor_is_that_of_the_score_test(rng):
    n, m = 3000, 5000
    ranks = stats.rankdata(np.r_[rng.normal(0.06, 1, n), rng.normal(0, 1, m)]) - 1
    legendre = np.polynomial.legendre.legvander(2 * (ranks + 0.5) / (n + m) - 1, 8)[:, 1:]
    z = (legendre[:n] * np.sqrt(2 * np.arange(1, 9) + 1)).sum(axis=0) / np.sqrt(n * m / (n + m))
    expected = [
        np.sum(z[:degree] ** 2 * g / (2 + 2 * g) - np.log1p(g) / 2) + np.log(prior / 3)
        for degree, prior in {1: 0.4, 2: 0.3, 4: 0.2, 8: 0.1}.items()
        for g in np.array([0.1, 0.3, 1]) ** 2 * n * m / (n + m)
    ]
    table = [np.histogram(each, 128, (0, n + m))[0] for each in (ranks[:n], ranks[n:])]
    (found,) = evidence.smooth_log_factors(np.array([table], dtype=float))
    assert found == pytest.approx(logsumexp(expected), abs=0.05)


@pytest.mark.parametrize("table", [[[30, 10], [12, 40]], [[18, 2], [1980, 20]]])
def test_with_two_tied_levels_it_is_the_integral_over_the_log_odds(table):
    table = np.array(table, dtype=float)
    share = table[:, 1].sum() / table.sum()
    score = (np.array([0, 1]) - share) / np.sqrt(share * (1 - share))
    level, slope = np.meshgrid(np.linspace(-8, 4, 400), np.linspace(-3, 3, 1201))
    first = expit(level[..., None] + slope[..., None] * score)
    fit = np.log(first) @ table[0] + np.log1p(-first) @ table[1]
    priors = [stats.norm.logpdf(slope, 0, size) + np.log(6 / 1200) for size in (0.1, 0.3, 1)]
    expected = logsumexp(fit + np.array(priors)) - np.log(3) - logsumexp(fit[600])
    assert evidence.smooth_log_factors(table[None])[0] == pytest.approx(expected, abs=0.1)


def test_the_fine_factor_is_that_of_beta_binomial_cells():
    table = np.array([[9.0, 0, 4], [2, 7, 8]])
    share, factors = 13 / 30, []
    tails = np.hstack([table.cumsum(axis=1), table[:, ::-1].cumsum(axis=1)])
    for weight in (1, 10, 100):
        cells, ends = (
            stats.betabinom.pmf(t[0], t.sum(axis=0), weight * share, weight * (1 - share))
            / stats.binom.pmf(t[0], t.sum(axis=0), share)
            for t in (table, tails)
        )
        factors += [cells.prod(), (0.75 + 0.25 * cells).prod(), ends.mean()]
    assert evidence.fine_log_factors(table[None])[0] == pytest.approx(np.log(np.mean(factors)))


@pytest.mark.slow
def test_groups_that_do_not_differ_are_seldom_said_to():
    cases = [each for each in SAME.values() for _ in range(12 // len(each.sizes) + 1)]
    alarms = sum(difference_of(case, seed).is_strong for seed, case in enumerate(cases))
    assert alarms <= stats.binom.ppf(0.95, len(cases), 0.01)


@pytest.mark.slow
def test_real_differences_are_mostly_seen():
    case = DIFFERENT["Shift of 0.3σ"]
    assert sum(difference_of(case, seed).is_strong for seed in range(50)) >= 40
    for name, case in DIFFERENT.items():
        assert any(difference_of(case, seed).is_strong for seed in range(2)), name


def test_a_sliver_of_a_large_group_that_lies_apart_is_seen(rng):
    one, other = rng.normal(size=(2, 200_000))
    assert between(one, np.r_[other, rng.normal(50, 1, 40)]).is_strong


@pytest.mark.parametrize("stored", [np.float32, lambda x: np.nextafter(x, 0)], ids=["f32", "noise"])
def test_how_rounded_values_are_stored_is_no_difference(rng, stored):
    one, other = (np.round(rng.uniform(0, 3, 5000), 1) for _ in range(2))
    assert between(one, stored(other)).log_bayes_factor < 0


def test_coarser_rounding_is_a_difference_unless_its_step_is_given(rng):
    groups = {"fine": rng.normal(0, 5, 2000), "coarse": np.round(rng.normal(0, 5, 2000))}
    assert kw.compare(groups).log_bayes_factor > 100
    assert kw.compare(groups, resolution=1).log_bayes_factor < 0


def test_one_value_for_all_is_no_evidence_and_no_distance():
    same = between([3, 3], [3, 3, 3])
    assert (same.log_bayes_factor, same.distance) == (0, 0)


@pytest.mark.parametrize("sizes", [(5000, 5000), (500, 20_000)])
@pytest.mark.parametrize("shift", [0, 0.3, 1, 3, 30])
def test_the_distance_of_shifted_gaussians_is_their_total_variation(sizes, shift):
    found = difference_of(Case(gaussian(shift), sizes), seed=0)
    assert found.distance == pytest.approx(2 * stats.norm.cdf(shift / 2) - 1, abs=0.04)


def test_the_distance_of_count_arrays():
    assert total_variation(np.array([9, 0]), np.array([2, 2])) == pytest.approx(0.95 - 0.5)
    # Noise in fine cells is no distance, and a comb that is beyond noise is one.
    assert distance(np.tile([3, 1], 50), np.tile([1, 3], 50)) < 0.03
    assert distance(np.tile([3000, 1000], 50), np.tile([1000, 3000], 50)) > 0.49


def test_of_many_groups_the_distance_is_the_odd_ones_from_the_rest():
    found = between(*(np.repeat([0, 1], [1000 - yes, yes]) for yes in (300, 700, 300, 300)))
    assert found.distance == found.distances[1] == pytest.approx(0.4, abs=0.001)


def test_medians_are_numpys(pair):
    one, other = pair[0], pair[1][1:]
    assert between(one, other).medians.tolist() == [np.median(one), np.median(other)]


def test_groups_that_differ_only_in_fine_detail_are_apart_by_most_of_it(rng):
    one, other = 1 + 0.4 * np.outer([1, -1], np.tile([1, -1], 30))
    found = between(rng.choice(60, 300, p=one / 60), rng.choice(60, 10_000, p=other / 60))
    assert found.is_strong and 0.2 < found.distance < 0.4, "a posterior mean of the true 0.4"


def test_a_tiny_group_that_lies_apart_by_chance_does_not_lead_the_verdict():
    even = np.linspace(0, 1, 1000)
    c = kw.compare({"a": even, "b": even, "c": even + 0.15, "d": [0.7, 0.8, 0.9]}, max_bins=2)
    assert "clearly distinct group, c, is 15% apart" in repr(c)
    assert f"The {c.distance:.0%} of d could be chance" in repr(c)
