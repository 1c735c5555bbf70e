import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import knuth_widget as kw


def found(review, code):
    return [each for each in review.findings if each.code == code]


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        ("Cash", "cash"),
        ("Cash", "Cash "),
        ("New York", "New  York"),
        ("St. Louis", "St Louis"),
        ("Zürich", "Zurich"),
        ("Zürich", "Zu\u0308rich"),
        ("Łódź", "Lodz"),
        ("Cash", "Ca\u200bsh"),
        ("New York", "New\u00a0York"),
        ("e-mail", "Email"),
    ],
)
def test_a_label_written_in_two_ways_is_named_with_its_counts(usual, other):
    review = kw.review({"x": [usual] * 40 + ["Other"] * 30 + [other] * 3})
    (finding,) = found(review, "spelling")
    assert finding.suspect and "(40)" in finding.message and "(3)" in finding.message
    assert review.rows("x", "spelling").tolist() == [70, 71, 72]


@pytest.mark.parametrize(
    "pair",
    [
        ("A", "A-"),
        ("A", "A+"),
        ("1-5", "15"),
        ("1.5 kg", "15 kg"),
        ("Austria", "Australia"),
        ("C", "C#"),
    ],
)
def test_labels_that_mean_different_things_are_left_alone(pair):
    assert not found(kw.review({"x": [pair[0]] * 60 + ["Other"] * 30 + [pair[1]] * 20}), "spelling")


def test_among_many_names_only_a_rare_variant_is_suspect():
    names = [f"Town {i}" for i in range(300)] * 2
    for usual, is_suspect in ((3, False), (40, True)):
        (finding,) = found(
            kw.review({"x": names + ["DeWitt"] * usual + ["De Witt"] * 2}), "spelling"
        )
        assert finding.suspect == is_suspect


def test_spelling_sees_what_the_reader_trims(tmp_path):
    (tmp_path / "t.csv").write_text("n,pay\n" + "1,Cash\n2,Card\n" * 20 + "3,Cash \n")
    (finding,) = found(kw.review(tmp_path / "t.csv"), "spelling")
    assert "'Cash ' (1)" in finding.message


def test_categories_are_told_from_identifiers_and_prose(rng):
    words = ["late", "driver", "was", "kind", "food", "cold", "very", "not"]
    table = {
        "town": rng.choice(["Ely", "March", "unknown", None], 300),
        "ticket": [f"T{i:05}" for i in range(300)],
        "comment": [" ".join(rng.choice(words, 7)) for _ in range(300)],
        "paid": rng.random(300) < 0.5,
    }
    review = kw.review(pd.DataFrame(table))
    frame = review.to_frame(text=True)
    assert frame.kind[list(table)].tolist() == ["category", "identifier", "text", "flag"]
    assert frame.missing["town"] == sum(each is None for each in table["town"])
    assert [(f.code, f.severity) for f in review.findings] == [("placeholder", "info")]
    stored = review.to_json() + review.to_html()
    assert "March" in stored and "T00007" not in stored and table["comment"][0] not in stored


def test_a_label_has_the_error_bar_of_its_beta_posterior():
    (row,) = kw.review({"x": ["a"] * 30 + ["b"] * 9 + ["c"]})._overview["rows"]
    for bar, count in zip(row["labels"], (30, 9), strict=True):
        spread = stats.beta(count + 0.5, 40 - count + 1).std()
        assert bar["error"] / bar["size"] == pytest.approx(spread / (count / 40), rel=1e-2)


@pytest.mark.parametrize("is_file", [False, True])
def test_a_column_that_is_mostly_numbers_is_drawn_and_checked(rng, tmp_path, is_file):
    ages = [*rng.normal(35, 9, 500).round().astype(int).astype(str), "1000", *["old"] * 24]
    table = pd.DataFrame({"age": pd.Series(ages, dtype=object), "n": rng.random(525)})
    table.to_csv(tmp_path / "t.csv", index=False)
    review = kw.review(tmp_path / "t.csv" if is_file else table)
    assert review.to_frame().loc["age", ["n", "missing", "max"]].tolist() == [501, 0, 1000]
    assert review.rows("age", "outliers").tolist() == [500]
    assert review.rows("age", "unreadable").tolist() == list(range(501, 525))
    review._selected = 0
    assert review._scene["name"] == "age"


def test_detection_limits_are_results_and_not_bad_rows(rng, tmp_path):
    lead = [*(0.5 + rng.lognormal(0, 0.5, 95)).round(2), *["<0.5"] * 5]
    pd.DataFrame({"lead": lead, "n": rng.random(100)}).to_csv(tmp_path / "t.csv", index=False)
    review = kw.review(tmp_path / "t.csv")
    (finding,) = found(review, "unreadable")
    assert "detection limit" in finding.message and "--missing" not in repr(review)
    assert review.split()[1].empty


def test_rows_shifted_by_a_stray_delimiter_are_one_finding(rng, tmp_path):
    rows = [
        f"Shop {i},{rng.choice(['Ely', 'March'])},{rng.normal(50, 5):.1f},{rng.integers(900, 999)},"
        for i in range(200)
    ]
    for i in (20, 90):
        rows[i] = rows[i].replace(" ", ",", 1).removesuffix(",")
    (tmp_path / "t.csv").write_text("\n".join(["shop,town,kg,code,note", *rows]))
    review = kw.review(tmp_path / "t.csv", ignore="note:dropped")
    (finding,) = (each for each in review.findings if each.suspect and not each.accepted)
    assert "stray delimiter" in finding.message
    assert review.rows("kg", finding.code).tolist() == [20, 90]


def test_the_json_keeps_text_under_added_keys():
    report = json.loads(kw.review({"x": np.arange(8.0), "t": list("aaabbbbc")}).to_json())
    assert [[each["name"] for each in report[key]] for key in ("columns", "skipped")] == [
        ["x"],
        ["t"],
    ]
    assert report["text_columns"][0]["labels"] == {"b": 4, "a": 3}
