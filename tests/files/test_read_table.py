import io
import sys
import time
import warnings

import pytest

from knuth_widget import _progress
from knuth_widget._files.meter import Meter
from knuth_widget._results.table_reading import read_table


def test_a_clean_file_is_read_in_silence(tmp_path):
    (tmp_path / "a.csv").write_text("x;y\n1,5;-999\n2,5;3\n")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        frame = read_table(tmp_path / "a.csv", missing=-999)
    assert frame.sum().to_dict() == {"x": 4, "y": 3}
    assert frame.attrs["notes"] == []


def test_notes_come_as_one_warning_and_stay_with_the_frame(tmp_path):
    (tmp_path / "a.csv").write_text("Survey\n\nx,t\n1,01/02/2024\n2,03/04/2024\n")
    with pytest.warns(UserWarning, match="a.csv: Skipped line 1") as caught:
        skipped, left = read_table(tmp_path / "a.csv").attrs["notes"]
    assert [each.filename for each in caught] == [__file__]
    assert skipped in str(caught[0].message)
    assert left.startswith("'t' was left as text") and 'dates="dmy"' in left


def test_progress_shows_while_a_library_is_busy(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    with Meter("Reading a.xlsx") as meter:
        meter.reach(0.5, 0.2, 0.6)
        for _ in range(1000):
            if "40%" not in terminal.getvalue():
                time.sleep(0.01)
    assert "Reading a.xlsx [########            ]  40%" in terminal.getvalue()
    assert terminal.getvalue().endswith(" \r")
