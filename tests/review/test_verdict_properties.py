"""What holds of the verdict on any table: seeded tables, each with several faults at once."""

import numpy as np
import pandas as pd
import pytest

from knuth_widget._review.running import accepting
from tests.across_rows.logs import reviewed, stations, trips, weather

SEEDS = range(2)


def spoilt_log(seed):
    rng, table = np.random.default_rng(seed), stations(900)
    own = np.flatnonzero(table.station == "ABC"[seed % 3])
    stuck, blank, lost = 100 + 200 * rng.permutation(3)
    table.loc[own[stuck : stuck + 90], "temp"] = 21.25
    table.loc[own[blank : blank + 40], "pressure"] = np.nan
    table.loc[own[800 + seed], "pressure"] += 40
    table.loc[rng.choice(own, 8), "temp"] = -999
    table.loc[own[750], "time"] = table.time[own[749]]
    return table.drop(own[lost : lost + 50]).reset_index(drop=True)


def spoilt_trips(seed):
    table, rows = trips(2500, seed), np.random.default_rng(seed).choice(2500, 12, replace=False)
    table.loc[rows[:3], "end"] = table.start[rows[:3]] - pd.Timedelta(minutes=5)
    table.loc[rows[3:6], "total"] += 0.5
    table.loc[rows[6], "miles"] = 9000
    table.loc[rows[7:9], "trip_id"] = table.trip_id[rows[9:11]].to_numpy()
    return pd.concat([table, table.iloc[[rows[11]]]], ignore_index=True)


def people(seed, *swapped):
    rng, rows = np.random.default_rng(seed), list(swapped)
    table = pd.DataFrame({"cm": rng.normal(175, 8, 300).round()})
    table["kg"] = (table.cm - 100 + rng.normal(0, 2, 300)).round()
    table.loc[rows, ["cm", "kg"]] = table.loc[rows, ["kg", "cm"]].to_numpy()
    return table


def verdicts(review):
    """Each suspect finding's code, columns and number of faulty rows."""
    rows = review.table.faulty_rows
    return sorted((o.code, sorted(o.columns), len(rows(o))) for o in review.suspects)


def codes(review):
    return {each.code for each in review.suspects}


@pytest.mark.parametrize("seed", SEEDS)
def test_what_was_stated_fails_whatever_else_is_ignored_or_known(seed):
    table = spoilt_trips(seed)
    stated = {"limits": {"miles": (0, 500)}, "key": "trip_id"}
    others = ["outliers", "relation", "duplicates", "point_mass", "unreadable"]
    for options in ({}, {"ignore": others}, {"against": [table, table]}):
        assert {"out_of_limits", "repeated_key"} <= codes(reviewed(table, **stated, **options))
    alone = reviewed(table, **stated, ignore=["miles:out_of_limits", "trip_id:repeated_key"])
    assert not {"out_of_limits", "repeated_key"} & codes(alone)


def test_a_limit_holds_in_a_row_that_another_finding_explains():
    for options in ({}, {"ignore": "relation"}, {"against": people(1, 9)}):
        assert "out_of_limits" in codes(
            reviewed(people(0, 4), limits={"cm": (120, 230)}, **options)
        )


@pytest.mark.parametrize("spoilt", [spoilt_log, spoilt_trips])
def test_accepting_a_finding_hides_no_other(spoilt):
    table = spoilt(0)
    review = reviewed(table)
    assert len(review.suspects) >= 5
    for seen in review.suspects:
        others = [each for each in review.suspects if each is not seen]
        assert accepting(review, review.handles(seen)[0]).suspects == others
    for code in codes(review):
        others = [each for each in verdicts(review) if each[0] != code]
        assert verdicts(reviewed(table, ignore=code)) == others


def test_a_broken_row_accounts_for_its_values_only_while_it_is_suspect_itself():
    review = reviewed(people(0, 4))
    assert codes(review) == {"relation"}
    echoes = [each for each in review.observations if each.code == "outliers"]
    assert echoes and all("relation finding" in each.finding.message for each in echoes)
    assert codes(reviewed(people(0, 4), ignore="relation")) == {"outliers"}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("spoilt", "order"), [(spoilt_log, ["station", "time"]), (spoilt_trips, "start")]
)
def test_with_an_order_given_shuffling_the_rows_changes_nothing(spoilt, order, seed):
    table = spoilt(seed)
    shuffled = table.sample(frac=1, random_state=seed, ignore_index=True)
    one, other = (reviewed(each, order=order) for each in (table, shuffled))
    assert verdicts(one) == verdicts(other) != []
    series = [[(o.course, o.is_running) for o in each.table.columns] for each in (one, other)]
    assert series[0] == series[1]


@pytest.mark.parametrize("factor", [1e-3, 17.5, 1e6])
def test_a_unit_changes_nothing(factor):
    log, rides = spoilt_log(0), spoilt_trips(0)
    log["temp"] = log.temp.replace(-999, np.nan)  # A code is one by its digits.
    for table, names in ((log, ["temp", "pressure"]), (rides, ["miles"])):
        scaled = table.assign(**{name: table[name] * factor for name in names})
        assert verdicts(reviewed(scaled)) == verdicts(reviewed(table))


def test_sorting_by_another_column_does_not_excuse_a_gap():
    rng = np.random.default_rng(0)
    size = rng.normal(40, 3, 4000)
    size = size[(size < 39.6) | (size > 40.2)]
    table = pd.DataFrame({"size": size, "worth": size + rng.normal(0, 0.8, len(size))})
    assert codes(reviewed(table.sort_values("worth"))) == codes(reviewed(table)) == {"gap"}


def stuck_log(seed, value=None):
    table = weather(seed=seed)
    table.loc[300:360, "temp"] = table.temp[300] if value is None else value
    return table


def test_a_finding_is_known_only_at_about_the_same_size():
    review = reviewed(stuck_log(1), against=stuck_log(0))
    (known,) = (each for each in review.observations if each.code == "stuck")
    assert known.finding.message.endswith("The reference had this too.") and not review.suspects
    for depth in (1, 3):
        assert "stuck" in codes(reviewed(stuck_log(1, 640), against=[stuck_log(0)] * depth))
    longer = stuck_log(1)
    longer.loc[300:700, "temp"] = longer.temp[300]
    assert "stuck" in codes(reviewed(longer, against=stuck_log(0)))


def test_empty_cells_in_the_reference_do_not_excuse_infinities():
    old, new = (pd.DataFrame({"x": np.random.default_rng(i).normal(size=300)}) for i in (0, 1))
    old.loc[:99], new.loc[:99], new.loc[100] = np.nan, np.nan, np.inf
    assert codes(reviewed(new, against=old)) == {"dropped"}


def test_another_rule_on_the_same_column_is_news():
    old, new = trips(seed=1), trips()
    old.loc[:3, "total"] += 0.5
    new.loc[:3, "total"] += 0.5
    assert not reviewed(new, against=old).suspects
    new.loc[[50, 60], "end"] = new.start[[50, 60]] - pd.Timedelta(hours=1)
    assert [o.subject for o in reviewed(new, against=[old, old]).suspects] == ["start ≤ end"]


def test_what_each_delivery_draws_is_a_habit_though_its_value_moves_on():
    def capped(seed):
        values = np.random.default_rng(seed).exponential(35, 2000).round(2)
        return pd.DataFrame({"wait": values.clip(max=100 + 10 * seed)})

    assert codes(reviewed(capped(2), against=capped(1))) == {"point_mass"}
    assert not reviewed(capped(2), against=[capped(0), capped(1)]).suspects
    coded = capped(2)
    coded.loc[:40, "wait"] = 9999
    assert "point_mass" in codes(reviewed(coded, against=[capped(0), capped(1)]))
