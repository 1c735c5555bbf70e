import json

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._cli import main


def delivery(seed, n=600, level=1.0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "id": np.arange(n) + 1000 * seed,
            "miles": rng.lognormal(np.log(4 * level), 0.5, n).round(1),
            "temp": rng.normal(70, 5, n).round(1),
            "weight": rng.normal(500, 40, n),
            "carrier": rng.choice(["UA", "AA", "DL"], n),
            "origin": rng.choice(["EWR", "JFK", "LGA"], n),
        }
    )


@pytest.fixture(scope="module")
def old():
    return kw.review(delivery(1)).to_json()


def suspects(new, against):
    review = kw.review(new, against=against)
    return {(each.code, *each.columns): each.message for each in review.findings if each.suspect}


def some(table, share):
    return np.random.default_rng(9).random(len(table)) < share


FAULTS = {
    "gone": (lambda t: t.drop(columns="temp"), ("schema", "temp"), "has gone"),
    "text": (lambda t: t.assign(temp=t.carrier + "x"), ("schema", "temp"), "held numbers"),
    "swapped": (
        lambda t: t.assign(temp=t.weight, weight=t.temp),
        ("schema", "temp", "weight"),
        "changed places",
    ),
    "cut short": (lambda t: t.head(200), ("row_count",), "200 rows"),
    "blank": (
        lambda t: t.assign(origin=t.origin.mask(some(t, 0.4))),
        ("more_missing", "origin"),
        "had none",
    ),
    "one value": (lambda t: t.assign(temp=70.0), ("constant", "temp"), "varied"),
    "kilometres": (
        lambda t: t.assign(miles=(t.miles * 1.609344).round(2)),
        ("rescaled", "miles"),
        "1.609 times the reference, as if converted from miles to kilometres",
    ),
    "grams": (lambda t: t.assign(weight=t.weight * 1000), ("rescaled", "weight"), "1,000 times"),
    "pounds": (lambda t: t.assign(weight=t.weight * 2.2046), ("rescaled", "weight"), "pounds"),
    "negated": (lambda t: t.assign(miles=-t.miles), ("rescaled", "miles"), "signs are reversed"),
    "no rows": (lambda t: t[:0], ("row_count",), "0 rows"),
    "one in Celsius": (
        lambda t: t.assign(temp=t.temp.mask(t.origin == "LGA", ((t.temp - 32) / 1.8).round(1))),
        ("rescaled", "temp"),
        "where origin is 'LGA'",
    ),
    "recased": (lambda t: t.replace("UA", "ua "), ("new_labels", "carrier"), "was 'UA'"),
    "code": (lambda t: t.assign(temp=t.temp.mask(some(t, 0.02), -999)), None, "999"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_an_accident_is_named_and_nothing_else_is(old, fault):
    spoil, expected, words = FAULTS[fault]
    found = suspects(spoil(delivery(2)), old)
    assert words in (found[expected] if expected else "".join(found.values()))
    assert {name for _, *names in found for name in names} == {*(expected or ("", "temp"))[1:]}


def test_ordinary_change_is_information_with_its_size_and_direction(old):
    review = kw.review(delivery(2, n=700, level=1.3).replace("DL", "B6"), against=old)
    review.check()
    said = {(each.code, *each.columns): each.message for each in review.findings}
    assert (
        "median rose from" in said["shifted", "miles"] and "'B6'" in said["new_labels", "carrier"]
    )
    assert ("shifted", "id") not in said and ("shifted", "temp") not in said


@pytest.mark.parametrize("digits", [0, 2])
def test_rounding_more_or_less_finely_is_no_change_of_unit(digits):
    old, new = delivery(1), delivery(2)
    assert not suspects(new.round({"weight": digits}), old.round({"weight": 1}))


def test_what_is_ordinary_is_learnt_from_several_references():
    steady = [delivery(seed) for seed in range(1, 5)]
    varied = [delivery(seed, level=level) for seed, level in enumerate((1, 1.5, 0.8, 1.3), 1)]
    new = delivery(5).assign(temp=lambda t: t.temp + 8)
    assert list(suspects(new, steady)) == [("shifted", "temp")] and not suspects(new, steady[-1])
    assert not suspects(delivery(5, level=1.45), varied)


def test_what_the_reference_had_is_not_news_and_a_new_far_value_is():
    def with_far(seed, *values):
        table = delivery(seed)
        table.loc[: len(values) - 1, "weight"] = values
        return table

    old = with_far(1, 5000, 5100)
    assert not suspects(with_far(2, 5050, 4900, 5200), old)
    for values in ([5050, 90_000], [5050, -4000], np.linspace(4900, 5200, 25)):
        assert {key[1] for key in suspects(with_far(2, *values), old)} == {"weight"}


@pytest.mark.parametrize(("factor", "is_suspect"), [(1, False), (1.609344, True)])
def test_a_series_that_drifts_shows_its_unit_where_it_goes_on(factor, is_suspect):
    rng, n = np.random.default_rng(3), 800
    price = 100 * np.exp(np.cumsum(rng.normal(0.0006, 0.002, 2 * n)))
    table = pd.DataFrame({"at": pd.date_range("2024", periods=2 * n, freq="h"), "price": price})
    found = suspects(table[n:].assign(price=lambda t: t.price * factor), table[:n])
    assert ("1.609" in found.get(("rescaled", "price"), "")) == is_suspect


def test_every_form_of_reference_gives_the_same_review(tmp_path):
    old, new = delivery(1).round(6), delivery(2).assign(miles=lambda t: t.miles * 1000)
    old.to_csv(tmp_path / "old.csv", index=False)
    review = kw.review(old)
    review.to_json(tmp_path / "old.json")
    forms = [review, review.to_json(), json.loads(review.to_json()), [old], *tmp_path.iterdir()]
    assert [suspects(new, each) for each in forms] == [suspects(new, old)] * 6 != [{}] * 6


def test_columns_that_share_a_name_are_matched_in_order():
    table = delivery(1).set_axis(list("aaaaaa"), axis=1)
    assert not suspects(table, table)


def test_the_same_table_again_gets_a_note(old):
    for seed, codes in ((1, ["resent"]), (2, [])):
        review = kw.review(delivery(seed), against=old)
        assert [each.code for each in review.findings if not each.columns] == codes
        review.check()


def test_a_report_is_small_and_holds_no_row():
    table = delivery(1, n=20_000)
    text = kw.review(table).to_json()
    assert len(text) < 20_000
    inner = table.weight.sort_values()[1:-1]
    assert not any(repr(each) in text for each in inner.tolist())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,y\n1,2\n3,5\n", "shares no column"),
        ('{"format": 1, "columns": [', "damaged report"),
        ('{"format": 1, "columns": [{}], "skipped": []}', "damaged report"),
        ('{"format": 7, "columns": [], "skipped": []}', "format 7"),
        ("", "Cannot use the reference"),
    ],
)
def test_a_reference_that_cannot_serve_is_a_clear_error(tmp_path, content, cause):
    (tmp_path / "old").write_text(content)
    with pytest.raises(ValueError, match=cause):
        kw.review(delivery(2, n=30), against=tmp_path / "old")


def test_the_command_takes_several_references(old, tmp_path, capsys):
    (tmp_path / "old.json").write_text(old)
    delivery(2).to_csv(tmp_path / "old.csv", index=False)
    against = [word for each in sorted(tmp_path.iterdir()) for word in ("--against", str(each))]
    for table, status in ((delivery(3), 0), (delivery(3).drop(columns="temp"), 1)):
        table.to_csv(tmp_path / "new.csv", index=False)
        assert main([str(tmp_path / "new.csv"), *against, "--fail-on", "suspect"]) == status
    assert "Failed on temp:schema." in capsys.readouterr().out


def test_a_rare_code_is_known_and_a_far_value_between_two_old_ones_is_not():
    def with_values(seed, *values):
        table = delivery(seed, n=2000)[["temp"]]
        table.loc[: len(values) - 1, "temp"] = values
        return table

    assert not suspects(with_values(2, *[99999] * 9), with_values(1, *[99999] * 8))
    assert suspects(with_values(2, 3000), with_values(1, 200, 9999))
    assert not suspects(with_values(2, 9000), with_values(1, 200, 9999))


def test_a_reference_with_nothing_in_it_is_no_pass():
    with pytest.raises(ValueError, match="has no rows"):
        kw.review(delivery(2), against=delivery(1)[:0])
    review = kw.review(delivery(2), against=delivery(1).assign(temp=np.nan))
    assert "of temp, because the reference had no values" in " ".join(repr(review).split())


def test_one_group_in_another_unit_is_told_from_one_that_always_differed(old):
    def with_pounds(table):
        return table.assign(weight=table.weight.mask(table.origin == "JFK", table.weight * 1.609))

    def wide(seed):
        return delivery(seed).assign(weight=lambda t: 2 * t.weight - 500)

    assert "where origin is 'JFK'" in suspects(with_pounds(wide(2)), wide(1))["rescaled", "weight"]
    assert not suspects(with_pounds(wide(2)), with_pounds(wide(1)))


@pytest.mark.parametrize(
    ("was", "now", "is_suspect"),
    [
        ("Boston", "Bostn", True),
        ("Voucher", "Vuocher", True),
        ("San Francisco", "San Fransisco", True),
        ("Washington", "Washingtonn", True),
        ("Gambia", "Zambia", False),
        ("Batch A", "Batch B", False),
        ("week15", "week16", False),
    ],
)
def test_a_label_that_takes_the_place_of_its_near_twin(was, now, is_suspect):
    new, old = (delivery(seed).replace("UA", label) for seed, label in ((2, now), (1, was)))
    assert bool(suspects(new, old)) == is_suspect


def test_a_rating_has_its_own_bars_as_the_outline_of_an_equal_reference(rng):
    table = {"stars": rng.permutation(np.repeat([1, 2, 3, 4, 5], [200, 50, 100, 150, 400]))}
    (row,) = kw.review(table, against=table)._overview["rows"]
    assert list(row["thumbnail"]["outline"]) == [120, 30, 60, 90, 240]
