"""A report serves as a reference, or is refused by name. It may be old, or edited by hand."""

import copy
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._review.history.delivery import review_delivery
from knuth_widget._review.reports.json_report import as_document

# Of `month(1)`, with a wind of 900 in one row.
RELEASED = Path(__file__).with_name("report-a2e594e.json")
GONE = object()
EDITS = [GONE, None, "text", -1, 0, 0.5, 1e308, 10**400, float("nan"), True, [], [1], {}, {"a": 1}]


def month(number):
    weather = kw.datasets.weather()
    table = weather[weather.time.dt.month == number].reset_index(drop=True)
    return table.assign(sky=np.where(table.visibility == 10, "clear", "hazy"))


def test_a_report_of_the_last_release_serves_in_full():
    march = month(3)
    march.loc[9, "wind_speed"] = 950
    review = review_delivery(march, against=RELEASED)
    assert not review.suspects and not review.shown_omissions
    assert ("wind_speed:outliers", True) in [
        (review.handle(o), o.is_known) for o in review.observations
    ]
    spoilt = march.drop(columns="humidity").assign(
        temperature=((march.temperature - 32) / 1.8).round(1),
        sky=march.sky.replace("hazy", "Hazy"),
        time=march.time - pd.Timedelta(days=365),
    )
    review = review_delivery(spoilt, against=RELEASED)
    expected = {"humidity:schema", "temperature:rescaled", "sky:new_labels", "time:shifted"}
    assert set(map(review.handle, review.suspects)) == expected


@pytest.mark.parametrize("zone", ["Europe/Paris", "America/St_Johns", None])
def test_a_date_from_before_standard_time_is_read_back_exactly(zone):
    times = pd.Series(pd.to_datetime(["1900-01-01", "2020-01-01", "2020-06-01"], utc=True))
    table = pd.DataFrame({"time": times.dt.tz_convert(zone)})
    (column,) = review_delivery(table, against=table).table.references[0].columns
    assert column.ends == (times[0].timestamp(), times[2].timestamp())


def test_a_newer_report_is_refused_for_its_format(tmp_path):
    (tmp_path / "new.json").write_text('{"tables": [{"name": "x"}], "format": 2}')
    with pytest.raises(ValueError, match=r"new\.json.*format 2"):
        kw.review({"x": [1.5, 2.5]}, against=tmp_path / "new.json")


@pytest.mark.parametrize(("zips", "is_suspect"), [((10001, 99999), False), ((1001, 9999), True)])
def test_codes_may_gain_a_leading_zero_and_may_not_lose_it(tmp_path, zips, is_suspect):
    rng = np.random.default_rng(0)
    padded, plain = tmp_path / "padded.csv", tmp_path / "plain.csv"
    padded.write_text("zip\n" + "".join(f"{each:05}\n" for each in rng.integers(1001, 99999, 60)))
    plain.write_text("zip\n" + "".join(f"{each}\n" for each in rng.integers(*zips, 60)))
    assert not review_delivery(padded, against=plain).suspects
    assert bool(review_delivery(plain, against=padded).suspects) == is_suspect


def places(node, path=()):
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    for key in list(keys)[: None if isinstance(node, dict) else 3]:
        yield (*path, key)
        yield from places(node[key], (*path, key))


def edited(report, path, value):
    node = report = copy.deepcopy(report)
    for key in path[:-1]:
        node = node[key]
    if value is GONE:
        del node[path[-1]]
    else:
        node[path[-1]] = value
    return report


def sales(seed):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(50, 5, 120).round(2), rng.poisson(5, 120)
    a[3] = 900
    days = pd.date_range("2024", periods=120) + pd.Timedelta(days=120 * seed)
    shop = rng.choice(["north", "south"], 120)
    return pd.DataFrame({"day": days, "a": a, "b": b, "total": a + b, "shop": shop})


def outcome(table, report):
    try:
        review = review_delivery(table, against=report)
    except ValueError as error:
        return "refused" if "reference" in str(error) else str(error)
    return next((each.reason for each in review.omitted if each.is_crash), "used")


def test_an_edited_report_is_used_or_refused():
    report, rng = (
        json.loads(json.dumps(as_document(review_delivery(sales(1))))),
        np.random.default_rng(0),
    )
    paths, table = list(places(report)), sales(2)
    edits = [(paths[rng.integers(len(paths))], EDITS[rng.integers(len(EDITS))]) for _ in range(40)]
    assert {outcome(table, edited(report, *each)) for each in edits} == {"used", "refused"}
