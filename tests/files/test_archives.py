import bz2
import gzip
import io
import lzma
import zipfile

import pandas as pd
import pytest

from knuth_widget._files import limits, sheet_names

CSV = b"x\n1\n2\n"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a/b.csv": data})]


@pytest.mark.parametrize("pack", PACKERS)
def test_any_table_may_be_packed(table, refusal, pack):
    assert table(pack(CSV)) == {"x": [1, 2]}
    assert table(pack(pd.DataFrame({"x": [1, 2]}).to_parquet())) == {"x": [1, 2]}
    assert "damaged" in refusal(pack(CSV)[:-6])


def test_paperwork_in_a_zip_is_passed_over(read):
    reading = read(zipped({"README.txt": "Hello", "__MACOSX/._a.csv": "\0", "a.csv": CSV}))
    assert reading.frame["x"].tolist() == [1, 2]
    assert reading.notes == ("Read 'a.csv' from the zip, and not 'README.txt'.",)


def test_one_of_several_tables_has_to_be_named(table, refusal):
    data = zipped({"a.csv": CSV, "more/b.csv": "y\n3\n"})
    assert "'a.csv' and 'more/b.csv'; for one, pass sheet=\"a.csv\"" in refusal(data)
    assert table(data, sheet="b.csv") == {"y": [3]}


@pytest.mark.parametrize("pack", [bytes, *PACKERS])
def test_a_file_too_large_names_itself_and_the_dask_route(refusal, monkeypatch, pack):
    monkeypatch.setattr(limits, "MOST_BYTES", 10**5)
    message = refusal(pack(b"1,2\n" * 10**5), name="big.csv.gz")
    assert "big.csv.gz' holds over" in message
    assert "dask.dataframe.read_csv(" in message


def test_running_out_of_memory_gets_the_same_advice(refusal, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(gzip.GzipFile, "read", exhausted)
    assert "does not fit in the memory that is free. Unpack it" in refusal(
        gzip.compress(CSV), name="a.gz"
    )


@pytest.mark.parametrize("line", ["{}", "[{}]"])
@pytest.mark.parametrize("mark", [", ", ","])
def test_too_many_columns_are_refused(refusal, line, mark):
    message = refusal((line.format(mark.join(["1"] * 100_000)) + "\n") * 2)
    assert "data.csv' has over 50,000 columns" in message
    assert "usecols" in message


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_every_stream_is_read_and_a_damaged_one_is_refused(table, refusal, module):
    first, second = module.compress(CSV), module.compress(b"3\n4\n")
    assert table(first + bytes(4) + second + bytes(8)) == {"x": [1, 2, 3, 4]}
    for at in (0, 1, len(second) // 2):
        damaged = second[:at] + bytes([second[at] ^ 0x55]) + second[at + 1 :]
        assert "damaged" in refusal(first + damaged)
    assert "damaged" in refusal(first + second[:-9])


def test_the_choices_of_sheet_are_listed(tmp_path):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for title in ("May", "June"):
            pd.DataFrame({"x": [1]}).to_excel(writer, sheet_name=title)
    for content, names in [
        (book.getvalue(), ["May", "June"]),
        (zipped({"a.xlsx": book.getvalue()}), ["May", "June"]),
        (zipped({"a.csv": CSV, "README.txt": b"", "d/b.csv": CSV}), ["a.csv", "d/b.csv"]),
        (zipped({"a.csv": CSV}), []),
        (gzip.compress(CSV)[:12], []),
    ]:
        (tmp_path / "f").write_bytes(content)
        assert sheet_names(tmp_path / "f") == names
