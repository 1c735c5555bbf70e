import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._results import table_review
from tests.widgets.state import state_size


@pytest.fixture
def table(rng):
    x = rng.normal(50, 10, 600)
    return pd.DataFrame(
        {
            "clean": x,
            "fine": x.round(2),
            "padded": np.where(np.arange(600) < 12, -999, x),
            "town": "Ely",
            "weight": [*map(str, x[3:].round(1)), "12 kg", "<5", "<5"],
            "empty": np.nan,
            "flag": True,
            "lists": [[1]] * 600,
        }
    )


def test_columns_come_worst_first(table):
    frame = kw.review(table).to_frame()
    assert frame.severity.to_dict() == {"padded": "warning", "fine": "info", "clean": "ok"}
    assert list(frame.index) == ["padded", "fine", "clean"]
    assert frame.loc["fine", ["n", "best", "resolution", "findings"]].tolist() == [
        600,
        kw.fit(table.fine).best,
        0.01,
        "rounded",
    ]


def test_skipped_columns_have_their_reasons(table):
    skipped = {each["name"]: each for each in kw.review(table)._sheet["skipped"]}
    assert [name for name, each in skipped.items() if each["is_warning"]] == ["weight", "empty"]
    assert "spoilt by '<5' (2 times) and '12 kg'" in skipped["weight"]["reason"]
    assert skipped["town"]["reason"] == "It is text."
    assert "600 missing" in skipped["empty"]["reason"]
    assert "nested" in skipped["lists"]["reason"]


def test_an_unforeseen_fault_in_one_column_spares_the_rest(table, monkeypatch):
    real = table_review.summarise
    monkeypatch.setattr(table_review, "summarise", lambda i, *rest: real(i, *rest) if i else 1 / i)
    review = kw.review(table)
    assert list(review.to_frame().index) == ["padded", "fine"]
    assert "ZeroDivisionError" in review._sheet["skipped"][0]["reason"]


def test_duplicate_and_odd_names_open_the_right_column(rng):
    names = ["a", "a", 3, ("b", 1), None]
    table = pd.DataFrame(
        rng.random((200, 5)) + np.arange(5),
        columns=pd.Index(names, dtype=object, tupleize_cols=False),
    )
    review = kw.review(table)
    assert list(review.to_frame().index) == names
    table.iloc[:, :] = 0.0
    for row in range(5):
        review.set_state({"_selected": row})
        assert (review._loaded, int(review._scene["raw"]["tables"]["lo"])) == (row, row)


def test_a_file_is_read_with_its_options(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("a;b\n1,250;x\n2,500;y\n4,750;z\n")
    assert kw.review(path, decimal=",").to_frame().resolution.tolist() == [0.25]
    with pytest.raises(TypeError, match="no path was given"):
        kw.review({"a": [1]}, decimal=",")
    with pytest.raises(TypeError, match="use KnuthWidget"):
        kw.review([1, 2])


def test_a_table_with_nothing_to_bin_is_an_empty_review():
    review = kw.review(pd.DataFrame({"a": ["x"]}))
    assert review.to_frame().empty and "1 skipped" in review.to_html()


def test_five_hundred_columns_keep_the_state_small(rng):
    review = kw.review(pd.DataFrame(rng.normal(size=(300, 500)).round(1)))
    review._selected = 499
    assert state_size(review) < 2_000_000


def test_a_flag_is_drawn_as_two_bars():
    (row,) = kw.review({"flag": [0] * 900 + [1] * 100})._sheet["rows"]
    assert list(row["spark"]) == [255, 29]


def test_text_that_is_mostly_numbers_shows_the_rest_without_a_warning():
    (skipped,) = kw.review({"cost": [1.5] * 75 + ["$-"] * 25})._sheet["skipped"]
    assert "'$-' (25 times)" in skipped["reason"] and not skipped["is_warning"]
