import knuth_widget as kw
from knuth_widget._lab.worker import accept_again


def test_what_was_accepted_for_a_column_that_has_gone_is_dropped():
    review = kw.review({"kg": [1.5, None, 2.5, 4.0]})
    accept_again(review, ["age:heaped", "kg:dropped"])
    assert [each.code for each in review.findings if each.accepted] == ["dropped"]
