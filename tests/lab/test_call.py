"""The code in a tab's notebook is the call that the tab made."""

import subprocess
import sys

import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._lab.call import ReviewCall


def evaluated(code):
    names = {}
    exec(code, names)
    return names["review"]


@pytest.mark.parametrize("name", ["t.csv", "~", 'it\'s "a"\\n\n{b}.csv', "é" * 100])
def test_the_code_gives_the_same_review_whatever_the_name(name, tmp_path, monkeypatch):
    (tmp_path / name).write_text("title\nkg;n\n1,5;1\n-999;2\n4;3\n")
    monkeypatch.chdir(tmp_path)
    call = ReviewCall.of(tmp_path / name, [], {"header": 2, "decimal": ",", "missing": ["-999"]})
    review = call.run()
    assert review.rows("kg", "dropped").tolist() == [1]
    assert repr(evaluated(call.code())) == repr(review)


def test_references_are_named_from_the_files_folder(tmp_path):
    call = ReviewCall.of(tmp_path / "new" / "june.csv", [tmp_path / "may.csv"], {})
    assert "kw.review('june.csv', against=['../may.csv'])" in call.code()


@pytest.mark.parametrize(
    ("sheets", "options", "against"),
    [
        (["Sum", "Feb"], {}, "'jan.xlsx'"),
        (["Jan"], {}, "kw.review('jan.xlsx')"),
        (["Sum", "Jan"], {"reference_sheet": "Jan"}, "kw.review('jan.xlsx', sheet='Jan')"),
    ],
)
def test_a_reference_is_read_at_a_sheet_of_its_own(sheets, options, against, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, titles in (("jan.xlsx", sheets), ("feb.xlsx", ["Sum", "Feb"])):
        with pd.ExcelWriter(name) as book:
            for title in titles:
                table = pd.DataFrame({"total" if title == "Sum" else "kg": [1.5, 2.5, 4]})
                table.to_excel(book, sheet_name=title, index=False)
    call = ReviewCall.of(tmp_path / "feb.xlsx", [tmp_path / "jan.xlsx"], options | {"sheet": "Feb"})
    assert f"against=[{against}]" in call.code()
    assert "against jan.xlsx" in repr(call.run()) == repr(evaluated(call.code()))


def test_a_report_is_the_reference_of_any_sheet(tmp_path):
    (tmp_path / "may.json").write_text("{}")
    call = ReviewCall.of(tmp_path / "june.xlsx", [tmp_path / "may.json"], {"sheet": "June"})
    assert "against=['may.json'], sheet='June'" in call.code()


@pytest.mark.parametrize("name", ["against", "history", "a=1); print(b"])
def test_only_the_readers_options_pass(name, tmp_path):
    with pytest.raises(ValueError, match="not an option of the reader"):
        ReviewCall.of(tmp_path / "t.csv", [], {name: "other.csv"})


@pytest.mark.slow
def test_neither_the_package_nor_the_server_loads_the_other_side():
    def loaded(code):
        show = "import sys; print(*sys.modules)"
        return set(subprocess.check_output([sys.executable, "-c", f"{code}; {show}"]).split())

    assert not loaded(f"import {kw.__name__}") & {b"knuth_widget._lab", b"jupyter_server"}
    assert not loaded("import knuth_widget._lab.route") & {b"numpy", b"ipywidgets"}
