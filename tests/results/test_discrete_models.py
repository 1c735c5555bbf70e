import numpy as np
import pytest
from scipy import stats

import knuth_widget as kw

MODELS = [
    stats.poisson(3),
    stats.poisson(4, loc=-6),
    stats.hypergeom(40, 15, 12),
    stats.yulesimon(6),
    stats.rv_discrete(values=([0, 0.5, 2, 2.25, 4], [0.2] * 5)),
    *([stats.Binomial(n=9, p=0.4)] if hasattr(stats, "Binomial") else []),
]
POINTS = np.arange(-10, 200, 0.25)


@pytest.mark.parametrize("ends", [None, (-2, 4)])
@pytest.mark.parametrize("model", MODELS)
def test_each_point_is_expected_in_the_bin_that_would_count_it(model, ends, rng):
    points = POINTS if hasattr(model, "xk") else POINTS[::4]
    points = points if ends is None else points[(points >= ends[0]) & (points <= ends[1])]
    chances = model.pmf(points) / model.pmf(points).sum()
    fit = kw.fit(rng.choice(points, 900, p=chances), range=ends)
    for h in (fit.histogram("aligned"), fit.histogram(3), fit.histogram(edges=[-3, 1, 2, 5, 7])):
        right = 900 * np.histogram(points, h.edges, weights=chances)[0]
        np.testing.assert_allclose(h.expected(model), right, atol=1e-6)


def test_the_end_of_a_turn_is_counted_once(rng):
    h = kw.fit(rng.poisson(6, 500), period=6).histogram(edges=[0, 2, 4, 6])
    ks = np.arange(100)
    right = 500 * np.histogram(ks % 6, [0, 2, 4, 6], weights=stats.poisson.pmf(ks, 6))[0]
    np.testing.assert_allclose(h.expected(stats.poisson(6)), right)
