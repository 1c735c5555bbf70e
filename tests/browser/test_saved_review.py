"""What is accepted, filtered or opened in a review is what the reviewer meant, in a page too."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import press


@pytest.fixture
def table(rng):
    far = [900, *rng.random(299)]
    kg = [*rng.normal(70, 9, 298).round(1), "error", "error"]
    visits = np.insert(rng.poisson(9, 299), 99, 700)
    return pd.DataFrame({"clean": rng.normal(size=300), "far": far, "kg": kg, "visits": visits})


def test_each_column_opens_its_own_histogram_whatever_was_accepted(show, table):
    review = kw.review(table)
    findings = review._overview["findings"]
    first = review._overview["rows"][0]["findings"]
    review.set_state({"_accepted": [findings[each]["handles"][0] for each in first]})
    root = show(review)
    for name in table:
        root.get_by_role("button", name=name, exact=True).click()
        expect(root.get_by_role("img", name=f"of {name} with").last).to_be_visible()
        expect(root.locator(".kw-header strong")).to_have_text(name)
        expect(root.locator(".kw-opened", has_text="missing")).to_have_count(0)


def test_a_filter_keeps_the_sentences_of_the_columns_that_it_keeps(show, table):
    root = show(kw.review(table))
    subjects = root.locator(".kw-things .kw-sentence:visible strong")
    for typed, kept in (("count", ["visits"]), ("measurement out", ["far"]), ("unread", ["kg"])):
        root.get_by_role("searchbox").fill(typed)
        expect(root.locator("tbody th")).to_have_text(kept)
        expect(subjects).to_have_text(kept)


def test_accept_takes_one_finding_and_not_its_like_in_the_same_column(show, rng):
    ages = np.r_[rng.normal(35, 12, 2000).round().clip(min=18), [-999] * 40]
    table = {"age": rng.permutation(ages)}
    root = show(kw.review(table))
    expect(root).to_contain_text("2 things to look at")
    press(root.locator(".kw-things .kw-sentence", has_text="value -999"), "Accept")
    expect(root).to_contain_text("1 thing to look at")
    argument = root.locator(".kw-ignore code").inner_text()
    with pytest.raises(kw.ReviewError, match="18") as failure:
        eval(f"kw.review(table, {argument})").check()
    assert len(failure.value.findings) == 1
    root.get_by_role("button", name="age", exact=True).click()
    expect(root.locator(".kw-opened .kw-badge.kw-warning")).to_have_count(1)


def test_an_opened_column_says_why_a_finding_is_not_suspect(show, table):
    earlier = table[["far"]].assign(far=table.far[::-1].to_numpy() * 1.001)
    root = show(kw.review(table[["far"]], against=earlier))
    root.get_by_role("button", name="far", exact=True).click()
    expect(root.locator(".kw-notes")).to_contain_text("had this too")
    expect(root.locator(".kw-badge.kw-warning")).to_have_count(0)
