import numpy as np
import pytest

from knuth_widget._stats import counting
from knuth_widget._stats.samples import running_total
from knuth_widget._stats.samples.running_total import RunningTotal, tally_sorted


@pytest.mark.parametrize("many", [1, 10**6])
@pytest.mark.parametrize("levels", [1, 30, 900, 10**4, 10**12])
def test_the_compact_tally_equals_numpys(rng, monkeypatch, many, levels):
    monkeypatch.setattr(running_total, "MANY_DISTINCT", many)
    for module in (counting, running_total):
        monkeypatch.setattr(module, "BLOCK", 16)
    x = np.sort(rng.integers(levels, size=1000)).astype(float)
    values, firsts, which, counts = np.unique(x, True, True, True)
    found = tally_sorted(x)
    np.testing.assert_array_equal(found, (values, counts))
    total = RunningTotal(found[1])
    np.testing.assert_array_equal(total[np.arange(len(values) + 1)], [*firsts, 1000])
    np.testing.assert_array_equal(total.position(np.arange(1000)), which)
    assert (total[len(values)], total.position(999)) == (1000, len(values) - 1)
