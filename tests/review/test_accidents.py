"""What must fail against earlier deliveries, and what must not."""

import numpy as np
import pandas as pd
import pytest

from knuth_widget._review.history.delivery import review_delivery
from knuth_widget._review.reports.json_report import as_document


def orders(start, days, rows=400):
    start = pd.Timestamp(start)
    rng = np.random.default_rng(start.toordinal())
    placed = start + pd.to_timedelta(np.sort(rng.integers(0, days * 86400, rows)), "s")
    return pd.DataFrame(
        {
            "ticket": rng.choice(10**9, rows, replace=False) + 10**9,
            "placed": placed,
            "month": placed.month,
            "amount": rng.gamma(4, 6, rows).round(2),
            "region": rng.choice(["north", "south", "east", "west"], rows),
        }
    )


def reports(tables):
    return [as_document(review_delivery(each)) for each in tables]


def suspects(table, against):
    review = review_delivery(table, against=against)
    assert not [each for each in review.omitted if each.is_crash]
    return {review.handle(each): each.message for each in review.suspects}


def some(share, rows=400):
    return np.random.default_rng(0).random(rows) < share


def swapped(dates):
    return dates.map(lambda t: t.replace(month=t.day, day=t.month) if t.day <= 12 else t)


@pytest.fixture(scope="module")
def months():
    return reports(orders(f"2024-{month}-01", 28) for month in (1, 2, 3))


@pytest.fixture(scope="module")
def weeks():
    """From a Tuesday to the Monday of 29 April, with weekends a third as busy."""
    days = pd.date_range("2024-04-16", "2024-04-29")
    return reports(orders(day, 1, 130 if day.day_of_week > 4 else 400) for day in days)


ACCIDENTS = {
    "keys repeat": ("ticket:repeated_key", lambda c: c.mask(some(0.2)).ffill().bfill()),
    "keys cut to three digits": ("ticket:repeated_key", lambda c: c.round(-7)),
    "seconds taken for milliseconds": (
        "placed:shifted",
        lambda c: pd.to_datetime(c.astype("datetime64[s]").astype("int64"), unit="ms"),
    ),
    "a year early": ("placed:shifted", lambda c: c - pd.DateOffset(years=1)),
    "day and month swapped": ("placed:shifted", swapped),
    "a label lost": ("region:lost_labels", lambda c: c.replace("west", "east")),
    "labels replaced": ("region:new_labels", lambda c: c.str[0].str.upper()),
    "nearly all zero": ("amount:constant", lambda c: c.mask(some(0.95), 0)),
    "nearly all one label": ("region:constant", lambda c: c.mask(some(0.95), "north")),
    "partly empty": ("region:more_missing", lambda c: c.mask(some(0.15))),
}


@pytest.mark.parametrize("depth", [1, 3])
@pytest.mark.parametrize("accident", ACCIDENTS)
def test_an_accident_fails_against_one_month_or_several(months, accident, depth):
    handle, spoil = ACCIDENTS[accident]
    table, column = orders("2024-04-01", 28), handle.partition(":")[0]
    if (accident, depth) == ("a label lost", 1):
        table = table[table.region != "west"]
    found = suspects(table.assign(**{column: spoil(table[column])}), months[-depth:])
    assert handle in found
    assert ("swapped" in found[handle]) == ("swapped" in accident)


@pytest.mark.parametrize("start", ["2024-04-01", "2024-07-01", "2023-12-01"])
def test_the_next_month_passes_and_so_does_a_later_or_a_late_one(months, start):
    assert not suspects(orders(start, 28), months)


@pytest.mark.parametrize(
    ("start", "days", "earlier"),
    [("2024-01-01", 28, "01"), ("2024-03-15", 28, "03"), ("2024-02-10", 1, "02")],
)
def test_dates_that_were_delivered_before_are_suspect(months, start, days, earlier):
    message = suspects(orders(start, days, 399), months)["placed:shifted"]
    assert f"go back over those of an earlier delivery, 2024-{earlier}-01 to" in message


def test_a_day_without_times_may_not_come_twice():
    days = [
        orders(f"2024-04-{n}", 1).assign(placed=lambda t: t.placed.dt.floor("D"))
        for n in (15, 16, 17)
    ]
    earlier = reports(days[:2])
    assert not suspects(days[2], earlier)
    assert list(suspects(days[1][1:], earlier)) == ["placed:shifted"]


def test_one_accepted_correction_does_not_excuse_the_next(months):
    earlier = [*months[:2], months[1], months[2]]
    assert "placed:shifted" in suspects(orders("2024-01-01", 28, 399), earlier)


@pytest.mark.parametrize("starts", [(0, 20, 40, 45), (0, 1, 2, 3), (0, 30, 40, 45), (0, 1)])
def test_dates_may_overlap_unless_the_feed_has_shown_that_they_do_not(starts):
    *earlier, table = (
        orders(pd.Timestamp("2024-01-01") + pd.Timedelta(days=n), 28) for n in starts
    )
    assert "placed:shifted" not in suspects(table, reports(earlier))


def test_a_new_step_shows_a_small_conversion_that_the_weather_hides():
    rng = np.random.default_rng(0)
    calm, windy = (rng.gamma(5, scale, 700).round() for scale in (2, 2.3))
    old = {"wind": calm * 1.15078}
    assert "from miles an hour to knots" in suspects({"wind": windy}, old)["wind:rescaled"]
    for same_unit in (windy * 1.15078, (windy * 1.15078).round(), (calm * 1.15078).round()):
        assert "wind:rescaled" not in suspects({"wind": same_unit}, old)


def test_a_daily_feed_knows_its_week(weeks):
    assert not suspects(orders("2024-05-01", 1), weeks)
    assert not suspects(orders("2024-05-04", 1, 130), weeks)
    assert list(suspects(orders("2024-04-30", 1, 130), weeks)) == ["row_count"]
    day = orders("2024-05-02", 1)
    assert "swapped" in suspects(day.assign(placed=swapped(day.placed)), weeks)["placed:shifted"]


def test_an_accepted_size_is_the_only_normal_once_it_has_lasted(months):
    earlier = list(months)
    for month in (4, 5, 6):
        review = review_delivery(orders(f"2024-{month}-01", 28, 1200), against=earlier)
        assert [each.code for each in review.suspects] == ["row_count"] * (month == 4)
        earlier.append(as_document(review))
    assert not suspects(orders("2024-05-01", 28), earlier[:4])
    for rows in (400, 850):
        assert list(suspects(orders("2024-07-01", 28, rows), earlier)) == ["row_count"]


@pytest.mark.parametrize("labels", [("March", "April"), ("batch 7", "batch 8"), ("Sat", "Sun")])
def test_a_label_that_names_the_period_moves_on(labels):
    old, new = (orders("2024-03-01", 28, 99 + i).assign(of=labels[i]) for i in (0, 1))
    assert not suspects(new, reports([old]) * 3)


def test_a_level_that_moves_as_its_rounding_changes_is_rescaled_and_no_unit_is_named():
    rng = np.random.default_rng(0)
    old, new = ({"load": rng.gamma(shape, 12 / shape, 300)} for shape in (3, 12))
    assert not suspects({"load": new["load"].round(2)}, old)
    assert not suspects({"load": new["load"] * 1.8}, old)
    (message,) = suspects({"load": (new["load"] * 1.8).round(2)}, old).values()
    assert "about 1." in message and "ratio seen" in message and "converted" not in message


def test_a_sensor_that_steps_in_celsius_has_not_changed_its_unit():
    old, new = (np.random.default_rng(seed).normal(80, 4, 400) for seed in (0, 1))
    new = (((new - 32) / 1.8).round(1) * 1.8 + 32).round(2)
    assert not suspects({"water": new}, {"water": old.round(1)})


def test_growth_near_a_known_factor_is_no_change_of_unit(months):
    table = orders("2024-04-01", 28, 600)
    grown = np.random.default_rng(1).gamma(4, 6 * 3.6, 600).round(2)
    assert not suspects(table.assign(amount=grown), months[-1])
    found = suspects(table.assign(amount=(table.amount * 3.6).round(2)), months[-1])
    assert "from metres a second to kilometres an hour" in found["amount:rescaled"]
