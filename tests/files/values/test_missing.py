import numpy as np
import pandas as pd
import pytest

from knuth_widget._files import ReadOptions


@pytest.mark.parametrize("rows", [1, 1500])
@pytest.mark.parametrize("mark", ["#DIV/0!", "#VALUE!", "#REF!", "#WERT!", ":", "***", "*****"])
def test_failed_formulas_and_placeholders_are_missing(table, mark, rows):
    found = table("a,b\n" + "1,2\n" * rows + f"{mark},3\n4,{mark}\n")
    assert (found["a"][-3:], found["b"][-3:]) == ([1, None, 4], [2, 3, None])


def test_stars_of_significance_are_text(table):
    assert table("p,stars\n0.04,*\n0.0001,***\n")["stars"] == ["*", "***"]


@pytest.mark.parametrize(
    "missing", [["-999", "refused"], (-999, "refused"), ["-999.0", " refused"]]
)
def test_marks_add_to_the_usual_ones(table, missing):
    text = "a;b\nrefused;refused\n-999;1,5\n3;-999,0\nNA;2,5\n"
    assert table(text, missing=missing) == {"a": [None, None, 3, None], "b": [None, 1.5, None, 2.5]}


def test_one_mark_is_not_taken_letter_by_letter(table):
    assert table("a\n9\n99\n1\n", missing="99") == {"a": [9, None, 1]}


def test_marks_apply_to_stored_values(table):
    frame = pd.DataFrame(
        {
            "i": [2**53 + 1, -999],
            "f": np.array([1.5, -99.9], "float32"),
            "t": pd.to_datetime(["2024-01-31", "1900-01-01"]),
            "s": ["a", "none given"],
        }
    )
    found = table(frame.to_parquet(), missing=[-999, "-99.9", "1900-01-01", "none given"])
    assert found == {name: [frame[name][0], None] for name in frame}


@pytest.mark.parametrize("missing", [{"a": 1}, [None], b"x"])
def test_what_is_not_a_mark_is_refused(missing):
    with pytest.raises(ValueError, match="missing must be"):
        ReadOptions(missing=missing)


@pytest.mark.parametrize("mark", ["#DIV/0!", "#N/A", "#VALUE!"])
def test_a_mark_below_a_lone_name_is_not_the_name(table, mark):
    assert table(f"mass\n{mark}\n1.5\n2.5\n3.5\n") == {"mass": [None, 1.5, 2.5, 3.5]}
