import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from knuth_widget._cli import main


@pytest.fixture
def path(faithful, rng, tmp_path):
    table = faithful.assign(clean=rng.normal(size=272), site="a")
    table.to_csv(tmp_path / "t.csv", index=False)
    return str(tmp_path / "t.csv")


def test_the_installed_command_prints_a_table(path):
    command = Path(sys.executable).with_name("knuth-widget")
    done = subprocess.run([command, path, "--strict"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    rows = {line.split()[0]: line.split() for line in done.stdout.splitlines()[2:6]}
    assert rows["waiting"][1:5] == ["272", "0", "9", "1"]
    assert rows["waiting"][-1] == "rounded"
    assert "site: It is text." in done.stdout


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
    assert report == {"format": 1, "file": "t.csv", "notes": [], "skipped": []}
    assert column == {
        "name": "waiting",
        "n": 272,
        "missing": 0,
        "best": 9,
        "resolution": 1,
        "step": "1",
        "severity": "warning",
    }
    assert (finding.keys(), finding["code"]) == ({"code", "severity", "message"}, "rounded")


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
        (["{}", "--column", "site"], "It is text"),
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
