import numpy as np
import pytest

import knuth_widget as kw
from tests.reference import codes, message


def test_ties_are_seen_through_a_nominal_grid(rng):
    fit = kw.fit(np.round(np.log(1.0 + rng.poisson(30, 2000)), 6))
    assert codes(fit, "warning") == ["ties"]


def test_accidental_ties_of_float32_are_not_reported(rng):
    assert codes(kw.fit(rng.uniform(100, 101, 100_000).astype(np.float32))) == []


@pytest.mark.parametrize("decimals", [0, 9])
def test_survey_weights_passed_as_frequencies_point_to_the_right_option(rng, decimals):
    x, weights = rng.normal(50, 10, 1000).round(decimals), rng.integers(500, 3000, 1000)
    fit = kw.fit(x, weights=weights, max_bins=60)
    assert "sampling_weights=" in message(fit, "ties")
    assert "duplicated" not in repr(fit.diagnosis)


def test_a_table_of_frequencies_is_not_taken_for_a_survey(rng):
    values, counts = np.unique(rng.normal(50, 10, 100_000).round(), return_counts=True)
    assert "ties" not in codes(kw.fit(values, weights=counts))
