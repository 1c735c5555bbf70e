"""The JSON reports of the first two releases still serve as references."""

from pathlib import Path

import pytest

import knuth_widget as kw

HERE = Path(__file__).parent


@pytest.mark.parametrize("release", ["9ab1a5b", "47fd558"])
def test_a_stored_report_is_a_reference_that_says_what_it_cannot_check(faithful, release):
    report, table = HERE / f"report-{release}.json", faithful.assign(site="a")
    same = kw.review(table, against=report)
    same.check()
    assert "report of an earlier release, which holds no" in " ".join(repr(same).split())
    spoilt = table.drop(columns="site").assign(waiting=table.waiting.mask(table.index % 2 == 0))
    found = {(f.code, *f.columns) for f in kw.review(spoilt, against=report).findings if f.suspect}
    assert found >= {("schema", "site"), ("more_missing", "waiting")}
