import numpy as np
import pytest

import knuth_widget as kw
from tests.reference import codes


@pytest.mark.parametrize(("decimals", "severity"), [(1, "warning"), (2, "info")])
def test_rounding_is_graded_by_whether_it_shows(rng, decimals, severity):
    fit = kw.fit(np.round(rng.normal(size=1000), decimals))
    assert [(f.code, f.severity) for f in fit.diagnosis.findings] == [("rounded", severity)]
    assert fit.diagnosis.rounded


def test_a_few_distinct_round_values_are_no_comb():
    assert codes(kw.fit([0, 0.1, 1]), "warning") == ["too_few"]
