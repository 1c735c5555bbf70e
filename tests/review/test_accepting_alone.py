"""A finding that is accepted by its own handle covers that fault, and nothing new."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._review.running import accepting


def masses(*planted, name="mass"):
    values = np.random.default_rng(0).normal(70, 9, 600).round(1)
    values[5 : 5 + 7 * len(planted) : 7] = planted
    return pd.DataFrame({name: values})


def suspects(review):
    return [each.code for each in review.findings if each.suspect and not each.accepted]


def own_handles(review):
    result = review._result
    return [result.handles(each)[0] for each in result.suspects]


@pytest.mark.parametrize("name", ["mass", "a:gap[1]", "two\nlines", 3])
def test_the_same_fault_stays_accepted_whatever_the_name(name):
    handles = own_handles(kw.review(masses(400, name=name)))
    assert handles == [f"{name}:outliers[400; 1 row]"]
    assert suspects(kw.review(masses(400, name=name).iloc[:-50], ignore=handles)) == []


def test_new_and_far_worse_values_are_not_covered():
    handles = own_handles(kw.review(masses(400)))
    assert suspects(kw.review(masses(400, 52_000), ignore=handles)) == ["outliers"]
    assert suspects(kw.review(masses(400, 52_000), ignore="mass:outliers")) == []


def test_the_same_code_is_covered_until_it_spreads():
    handles = own_handles(kw.review(masses(*[-999] * 12)))
    assert suspects(kw.review(masses(*[-999] * 14), ignore=handles)) == []
    assert suspects(kw.review(masses(*[-999] * 80), ignore=handles)) == ["point_mass"]


def test_another_finding_of_the_same_column_and_code_stays_suspect():
    table = pd.DataFrame({"id": ["a", "b", "b", None, "c"], "x": [3.5, 1.25, 2.0, 4.5, 2.75]})
    review = kw.review(table, key="id")
    first, second = own_handles(review)
    assert own_handles(kw.review(table, key="id", ignore=first)) == [second]
    assert accepting(review._result, [first, second]).suspects == []
