import pandas as pd

import knuth_widget as kw


def test_copied_rows_are_suspect_once_and_not_in_each_column(rng):
    table = pd.DataFrame(rng.normal(size=(500, 3)))
    review = kw.review(pd.concat([table, table[:100]]))
    assert review.rows(None, "duplicates").tolist() == list(range(500, 600))
    assert "entered twice" in repr(review)
    assert not review.to_frame().suspect.any()


def test_rows_of_flags_repeat_by_chance(rng):
    text = " ".join(repr(kw.review(pd.DataFrame(rng.integers(0, 2, (500, 3))))).split())
    assert "to be chance" in text and "entered twice" not in text
