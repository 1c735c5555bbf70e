import gzip

import pandas as pd
import pytest

from knuth_widget._files import read_as_written, read_table
from knuth_widget._files.text import data_lines


@pytest.fixture
def written(tmp_path):
    def written(content):
        (tmp_path / "saved").write_bytes(content)
        return read_as_written(tmp_path / "saved")

    return written


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_no_cell_is_changed(written, read, encoding):
    text = (
        "Survey\r\n\r\ncode; mass ;remark\r\n007;1,50;é \r\n\r\n# a pause\r\n"
        '008;NA;"a;\r\n \r\n# b\n""c"""\r\n009; 2,0\r\nTotal;3,5;\r\n'
    )
    content = gzip.compress(text.encode(encoding))
    found = written(content)
    assert found.header == ["code", " mass ", "remark"]
    assert found.rows == [
        ["007", "1,50", "é "],
        ["008", "NA", 'a;\r\n \r\n# b\n"c"'],
        ["009", " 2,0", ""],
    ]
    assert (found.delimiter, found.encoding) == (";", encoding)
    assert read(content).frame["code"].tolist() == [7, 8, 9]
    assert read(content).lines.tolist() == [4, 7, 11]


@pytest.mark.parametrize(
    ("text", "header", "rows"),
    [
        (b"1.50  2\n3.50  4\n", None, [["1.50", "2"], ["3.50", "4"]]),
        (b"x\n1,5\n2\n", ["x"], [["1,5"], ["2"]]),
        (b'"a" "b"\n"1" 5 6\n"2" 7 8\n', ["", "a", "b"], [["1", "5", "6"], ["2", "7", "8"]]),
    ],
)
def test_the_names_line_up_with_the_cells(written, text, header, rows):
    assert (written(text).header, written(text).rows) == (header, rows)


def test_formats_that_declare_types_have_no_written_cells(written):
    assert written(pd.DataFrame({"x": [1, 2]}).to_parquet()) is None
    assert written(pd.DataFrame({"x": [1]}).to_parquet()) is None


@pytest.mark.parametrize("threads", [1, 2])
def test_a_review_keeps_a_few_long_rows(tmp_path, monkeypatch, threads):
    monkeypatch.setattr(data_lines, "thread_count", lambda _: threads)
    rows = ["Ann,1.5,10"] * 5 + ["Lee, Bo,2.5,158"] + ["Cy,3.5,30"] * 4
    (path := tmp_path / "t.csv").write_text("\n".join(["who,x,n", *rows]))
    reading = read_table(path, keeps_long_rows=True)
    assert reading.uneven_rows == {5: 4} and len(reading.notes) == 1
    assert reading.frame["n"].tolist() == [10] * 5 + ["2.5, 158"] + [30] * 4
    assert read_as_written(path).rows == [row.split(",") for row in rows]
    with pytest.raises(ValueError, match="line 7"):
        read_table(path)


@pytest.mark.parametrize("suffix", [".xlsx", ".json"])
def test_stored_cells_are_given_as_text(tmp_path, suffix):
    frame = pd.DataFrame(
        {"id": ["001", "002", "003"], "land": ["NA", "FR", None], "x": [1.5, 2, 3]}
    )
    path = tmp_path / f"t{suffix}"
    frame.to_json(path, orient="records") if suffix == ".json" else frame.to_excel(
        path, index=False
    )
    written = read_as_written(path)
    assert written.header == ["id", "land", "x"]
    assert written.rows == [["001", "NA", "1.5"], ["002", "FR", "2"], ["003", "", "3"]]
