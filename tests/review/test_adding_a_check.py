"""The example under "Add a check" runs as it is printed."""

import re

import numpy as np
import pytest

import knuth_widget as kw
from knuth_widget._diagnosis import checks, registry, table_checks


@pytest.fixture
def example(request):
    page = (request.config.rootpath / "docs/contributing.md").read_text(encoding="utf-8")
    code = re.search(r"## Add a check.*?```python\n(.*?)```", page, re.DOTALL)[1]
    assert "negative" not in registry.declared()
    before = len(table_checks.TABLE_CHECKS)
    exec(code, {})
    yield
    del table_checks.TABLE_CHECKS[before:], checks.DECLARED["negative"]


@pytest.mark.parametrize(("mean", "wrong"), [(0.5, -1), (4, -1), (40, -7), (4000, -3000)])
def test_it_finds_negative_counts_and_leaves_changes_alone(example, rng, mean, wrong):
    table = {"sold": rng.poisson(mean, 300), "change": rng.integers(-9, 10, 300)}
    table["sold"][[5, 80]] = wrong
    review = kw.review(table)
    found = [each for each in review.findings if each.code == "negative"]
    assert [(each.columns, each.suspect) for each in found] == [(("sold",), True)]
    assert found[0].message == "It has 2 negative counts. Check whether they are corrections."
    assert review.rows("sold", "negative").tolist() == [5, 80]
    assert np.count_nonzero(review.split()[1]["sold"] == wrong) == 2
