"""A column's unit changes no verdict."""

import numpy as np
import pytest

import knuth_widget as kw
from benchmarks import diagnosis as simulation
from knuth_widget._diagnosis.diagnose import find_faults
from tests.diagnosis.test_suspicion import BENIGN, SUSPECT
from tests.diagnosis.values.test_plain_faults import PLAIN

# Shares, dates and codes have no unit.
NO_UNIT = {"full marks", "dates as numbers", "a constant", "a cap at 100"}
COLUMNS = {
    **{name: draw for name, (_, draw) in (BENIGN | SUSPECT).items() if name not in NO_UNIT},
    **{name: lambda r, draw=draw: np.concatenate(draw(r)) for name, draw in PLAIN.items()},
    **{
        name: lambda r, name=name: simulation.RECORDED[name](r, 2000)
        for name in ("two precisions", "recalled weights", "a menu's prices", "pack sizes", "rain")
    },
}


def verdict(x):
    """The code of each suspect finding, and how many rows it names."""
    seen = find_faults(kw.fit(x, max_bins=2)._analysis).seen
    inside = [[np.count_nonzero((a <= x) & (x <= b)) for a, b in each.places] for each in seen]
    return sorted((each.code, sum(n)) for each, n in zip(seen, inside, strict=True) if each.suspect)


@pytest.mark.parametrize("name", COLUMNS)
def test_a_unit_changes_no_verdict(rng, name):
    x = np.asarray(COLUMNS[name](rng), dtype=float)
    factors = (1e-3, 100, 1e6, 2.54, 1 / 60)
    assert {each: verdict(x * each) for each in factors} == dict.fromkeys(factors, verdict(x))
