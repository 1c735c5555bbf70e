import json
import threading
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from knuth_widget._cli import main
from knuth_widget._review.history import folder as history
from knuth_widget._review.history.delivery import review_delivery


def day(number, rows=200):
    rng = np.random.default_rng(number)
    return pd.DataFrame(
        {
            "day": str(date(2024, 4, 1) + timedelta(number)),
            "kg": rng.normal(70, 5, rows).round(1),
            "shop": rng.choice(["north", "south", "west"], rows),
        }
    )


class Feed:
    def __init__(self, folder, capsys):
        self.folder, self._capsys = folder / "feed", capsys

    def __call__(self, table, *flags, name="today.csv"):
        path = self.folder.with_name(name)
        table.to_csv(path, index=False)
        status = main([str(path), "--history", str(self.folder), *flags])
        self.out, self.err = self._capsys.readouterr()
        return status

    @property
    def records(self):
        return sorted(self.folder.glob("*.json"))

    def set(self, text):
        self.folder.mkdir(exist_ok=True)
        (self.folder / "settings.toml").write_text(text)


@pytest.fixture
def feed(tmp_path, capsys):
    return Feed(tmp_path, capsys)


def test_a_pass_is_recorded_and_a_failure_says_why_on_standard_error(feed):
    assert feed(day(0)) == 0 and "no record yet" in feed.err
    assert feed(day(1).drop(columns="kg"), "--json") == 1
    assert "kg:schema  This column has gone" in feed.err and "--accept" in feed.err
    assert json.loads(feed.out)["against"] == ["today.csv"]
    assert len(feed.records) == 1


def test_what_was_accepted_is_normal_and_the_checks_stay_on(feed):
    def grams(number):
        return day(number).assign(kg=lambda t: t.kg * 1000).rename(columns={"shop": "site"})

    assert [feed(day(0)), feed(day(1)), feed(grams(2))] == [0, 0, 1]
    assert feed(grams(2), "--accept", "new scales") == 0
    assert json.loads(feed.records[-1].read_text())["reason"] == "new scales"
    assert feed(grams(3)) == 0
    assert feed(grams(4).assign(kg=day(4).kg)) == 1 and "kg:rescaled" in feed.err
    assert feed(grams(4).drop(columns="site")) == 1 and "site:schema" in feed.err


def test_a_retry_is_recorded_once_with_the_same_status(feed):
    assert [feed(day(0)), feed(day(0)), feed(day(1, 50)), feed(day(1, 50))] == [0, 0, 1, 1]
    assert [feed(day(1, 50), "--accept", "a holiday") for _ in range(2)] == [0, 0]
    assert feed(day(1, 50)) == 0 and "recorded already: a holiday" in feed.err
    assert len(feed.records) == 2


def test_an_earlier_delivery_sent_again_is_suspect_however_old(feed, monkeypatch):
    monkeypatch.setattr(history, "LATEST", 2)
    assert [feed(day(n), name=f"{n}.csv") for n in range(3)] == [0, 0, 0]
    for again, name in ((day(0), "0.csv"), (day(1)[::-1], "1.csv"), (day(2), "next.csv")):
        assert feed(again, name=name) == 1 and "  resent  " in feed.err
    assert feed(day(3), "--json") == 0
    assert json.loads(feed.out)["against"] == ["1.csv", "2.csv"]


def test_the_same_bytes_are_the_same_delivery_however_they_are_read(feed):
    assert [feed(day(n), name=f"{n}.csv") for n in range(2)] == [0, 0]
    assert feed(day(0), "--missing", "70.1", name="0.csv") == 1 and "  resent  " in feed.err
    assert feed(day(1), "--missing", "70.1", name="1.csv") == 0 and "recorded already" in feed.err
    assert len(feed.records) == 2


def test_each_sheet_of_a_workbook_is_a_delivery(tmp_path):
    book = tmp_path / "days.xlsx"
    with pd.ExcelWriter(book) as writer:
        for n in range(2):
            day(n, 30).to_excel(writer, sheet_name=f"d{n}", index=False)
    for sheet in ("d0", "d1"):
        assert main([str(book), "--history", str(tmp_path / "feed"), "--sheet", sheet]) == 0
    assert len([*(tmp_path / "feed").iterdir()]) == 2


def test_a_file_that_is_replaced_before_its_record_is_not_taken_for_the_next(feed):
    path, folder = feed.folder.with_name("today.csv"), history.History(feed.folder)
    day(0).to_csv(path, index=False)
    review = review_delivery(path, history=folder)
    day(1).to_csv(path, index=False)
    folder.record(review)
    assert feed(day(1)) == 0 and len(feed.records) == 2


@pytest.mark.parametrize("name", ["setting.toml", "limits.TOML", "settings.toml.txt"])
def test_settings_under_another_name_are_refused(feed, name):
    feed.folder.mkdir()
    (feed.folder / name).write_text("[limits]\nkg = [0, 1]\n")
    assert feed(day(0, 20)) == 2 and not feed.records
    assert f"{name} would not be read" in feed.err and "in settings.toml" in feed.err


def test_a_delivery_with_no_rows_or_all_new_names_can_be_accepted(feed):
    assert feed(day(0)) == 0
    folder = history.History(feed.folder)
    folder.record(review_delivery(day(1)[:0], history=folder), "closed")
    renamed = [day(number).rename(columns=str.upper) for number in (2, 3)]
    assert [feed(renamed[0]), feed(renamed[0], "--accept", "caps"), feed(renamed[1])] == [1, 0, 0]


def test_jobs_that_record_at_once_lose_nothing(tmp_path, monkeypatch):
    histories = [history.History(tmp_path / "feed") for _ in range(3)]
    reviews = [
        review_delivery(day(n), history=h) for n, h in zip((0, 1, 1), histories, strict=True)
    ]
    barrier, write = threading.Barrier(3), history.write_whole
    monkeypatch.setattr(history, "write_whole", lambda *a: (barrier.wait(10), write(*a)))
    jobs = [
        threading.Thread(target=each.record, args=(review,))
        for each, review in zip(histories, reviews, strict=True)
    ]
    [job.start() for job in jobs], [job.join() for job in jobs]
    assert [json.loads(each.read_text())["rows"] for each in (tmp_path / "feed").iterdir()] == [
        200
    ] * 2


@pytest.mark.parametrize("content", ["", '{"format": 1, "colu', "[]", '{"format": 2}'])
def test_a_damaged_record_is_named(feed, content):
    feed(day(0))
    feed.records[0].write_text(content)
    assert feed(day(1)) == 2 and feed.records[0].name in feed.err


def test_reports_put_in_the_folder_by_hand_come_first(feed):
    feed(day(0), "--json")
    feed.records[0].unlink()
    (feed.folder / "2024-04.json").write_text(feed.out, encoding="utf-16")
    assert [feed(day(1).drop(columns="kg")), feed(day(1)), feed(day(2), "--json")] == [1, 0, 0]
    assert json.loads(feed.out)["against"][0] == "2024-04.json"


def test_settings_apply_and_a_flag_wins(feed):
    feed.set(
        'as_text = {value = ["shop"], reason = "codes"}\n'
        'ignore = ["kg:gap", {value = "old:heaped", reason = "self-reported"}]\n'
        '[limits]\nkg = {value = [0, 75], reason = "the scales stop there"}\nday = "2024-01-01.."\n'
    )
    assert feed(day(0)) == 1 and "kg:out_of_limits" in feed.err
    assert feed(day(0), "--limit", "kg=0..200") == 0
    for item in ("kg:gap", "old:heaped"):
        assert f"settings.toml, line 2: Ignoring '{item}' matched nothing." in feed.err
    feed.set('[limits]\nkg = [0, 75]\n[ignore]\n"kg:out_of_limits" = "under repair"\n')
    assert feed(day(1)) == 0 and "matched nothing" not in feed.err


def test_a_setting_for_a_column_whose_loss_was_accepted_is_only_a_note(feed):
    feed.set('as_text = "shop"\n[limits]\nkg = [0, inf]\n')
    renamed = [day(n).rename(columns={"kg": "mass", "shop": "site"}) for n in (1, 2)]
    assert [feed(day(0)), feed(renamed[0]), feed(renamed[0], "--accept", "names")] == [0, 1, 0]
    assert feed(renamed[1], "--ignore", "kg:schema") == 0
    assert "line 3: 'kg' has gone" in feed.err and "line 1: 'shop' has gone" in feed.err


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('key = "kg"\ndelimiter = ;\n', 2, "Invalid value"),
        ('# limit is misspelt\n\nlimit = "kg=0..9"\n', 3, "Use limits"),
        ("key = 3\n", 1, "text in quotes"),
        ('\nkey = ["kgs"]\n', 2, "no column 'kgs'"),
        ('\ndates = "ydm"\n', 2, "dmy"),
        ('ignore = [\n  "duplicates",\n  "kg:heap",\n]\n', 3, "No finding has the code 'heap'"),
        ('ignore = [{finding = "duplicates", reason = "x"}]\n', 1, "Write a reason as in"),
        ('key = "kg"\n[limits]\nkg = 5\n', 3, "as in [0, 110]"),
        ("[limits]\nkg = [9, 1]\n", 2, "low at or below high"),
        ("[limits]\nkg = [0, 99]\nshop = [0, 1]\n", 3, "can have no limits"),
        ("[limits]\nkgs = [0, 99]\n", 2, "no column 'kgs'"),
        ('[limits]\nkg = [0, 99]\nkey = "kg"\n', 3, "above [limits]"),
        ('\nas_text = ["zip"]\n', 2, "no column 'zip'"),
    ],
)
def test_a_mistake_in_the_settings_gets_its_line_and_its_cause(feed, text, line, cause):
    feed.set(text)
    assert feed(day(0, 20)) == 2 and not feed.records
    assert "settings.toml" in feed.err and f"line {line}" in feed.err and cause in feed.err


@pytest.mark.parametrize("flags", [("--accept", " "), ("--column", "kg")])
def test_flags_that_would_spoil_a_record_are_refused(feed, flags):
    assert feed(day(0), *flags) == 2 and flags[0] in feed.err
    assert not feed.folder.exists()
