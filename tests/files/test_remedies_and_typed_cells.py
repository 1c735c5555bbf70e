"""What a reading offers its hosts: remedies as values, and the cells as they were typed."""

import pickle

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._files import Note, Remedy
from knuth_widget._review.open_table import open_table


def test_each_host_words_a_remedy_for_itself(read):
    reading = read("x,t\n1,01/02/2024\n2,03/04/2024\n")
    note = pickle.loads(pickle.dumps(reading.unreadable[1]))
    assert note.remedies == [Remedy("dates", "dmy"), Remedy("dates", "mdy")]
    assert note.endswith('pass dates="dmy" or dates="mdy"')
    assert reading.worded(Remedy.as_flag).unreadable[1].endswith("pass --dates dmy or --dates mdy")
    assert Remedy("missing", ["-x", "no go"]).as_flag() == "--missing=-x --missing 'no go'"
    assert Remedy("as_text").as_flag() == "--as-text NAME"


def test_a_refusal_keeps_its_remedies_on_the_way_up(tmp_path):
    (path := tmp_path / "t.csv").write_text("a;b\n1,234;x\n")
    with pytest.raises(ValueError, match=r"t\.csv: line 2") as caught:
        open_table(path)
    assert Note.of(caught.value).remedies == [Remedy("decimal", ","), Remedy("decimal", ".")]


def test_cells_are_given_as_typed(read):
    reading = read('Title\n\nkg,,who\n1.50,,"a\nb"\n\nNA,,Bo \n+2e1,,\n')
    assert (reading.place, reading.lines.tolist()) == ("line", [4, 7, 8])
    assert reading.typed(0, np.array([2, 0, 1, 0])) == ["+2e1", "1.50", "NA", "1.50"]
    assert reading.typed(1, np.arange(3)) == ["a\nb", "Bo ", ""]


@pytest.mark.parametrize("writer", ["to_csv", "to_excel", "to_parquet"])
def test_as_text_keeps_a_column_as_typed(tmp_path, writer):
    path = tmp_path / ("t.xlsx" if writer == "to_excel" else "t")
    frame = pd.DataFrame({"zip": pd.array([90210, None, 10001]), "kg": [1.5, 2.5, 3.5]})
    getattr(frame, writer)(path, index=False)
    zips = kw.read_table(path, as_text="zip")["zip"]
    assert zips.fillna("gap").tolist() == ["90210", "gap", "10001"]
    with pytest.raises(ValueError, match=r"no column 'zap' .* 'zip' and 'kg'"):
        kw.read_table(path, as_text=["zap"])


def test_a_failed_formula_is_missing_and_still_known(read, tmp_path):
    frame = pd.DataFrame({"x": [1.5, "#DIV/0!", 2.5], "n": [1, 2, 3]})
    frame.to_excel(tmp_path / "t.xlsx", index=False, engine="openpyxl")
    reading = read((tmp_path / "t.xlsx").read_bytes())
    assert (reading.frame["x"].count(), reading.typed(0, np.array([1]))) == (2, ["#DIV/0!"])


def test_json_lines_are_counted_as_lines(read):
    reading = read('{"x": 1.10}\n\n{"x": null}\n{"x": 2}\n')
    assert (reading.place, reading.lines.tolist()) == ("line", [1, 3, 4])
    assert reading.typed(0, np.arange(3)) == ["1.10", "", "2"]
