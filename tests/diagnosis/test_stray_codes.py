import numpy as np
import pytest

import knuth_widget as kw
from tests.diagnosis.seen import remedy, suspects
from tests.reference import codes


@pytest.mark.parametrize(
    ("levels", "code", "times"), [((0, 1), 9, 7), ((1, 2, 3, 4, 5), 99, 1), ((1, 2, 3), -9, 40)]
)
def test_a_code_among_levels_is_suspect_and_leaves_the_kind(rng, levels, code, times):
    x = rng.choice(levels, 3000)
    fit = kw.fit(np.r_[x, [code] * times])
    assert (codes(fit), suspects(fit)) == (["point_mass"], ["point_mass"])
    assert fit.diagnosis.kind == kw.fit(x).diagnosis.kind
    assert fit.diagnosis.rows("point_mass").tolist() == list(range(3000, 3000 + times))
    assert remedy(fit, "point_mass") == {"exclude": [code]}


def test_a_lone_stray_that_looks_like_no_code_is_an_outlier(rng):
    fit = kw.fit(np.r_[53, rng.integers(1, 6, 1000)])
    assert suspects(fit) == ["outliers"]
    assert fit.diagnosis.rows("outliers").tolist() == [0]


def test_a_rare_last_level_is_no_stray(rng):
    assert suspects(kw.fit(np.r_[3, rng.integers(1, 3, 1000)])) == []
