from itertools import combinations

import numpy as np
import pytest
from scipy.special import logsumexp

import knuth_widget as kw
from benchmarks.groups import DIFFERENT, SAME, search_of
from knuth_widget._stats.curves.variable import Cuts
from knuth_widget._stats.groups.difference import (
    SPARSE_MARGIN,
    STRONG,
    allowance_for_chance,
    standing,
)
from tests.groups import naive


def of(groups, **options):
    return kw.compare(dict(enumerate(groups)), **options)


@pytest.mark.parametrize("step", [None, 0.1])
@pytest.mark.parametrize("sizes", [(300, 400), (1, 700, 900), (300,) * 9])
def test_the_best_bins_and_the_factor_are_those_of_a_naive_loop(rng, sizes, step):
    groups = [rng.normal(0.3 * (i == 1), size=n) for i, n in enumerate(sizes)]
    groups = [np.round(each / step) * step for each in groups] if step else groups
    c, edges_for = of(groups, max_bins=30), naive.equal_edges(groups)
    apart, pooled = naive.curves(groups, edges_for, 30)
    assert c.bins == apart.argmax() + 1
    expected = naive.log_factor(apart, pooled)
    if len(groups) > 4:
        pairs = ([x, np.concatenate(groups[:i] + groups[i + 1 :])] for i, x in enumerate(groups))
        lone = [naive.log_factor(*naive.curves(pair, edges_for, 30)) for pair in pairs]
        expected = np.logaddexp(expected, logsumexp(lone) - np.log(len(lone))) - np.log(2)
    c.bins = 37
    assert c.log_bayes_factor == pytest.approx(expected)
    for x, h in zip(groups, c.histograms.values(), strict=True):
        np.testing.assert_array_equal(h.edges, edges_for(37))
        np.testing.assert_array_equal(h.counts, np.histogram(x, h.edges)[0])
        assert h.density @ np.diff(h.edges) == pytest.approx(1)


@pytest.mark.parametrize("shift", [0, -2], ids=["log", "symlog"])
def test_a_log_axis_has_the_edges_of_the_pooled_fit(rng, shift):
    groups = [rng.lognormal(mean, 2, 300) + shift for mean in (0, 1)]
    c = of(groups, scale="log", max_bins=20)
    fit = kw.fit(np.concatenate(groups), scale="log")
    apart, pooled = naive.curves(groups, lambda m: fit.histogram(m).edges, 20)
    assert c.bins == apart.argmax() + 1
    assert c.log_bayes_factor == pytest.approx(naive.log_factor(apart, pooled))


def test_variable_widths_sum_and_maximise_over_every_choice_of_edges(rng):
    groups = [rng.binomial(7, p, 80) for p in (0.3, 0.45, 0.5)]
    lattice = np.arange(np.min(groups), np.max(groups) + 2) - 0.5
    c, apart, pooled = of(groups, widths="variable"), [], []
    for m in range(1, len(lattice)):
        ways = [np.r_[lattice[0], it, lattice[-1]] for it in combinations(lattice[1:-1], m - 1)]
        counts = [[np.histogram(x, edges)[0] for x in groups] for edges in ways]
        pairs = list(zip(counts, ways, strict=True))
        joint = [sum(naive.score(each, edges) for each in own) for own, edges in pairs]
        apart.append(logsumexp(joint) - np.log(len(ways)))
        pooled.append(logsumexp([naive.score(sum(a), b) for a, b in pairs]) - np.log(len(ways)))
        c.bins = m
        np.testing.assert_allclose(c.histograms[0].edges, ways[np.argmax(joint)])
    cells = np.array([np.histogram(x, lattice)[0] for x in groups])
    np.testing.assert_allclose(Cuts(lattice, cells).log_posterior(len(apart)), apart, atol=1e-9)
    assert c.log_bayes_factor == pytest.approx(naive.log_factor(np.array(apart), np.array(pooled)))


def test_weights_are_repeats(rng):
    values = {key: np.arange(20.0) for key in "ab"}
    weights = {key: rng.integers(0, 30, 20) for key in "ab"}
    repeated = {key: np.repeat(values[key], weights[key]) for key in "ab"}
    for dither in (False, True):
        naive.assert_same(
            kw.compare(values, weights=weights, dither=dither), kw.compare(repeated, dither=dither)
        )


def test_each_groups_sampling_weights_add_up_to_its_effective_size(rng):
    groups, weights = list(rng.normal(size=(2, 900))), list(rng.lognormal(size=(2, 900)))
    kish = [w * w.sum() / (w @ w) for w in weights]
    c = of(groups, sampling_weights=dict(enumerate(weights)), max_bins=15)
    expected = naive.log_factor(*naive.curves(groups, naive.equal_edges(groups), 15, kish))
    assert c.log_bayes_factor == pytest.approx(expected)
    assert f"effective size {round(np.sum(kish))}" in repr(c)
    naive.assert_same(
        of(groups, sampling_weights=dict(enumerate(weights))),
        of(groups, sampling_weights={0: weights[0] * 1e9, 1: weights[1] / 7}),
    )


def test_dither_gives_each_group_its_own_noise_on_shared_edges(rng):
    x = np.round(rng.normal(size=2000))
    c = of([x, x], dither=True, bins=25)
    one, other = c.histograms.values()
    np.testing.assert_array_equal(one.edges, other.edges)
    assert one.counts.sum() == other.counts.sum() == 2000
    assert (one.counts != other.counts).any() and (one.counts[3:-3] > 0).all()
    np.testing.assert_array_equal(of([x, x], dither=True, bins=25).histograms[0].counts, one.counts)
    c.seed = 1
    assert (c.histograms[0].counts != one.counts).any()


@pytest.mark.parametrize("stored", [np.float32, lambda x: np.nextafter(x, 0)], ids=["f32", "noise"])
def test_how_rounded_values_are_stored_is_no_difference(rng, stored):
    one, other = (np.round(rng.uniform(0, 3, 5000), 1) for _ in range(2))
    assert of([one, stored(other)]).log_bayes_factor < 0


def test_groups_that_do_not_differ_are_seldom_said_to():
    runs = [(name, seed) for name in SAME for seed in range(7)]
    alarms = [run for run in runs if search_of(SAME[run[0]], run[1]).log_bayes_factor > STRONG]
    assert len(alarms) <= len(runs) / 100, alarms


@pytest.mark.parametrize("sizes", [(1,) * 12, (6, 6), (4, 4, 4)])
def test_the_allowance_is_near_the_mean_factor_of_shuffled_labels(rng, sizes):
    bins, edges, factors = np.repeat(np.arange(6), 2), np.arange(7.0), []
    for _ in range(1000):
        groups = np.split(rng.permutation(bins), np.cumsum(sizes)[:-1])
        factors.append(sum(naive.score(np.bincount(x, minlength=6), edges) for x in groups))
    mean = logsumexp(factors) - np.log(1000) - naive.score(np.full(6, 2), edges)
    (found,) = allowance_for_chance(np.full(6, 2), np.array(sizes), np.array([6]))
    assert mean > 1 and found - np.log(SPARSE_MARGIN) == pytest.approx(mean, abs=0.3)


def test_one_odd_group_among_many_is_seen():
    case = DIFFERENT["Shift of 0.5σ in one of 16 groups"]
    assert all(search_of(case, seed).log_bayes_factor > STRONG for seed in range(10))


def test_half_a_sigma_is_nearly_always_seen():
    case = DIFFERENT["Shift of 0.5σ"]
    assert sum(search_of(case, seed).log_bayes_factor > STRONG for seed in range(100)) >= 95


def test_the_marks_fall_on_the_bins_that_differ_and_say_which_way():
    counts = np.full((3, 10), 400)
    counts[1, [2, 7]] = 600, 200
    found = standing(counts, np.array([10]))
    assert np.flatnonzero(found.any(axis=0)).tolist() == [2, 7]
    assert found[1, [2, 7]].tolist() == [1, -1]


def test_bins_with_equal_shares_are_seldom_marked(rng):
    shares = np.geomspace(1, 1e-4, 30) / np.geomspace(1, 1e-4, 30).sum()
    draws = (rng.multinomial([40, 500, 9000], shares) for _ in range(400))
    assert sum(standing(each, np.array([30])).any() for each in draws) <= 20


@pytest.mark.parametrize("levels", [[False, True], [0.5, 3], [1, 2, 3, 4, 5], [1, 2, 3, 10, 11]])
def test_a_difference_between_the_two_highest_levels_is_seen(levels):
    others = [100] * (len(levels) - 2)
    c = of([np.repeat(levels, [*others, *last]) for last in ([50, 150], [150, 50])])
    assert c.log_bayes_factor > 20
    assert c.histograms[0].counts[-1] == 150
    edges = c.histograms[0].edges
    assert (edges[-2] + edges[-1]) / 2 == levels[-1]


def test_constant_groups_and_one_bin_give_no_evidence():
    assert of([[3, 3], [3, 3, 3]]).log_bayes_factor == 0
    assert of([[1, 2], [8, 9]], max_bins=1).log_bayes_factor == 0
