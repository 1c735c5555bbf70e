from itertools import combinations

import numpy as np
import pytest
from scipy.special import logsumexp

import knuth_widget as kw
from knuth_widget._stats.groups.standing import standing
from tests.groups import naive


def of(groups, **options):
    return kw.compare(dict(enumerate(groups)), **options)


@pytest.mark.parametrize("step", [None, 0.1])
@pytest.mark.parametrize("sizes", [(300, 400), (1, 700, 900), (300,) * 9])
def test_the_best_bins_are_those_of_a_naive_loop(rng, sizes, step):
    groups = [rng.normal(0.3 * (i == 1), size=n) for i, n in enumerate(sizes)]
    groups = [np.round(each / step) * step for each in groups] if step else groups
    c, edges_for = of(groups, max_bins=30), naive.equal_edges(groups)
    apart = naive.curve(groups, edges_for, 30)
    assert c._search.best == apart.argmax() + 1 and (step or c.bins == c._search.best)
    np.testing.assert_allclose(c._search.log_posterior, apart, atol=1e-7)
    c.bins = 37
    for x, h in zip(groups, c.histograms.values(), strict=True):
        np.testing.assert_array_equal(h.edges, edges_for(37))
        np.testing.assert_array_equal(h.counts, np.histogram(x, h.edges)[0])
        assert h.density @ np.diff(h.edges) == pytest.approx(1)


@pytest.mark.parametrize("shift", [0, -2], ids=["log", "symlog"])
def test_a_log_axis_has_the_edges_of_the_pooled_fit(rng, shift):
    groups = [rng.lognormal(mean, 2, 300) + shift for mean in (0, 1)]
    c = of(groups, scale="log", max_bins=20)
    fit = kw.fit(np.concatenate(groups), scale="log")
    apart = naive.curve(groups, lambda m: fit.histogram(m).edges, 20)
    assert c.bins == apart.argmax() + 1
    np.testing.assert_allclose(c._search.log_posterior, apart, atol=1e-7)


def test_variable_widths_sum_and_maximise_over_every_choice_of_edges(rng):
    groups = [rng.binomial(7, p, 80) for p in (0.3, 0.45, 0.5)]
    lattice = np.arange(np.min(groups), np.max(groups) + 2) - 0.5
    c, apart = of(groups, widths="variable"), []
    for m in range(1, len(lattice)):
        ways = [np.r_[lattice[0], it, lattice[-1]] for it in combinations(lattice[1:-1], m - 1)]
        counts = [[np.histogram(x, edges)[0] for x in groups] for edges in ways]
        pairs = list(zip(counts, ways, strict=True))
        joint = [sum(naive.score(each, edges) for each in own) for own, edges in pairs]
        apart.append(logsumexp(joint) - np.log(len(ways)))
        c.bins = m
        np.testing.assert_allclose(c.histograms[0].edges, ways[np.argmax(joint)])
    np.testing.assert_allclose(c._search.curve.up_to(len(apart)), apart, atol=1e-9)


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
    expected = naive.curve(groups, naive.equal_edges(groups), 15, kish)
    np.testing.assert_allclose(c._search.log_posterior, expected, atol=1e-7)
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
