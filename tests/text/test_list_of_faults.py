import csv
import gzip

import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._cli import main
from tests.text.cases import TOWNS, cells


@pytest.fixture
def path(rng, tmp_path):
    rows = [f"{i:05},{rng.normal(70, 5):.2f},{TOWNS[i % 4]}" for i in range(200)]
    rows[10], rows[20], rows[30] = "00010,7000.00,Leeds", "00020,=1+1,LEEDS ", "00030,-999,Leeds"
    (tmp_path / "t.csv").write_text("\n".join(["Weights, 2024", "", "id,@kg,town", *rows]))
    return tmp_path / "t.csv"


def test_each_cell_has_its_line_and_its_value_as_typed(path):
    faults = kw.review(path).faults()
    assert list(faults) == ["row", "line", "column", "value", "code", "likely", "message"]
    assert faults[["row", "column", "value", "likely"]].to_numpy().tolist() == [
        [10, "@kg", "7000.00", None],
        [20, "@kg", "=1+1", None],
        [20, "town", "LEEDS ", "Leeds"],
        [30, "@kg", "-999", None],
    ]
    lines = path.read_text().splitlines()
    assert all(each.value in lines[each.line - 1].split(",") for each in faults.itertuples())


def test_accepted_findings_are_left_out(path):
    assert set(kw.review(path, ignore="town:spelling").faults().column) == {"@kg"}


def test_nothing_is_cut_short():
    usual = [f"The {'very ' * 14}long name of {each}" for each in "abcdefghijklmnopqrst"]
    faults = kw.review({"x": cells(usual, *map(str.upper, usual), each=12)}).faults()
    assert dict(zip(faults.value, faults.likely, strict=True)) == {u.upper(): u for u in usual}


def test_a_table_in_memory_is_listed_by_position_with_its_own_values(rng):
    table = pd.DataFrame({"kg": rng.normal(70, 5, 200)}, index=range(500, 700))
    table.iloc[3] = 7000.0
    review = kw.review(table)
    table.iloc[3] = 70.0
    (fault,) = review.faults().itertuples()
    assert (fault.row, fault.value) == (3, 7000) and fault.line is pd.NA


def test_a_sound_table_gives_only_the_headings(rng):
    assert kw.review({"kg": rng.normal(70, 5, 200)}).faults().shape == (0, 7)


@pytest.mark.parametrize(("name", "delimiter"), [("f.csv", ","), ("f.tsv.gz", "\t")])
def test_no_written_cell_is_a_formula(path, name, delimiter):
    kw.review(path).faults(path.with_name(name))
    content = path.with_name(name).read_bytes()
    text = (gzip.decompress(content) if "gz" in name else content).decode("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines(), delimiter=delimiter))
    assert [each["value"] for each in rows] == ["7000.00", "'=1+1", "LEEDS ", "-999"]
    assert rows[0]["column"] == "'@kg"


def test_the_file_under_review_is_never_overwritten(path):
    before = path.read_bytes()
    path.with_name("link.csv").symlink_to(path)
    for each in (path, path.with_name("link.csv")):
        with pytest.raises(ValueError, match="overwrite"):
            kw.review(path).faults(each)
        assert main([str(path), "--faults", str(each)]) == 2
    assert path.read_bytes() == before


def test_the_command_writes_the_list(path, capsys):
    assert main([str(path), "--faults", str(path.with_name("f.csv"))]) == 0
    assert "Wrote 4 faults" in capsys.readouterr().err
    assert main([str(path), "--faults", str(path.with_name("f.pdf"))]) == 2
    assert ".csv" in capsys.readouterr().err
