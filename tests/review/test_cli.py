import json
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._cli import main


@pytest.fixture
def path(faithful, rng, tmp_path):
    table = faithful.assign(clean=rng.normal(size=272), site="a")
    table.to_csv(tmp_path / "t.csv", index=False)
    return str(tmp_path / "t.csv")


@pytest.mark.slow
def test_the_installed_command_prints_a_table(path):
    command = Path(sys.executable).with_name("knuth-widget")
    done = subprocess.run([command, path, "--strict"], capture_output=True, text=True)
    assert done.returncode == 1 and "\n  waiting:rounded  " in done.stderr
    rows = {line.split()[0]: line.split() for line in done.stdout.splitlines() if line}
    assert rows["waiting"][2:4] + rows["waiting"][-1:] == ["0", "43", "96"]
    assert rows["site"][1:] == ["category", "0", "█", "1", "label"]
    assert done.stdout.endswith("Failed on eruptions:rounded and waiting:rounded.\n")


def test_only_strict_fails_on_a_warning(path):
    assert main([path]) == 0
    assert main([path, "--strict", "--column", "waiting"]) == 1
    assert main([path, "--strict", "--column", "clean"]) == 0


def test_a_spoilt_column_is_a_warning(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("kg\n" + "1.5\n" * 30 + "heavy\n")
    assert main([str(tmp_path / "t.csv"), "--strict"]) == 1
    assert "'heavy'" in capsys.readouterr().out


def test_json_is_versioned(path, capsys):
    assert main([path, "--json", "--column", "waiting"]) == 0
    report = json.loads(capsys.readouterr().out)
    (column,) = report.pop("columns")
    (finding,) = column.pop("findings")
    added = ("rows", "against", "text_columns", "all_findings", "not_checked", "relations")
    assert [report.pop(each) for each in added][:3] == [272, [], []]
    assert (sum(column.pop("histogram")["counts"]), column.pop("distinct")) == (272, 51)
    assert [column.pop(each) for each in ("position", "holds", "running", "course")] == [
        1,
        "numbers",
        False,
        None,
    ]
    assert report == {
        "format": 1,
        "file": "t.csv",
        "notes": [],
        "skipped": [],
        "suspect": [],
        "findings": [],
    }
    assert column == {
        "name": "waiting",
        "n": 272,
        "missing": 0,
        "best": 9,
        "resolution": 1,
        "step": "1",
        "severity": "warning",
        "kind": kw.fit(kw.datasets.old_faithful(), "waiting").diagnosis.kind,
        "min": 43,
        "max": 96,
        "suspect": [],
    }
    assert finding.pop("message")
    assert finding == {
        "code": "rounded",
        "severity": "warning",
        "suspect": False,
        "accepted": False,
    }


def test_json_gives_dates_in_iso_8601(tmp_path, capsys):
    (tmp_path / "t.csv").write_text(
        "day,at\n2024-01-31,2024-01-31T10:00Z\n2024-02-29,2024-02-01T11:30Z\n"
    )
    assert main([str(tmp_path / "t.csv"), "--json"]) == 0
    day, at = json.loads(capsys.readouterr().out)["columns"]
    assert (day["kind"], day["min"], day["max"]) == ("time", "2024-01-31", "2024-02-29")
    assert at["max"].startswith("2024-02-01T11:30")


@pytest.fixture
def faulty(faithful, rng, tmp_path):
    table = faithful[["waiting"]].assign(**{"a:b": [*rng.normal(size=271), 900], "void": None})
    table.to_csv(tmp_path / "faulty.csv", index=False)
    return str(tmp_path / "faulty.csv")


@pytest.mark.parametrize(
    ("arguments", "failed"),
    [
        ("", None),
        ("--fail-on suspect", "a:b:outliers and void:dropped"),
        ("--fail-on suspect --column waiting", None),
        ("--fail-on suspect --ignore a:b:outliers", "void:dropped"),
        ("--fail-on suspect --ignore a:b:outliers --ignore void:dropped", None),
        ("--fail-on gap,cliff", None),
        ("--fail-on gap,rounded", "waiting:rounded"),
        ("--fail-on outliers --fail-on gap", "a:b:outliers"),
        ("--strict --column waiting", "waiting:rounded"),
        ("--strict --column waiting --ignore waiting:rounded", None),
    ],
)
def test_a_guard_fails_on_what_it_is_told_to_and_names_it(faulty, capsys, arguments, failed):
    assert main([faulty, *arguments.split()]) == bool(failed)
    assert capsys.readouterr().out.partition("Failed on ")[2] == (f"{failed}.\n" if failed else "")


def test_json_tells_suspect_findings_from_accepted_ones(faulty, capsys):
    assert main([faulty, "--json", "--ignore", "a:b:outliers", "--fail-on", "suspect"]) == 1
    report = json.loads(capsys.readouterr().out)
    column, (void,) = report["columns"][1], report["skipped"]
    assert (column["name"], column["severity"], column["suspect"]) == ("a:b", "warning", [])
    assert (column["findings"][0]["suspect"], column["findings"][0]["accepted"]) == (False, True)
    assert (void["severity"], void["suspect"]) == ("warning", ["dropped"])


def test_marks_of_missing_values_may_look_like_flags(tmp_path, capsys):
    path = tmp_path / "t.csv"
    path.write_text("kg\n1.5\n-999\n-9.9e9\nlost\n2.5\n")
    marks = ["-999", "-9.9e9", "lost"]
    assert main([str(path), "--json", *(word for m in marks for word in ("--missing", m))]) == 0
    (column,) = json.loads(capsys.readouterr().out)["columns"]
    assert (column["n"], column["missing"], column["min"]) == (2, 3, 1.5)
    assert kw.review(path, missing=marks).to_frame().missing.tolist() == [3]


@pytest.mark.parametrize(
    ("more", "title"), [([], "Review"), (["--column", "waiting"], "Histogram")]
)
def test_html_is_the_review_or_one_explorer(path, tmp_path, more, title):
    assert main([path, "--html", str(tmp_path / "out.html"), *more]) == 0
    assert f"<title>{title} of " in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "FILE"),
        (["{}.gone"], "t.csv.gone"),
        (["{}", "--nope"], "--nope"),
        (["{}", "--column", "wating"], "Did you mean 'waiting'"),
        (["{}", "--limit", "site=0..1"], "It is text"),
        (["{}", "--limit", "waiting"], "as in age=0..110"),
        (["{}", "--limit", "waiting=9..1"], "low at or below high"),
        (["{}", "--key", "wating"], "Did you mean 'waiting'"),
        (["{}", "--against", "{}.gone"], "t.csv.gone"),
        (["{}", "--split", "{}", "{}.bad.csv"], "would overwrite the data"),
        (["{}", "--split", "{}.x.csv", "{}.x.csv"], "another of the outputs"),
        (["{}", "--split", "{}.xlsx", "{}.bad.csv"], "End it in .csv"),
        (["{}", "--split", "{}.good.csv", "{}.d/bad.csv"], "folder does not exist"),
        (["{}", "--fail-on", "suspect,outlier"], "code 'outlier'"),
        (["{}", "--fail-on", ""], "Choose from suspect"),
        (["{}", "--ignore", "wating:rounded"], "Did you mean 'waiting'"),
        (["{}", "--ignore", "waiting:round"], "code 'round'"),
        (["{}", "--ignore", "waiting"], "COLUMN:CODE"),
        (["{}", "--encoding", "klingon"], "klingon"),
        (["{}", "--html", "{}"], "would overwrite the data"),
        (["{}", "--html", "{}.d/out.html"], "Cannot write"),
    ],
)
def test_errors_are_one_line_and_exit_2(path, capsys, arguments, cause):
    before = Path(path).read_bytes()
    assert main([each.format(path) for each in arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1) and cause in err
    assert [each.read_bytes() for each in Path(path).parent.iterdir()] == [before]


def test_terminal_escapes_stay_text(tmp_path, capsys):
    evil = "\x1b[2J\x1b]0;x\x07\x9b\u202e"
    table = pd.DataFrame({evil: range(30), f"t{evil}": [*range(29), evil]})
    table.to_csv(tmp_path / f"{evil}.csv", index=False)
    for more in ([], ["--json"], ["--column", "\x1b[2K"]):
        main([str(tmp_path / f"{evil}.csv"), *more])
        shown = "".join(capsys.readouterr())
        assert "[2J" in shown and shown.replace("\n", "").isprintable()


def test_a_lone_zero_above_decimals_is_not_taken_silently(tmp_path, capsys):
    pd.Series([170.25, 168.5, 181.75]).to_csv(tmp_path / "t.csv", index=False)
    for more, n, notes in (([], 4, 1), (["--header", "1"], 3, 0)):
        main([str(tmp_path / "t.csv"), "--json", *more])
        report = json.loads(capsys.readouterr().out)
        assert (report["columns"][0]["n"], len(report["notes"])) == (n, notes)


def test_lessons_are_copied_in_place_of_a_review(path, tmp_path, capsys):
    assert main(["--lessons", str(tmp_path / "course")]) == 0
    assert (tmp_path / "course" / "tour.ipynb").is_file()
    assert "tour.ipynb: copied" in capsys.readouterr().out
    for arguments in ([], [path, "--lessons", str(tmp_path / "other")]):
        assert main(arguments) == 2
        assert "either a FILE to review or --lessons DIR" in capsys.readouterr().err
    assert not (tmp_path / "other").exists()


@pytest.mark.parametrize(
    ("text", "advice", "options"),
    [
        ("a~b\n1.5~x\n2.5~y\n", "--delimiter '~'", {"delimiter": "~"}),
        ("day\n01/02/2024\n03/04/2024\n", "--dates dmy", {"dates": "dmy"}),
    ],
)
def test_no_column_is_an_error_whose_advice_works(tmp_path, capsys, text, advice, options):
    path = tmp_path / "t.csv"
    path.write_text(text)
    assert main([str(path)]) == 2
    assert advice in capsys.readouterr().err
    assert main([str(path), *shlex.split(advice)]) == 0
    for call in (kw.review, kw.read_table):
        with pytest.raises(ValueError, match=f"No column .* t.csv.*{next(iter(options))}="):
            call(path)
        call(path, **options)


def test_a_spoilt_column_of_a_file_points_to_missing(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("kg,n\n" + "1.5,2\n" * 30 + "lost,3\n")
    assert main([str(tmp_path / "t.csv")]) == 0
    assert "--missing" in capsys.readouterr().out
