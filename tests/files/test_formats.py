import gzip
import random
import sys

import pytest

from knuth_widget._files import ReadOptions, read_table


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
        (b'<?xml version="1.0"?><rows/>', "a.csv", "XML"),
        (b"<rows>\n<row>1</row></rows>", "a.csv", "XML"),
        (gzip.compress(b"X\n\0\0\0\3"), "a.rds", "R data"),
        (b"SQLite format 3\0", "a.db", "SQLite"),
        (b"%PDF-1.7\n1 0 obj\n", "a.csv", "PDF"),
        (b"\x89HDF\r\n\x1a\n", "a.h5", "HDF5"),
        (b"\x93NUMPY\1\0", "a.npy", "NumPy"),
        (b"\x28\xb5\x2f\xfd", "a.csv.zst", "Zstandard"),
        (b"a.csv".ljust(257, b"\0") + b"ustar\0", "a.tar", "tar archive"),
        (b"1,2\n3,4\n", "a.sas7bdat", "not readable as SAS"),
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
    [("encoding", "x"), ("delimiter", "::"), ("decimal", ";"), ("header", -1), ("dates", "ydm")],
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises(ValueError, match=option):
        ReadOptions(**{option: value})


@pytest.mark.parametrize("name", ["PAR1", "ORC", "CDF", "BZh9", "Obj", "X", "ARROW1", "<id>"])
def test_a_name_that_starts_like_a_signature_is_a_name(table, name):
    assert table(f"{name}\n1\n2\n") == {name: [1, 2]}
