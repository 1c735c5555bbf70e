"""What the review widget shows of a file, and what it writes beside it."""

import json

import pandas as pd
import pytest

import knuth_widget as kw


@pytest.fixture
def file(tmp_path, monkeypatch):
    """Its rows are neither at their own numbers nor one line each, and hold codes."""
    rows = [f"{i:05},{5 + i * 37 % 101 / 10:.2f},ok" for i in range(100)]
    rows[3], rows[40], rows[70] = '00003,7.50,"two\nlines"', "00040,error,ok", "00070,900.00,ok"
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("A title\n\nzip,kg,note\n" + "\n".join(rows) + "\n")
    return tmp_path / "t.csv"


def rows_sent(review, **request):
    sent = []
    review.send = sent.append
    review._handle_custom_msg({"request": "r", **request}, [])
    (page,) = sent
    return [
        [at, *line, *row[:2]]
        for at, line, row in zip(page["positions"], page["index"], page["cells"], strict=True)
    ]


def test_rows_are_as_typed_and_on_the_lines_that_the_faults_give(file):
    review = kw.review(file)
    assert review.faults()[["row", "line", "value"]].values.tolist() == [
        [40, 45, "error"],
        [70, 75, "900.00"],
    ]
    found = {each["code"]: each for each in review._overview["findings"]}
    assert rows_sent(review, rows=found["unreadable"]["rows"]) == [[40, "45", "error", "00040"]]
    review._selected = 0
    assert "dropped" not in [each["code"] for each in review._scene["findings"]]
    in_explorer = {"rows": found["outliers"]["in_explorer"], "revision": review._scene["revision"]}
    assert rows_sent(review, **in_explorer) == [[70, "75", "900.00", "00070"]]


@pytest.mark.parametrize("method", ["to_json", "to_html", "faults"])
def test_nothing_is_written_over_the_file_or_its_reference(file, tmp_path, monkeypatch, method):
    pd.DataFrame({"kg": [5.5, 7, 9]}).to_json("old.json", orient="records")
    (tmp_path / "link.csv").symlink_to(file)
    review, before = kw.review("t.csv", against="old.json"), file.read_bytes()
    monkeypatch.chdir(tmp_path.parent)
    for path in (file, tmp_path / "link.csv", tmp_path / "old.json"):
        with pytest.raises(ValueError, match=r"overwrite|End it in"):
            getattr(review, method)(path)
    assert file.read_bytes() == before


def test_the_report_that_was_the_reference_can_be_brought_up_to_date(file):
    kw.review({"kg": [5.5, 7, 9]}).to_json("last.json")
    kw.review(file, against="last.json").to_json("last.json")
    assert json.loads(file.with_name("last.json").read_text())["rows"] == 100


def test_a_delivery_is_recorded_if_it_passes_or_has_a_reason(file):
    with pytest.raises(ValueError, match="no history"):
        kw.review(file).record("why")
    review = kw.review(file, history="feed")
    with pytest.raises(kw.ReviewError):
        review.record()
    assert not file.with_name("feed").exists()
    review.set_state({"_accepted": [each["handles"][0] for each in review._overview["findings"]]})
    assert review.record() == review.record("both are known")
    assert json.loads(review.record().read_text())["reason"] == "both are known"
