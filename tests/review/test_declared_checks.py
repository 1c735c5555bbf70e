"""A check is declared once and reaches everything, and one that did not run is never a pass."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._cli import main
from knuth_widget._diagnosis import checks, registry, table_checks
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._review import column_review


@pytest.fixture
def table(rng):
    return pd.DataFrame({"a": rng.normal(size=200), "b": [*rng.normal(size=199), 900], "c": "x"})


@pytest.fixture
def path(table, tmp_path):
    table.to_csv(tmp_path / "t.csv", index=False)
    return str(tmp_path / "t.csv")


@pytest.fixture
def declare():
    """Declares a check for one test."""
    before = len(table_checks.TABLE_CHECKS)
    yield table_checks.table_check(checks.Check("crossed", "pair", checks.WRONG, True))
    del table_checks.TABLE_CHECKS[before:], checks.DECLARED["crossed"]


def test_one_function_reaches_every_report(declare, table, path, capsys):
    @declare
    def crossed(data):
        yield Observation("crossed", "warning", "Two cross.", columns=(0, 2), rows=np.array([3, 4]))

    review = kw.review(table, ignore="b:outliers")
    assert (review.findings[0].code, review.findings[0].columns) == ("crossed", ("a", "c"))
    assert review.rows("c", "crossed").tolist() == [3, 4]
    assert review.split()[1].findings.to_dict() == dict.fromkeys([3, 4], "crossed in a, c")
    assert "!crossed  a, c: Two cross." in repr(review)
    (shown,) = (each for each in review._overview["findings"] if each["code"] == "crossed")
    assert shown["rows"] and shown["evidence"]["histogram"]
    kw.review(table, ignore=["b:outliers", "c:crossed"]).check()
    assert main([path, "--json", "--fail-on", "crossed"]) == 1
    assert ["a", "c"] in [f["columns"] for f in json.loads(capsys.readouterr().out)["all_findings"]]
    assert main([path, "--fail-on", "crossed", "--ignore", "a:crossed"]) == 0


def test_a_check_of_the_table_that_crashes_spares_the_others_and_fails_a_guard(declare, path):
    declare(lambda data: [1 / 0])
    review = kw.review(path, ignore="b:outliers")
    assert "outliers" in [each.code for each in review.findings]
    with pytest.raises(kw.ReviewError, match=r"Not checked: crossed.*ZeroDivisionError"):
        review.check()
    with pytest.raises(ValueError, match="No row can be called good"):
        review.split()
    assert [main([path, "--fail-on", code]) for code in ("crossed", "gap")] == [2, 0]


def test_a_crash_among_the_values_does_not_blame_the_data(path, monkeypatch, capsys):
    monkeypatch.setattr(column_review, "observe", lambda analysis: 1 / 0)
    assert main([path, "--json", "--fail-on", "outliers", "--html", f"{path}.html"]) == 2
    out, err = capsys.readouterr()
    report = json.loads(out)
    assert len(report["columns"]) == 2 and "unreadable" not in json.dumps(report["all_findings"])
    assert [each["columns"] for each in report["not_checked"] if each["crashed"]] == [["a"], ["b"]]
    assert "knuth-widget itself failed" in err


@pytest.mark.parametrize("code", ["schema", "out_of_limits"])
def test_asking_for_a_check_that_has_nothing_to_go_on_is_an_error(path, capsys, code):
    assert main([path, "--fail-on", code]) == 2
    assert f"Not checked: {code}, because no" in capsys.readouterr().err


def test_duplicates_are_counted_under_column_and_beside_lists(table, path):
    twice = table.iloc[[*range(200), 5, 6]]
    twice.to_csv(path, index=False)
    assert main([path, "--column", "a", "--fail-on", "duplicates"]) == 1
    nested = twice.assign(tags=[[i] for i in twice.index], more=[{"k": [i]} for i in twice.index])
    assert kw.review(nested).rows(None, "duplicates").tolist() == [200, 201]


def test_a_dask_table_gets_the_text_checks_and_says_which_others_did_not_run(table):
    import dask.dataframe as dd

    review = kw.review(dd.from_pandas(table.assign(c=["Cash"] * 197 + ["cash"] * 3), npartitions=3))
    assert {f.code for f in review.findings if f.suspect} == {"outliers", "spelling"}
    with pytest.raises(kw.ReviewError, match=r"Not checked: .*duplicates.*not in memory"):
        review.check()


def test_every_code_is_in_the_manual(request):
    manual = "".join(each.read_text() for each in (request.config.rootpath / "docs").glob("*.md"))
    assert [code for code in registry.declared() if f"`{code}`" not in manual] == []


@pytest.mark.slow
def test_the_command_writes_a_page_without_the_widget_stack(path, tmp_path):
    script = (
        "import sys; from knuth_widget._cli import main; status = main(sys.argv[1:]); "
        "sys.exit(status or 'ipywidgets' in sys.modules)"
    )
    page = tmp_path / "t.html"
    assert not subprocess.run([sys.executable, "-c", script, path, "--html", page]).returncode
    assert "900" in page.read_text(encoding="utf-8")
