import gzip
import random
import sys

import pytest

from knuth_widget._files import ReadOptions, read_table


def test_gzip_is_unpacked(table):
    assert table(gzip.compress(b"x\n1\n2\n"), name="data.csv.gz") == {"x": [1, 2]}


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (b"", "a.csv", "empty"),
        (b"\xef\xbb\xbf \n", "a.csv", "empty"),
        (b"a,b\n", "a.csv", "no data rows"),
        (b",,\n,,\n", "a.csv", "no data rows"),
        (random.Random(0).randbytes(5000), "a.csv", "binary"),
        (gzip.compress(b"x\n1\n")[:-6], "a.csv.gz", "damaged"),
        (b"PK\x03\x04 cut short", "a.xlsx", "not readable as xlsx"),
        (b"PAR1\x15 cut short", "a.parquet", "not readable as Parquet"),
        (b"\xd0\xcf\x11\xe0", "a.xls", "not readable as xls"),
        (b"<!DOCTYPE html><p>Not found", "a.csv", "HTML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_table_is_refused(refusal, content, name, cause):
    assert cause in refusal(content, name=name)


def test_paths_that_are_not_files_are_refused(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(IsADirectoryError, match="directory"):
        read_table(tmp_path)
    with pytest.raises(OSError, match="only local files"):
        read_table((tmp_path / "data.csv").as_uri())


@pytest.mark.parametrize(("module", "extra"), [("pyarrow", "parquet"), ("openpyxl", "xlsx")])
def test_a_missing_library_names_its_extra(read, monkeypatch, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ImportError, match=f'"{extra}" extra'):
        read(b"content", name=f"data.{extra}")


@pytest.mark.parametrize(
    ("option", "value"),
    [("encoding", "x"), ("delimiter", "::"), ("decimal", ";"), ("header", -1), ("dates", "ymd")],
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises(ValueError, match=option):
        ReadOptions(**{option: value})
