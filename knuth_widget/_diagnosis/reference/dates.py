"""Dates that do not follow on from the references', and the kind of day that a delivery is of."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Mask
from knuth_widget._diagnosis.checks import COARSE, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.profile.reference import PastColumn, Reference
from knuth_widget._diagnosis.reference.lineage import Lineage, lineages
from knuth_widget._diagnosis.sampling import sample_of
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._input.rulers.calendar import DAY_SECONDS

SHIFTED = Check("shifted", "reference", COARSE)

# A delivery's period leaves out this share of its dates at each end, which may be strays.
STRAY_SHARE = 0.05
# It goes back over an earlier period if this share of its dates do.
REPEATED_SHARE = 0.25
# Deliveries may be skipped, or come out of turn, by this many periods,
SLACK_PERIODS = 10
# and by the days of a long weekend in any case.
LEAST_SLACK = 4 * DAY_SECONDS
# But one that is this far behind is not merely late, unless a period is about as long.
MOST_BEHIND = 200 * DAY_SECONDS
YEAR = 365.25 * DAY_SECONDS
# Day and month were swapped if swapping them back makes the period this many times shorter.
SHORTER_BY = 3


@table_check(SHIFTED, needs_rows=False)
def check_dates(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        now = each.now
        if now.time != "date" or now.distribution is None or not each.distributions:
            continue
        past = np.array([*map(_period, each.distributions)])
        period = _period(now.distribution)
        is_at_epoch = max(map(abs, now.ends)) < YEAR / 12 < np.abs(past[:, 1]).min()
        is_swapped = now.values is not None and _were_swapped(each, period, past)
        if is_at_epoch or is_swapped or not _follows(period[1], past):
            how, other = "do not follow on from the reference's", each.past[-1]
        elif met := _delivered_before(each, past):
            how, other = "go back over those of an earlier delivery", met
        else:
            continue
        ours, theirs = (
            " to ".join(dict.fromkeys(now.describe(at).partition(" ")[0] for at in ends))
            for ends in (now.ends, other.ends or ())
        )
        cause = " They would with day and month swapped." * is_swapped
        yield each.change("shifted", f"Its dates, {ours}, {how}, {theirs}.{cause}", extent=1)


def _period(dates: Distribution, strays: float = STRAY_SHARE) -> Floats:
    """Its start, its middle and its end."""
    return np.array([dates.quantile(each) for each in (strays, 0.5, 1 - strays)])


def _follows(middle: float, past: Floats) -> bool:
    """`past` has a period for each reference. One alone does not tell how often they come."""
    steps = np.abs(np.diff(past[:, 1]))
    period = max(np.median(past[:, 2] - past[:, 0]), np.median(steps) if steps.any() else 0)
    slack = max(SLACK_PERIODS * period, LEAST_SLACK if steps.any() else 2 * YEAR)
    behind = min(slack, max(2 * period, MOST_BEHIND))
    return bool(past[-1, 0] - behind <= middle <= past[:, 2].max() + slack)


def _delivered_before(lineage: Lineage, past: Floats) -> PastColumn | None:
    """The reference whose dates it repeats, in a feed where each delivery has had its own."""
    assert lineage.now.distribution is not None
    repeats = [_overlaps(each, past[:i]).any() for i, each in enumerate(past) if i]
    # One correction that was accepted, and has been followed by new dates, makes no habit.
    if not repeats or repeats[-1] or sum(repeats) > 1:
        return None
    met = _overlaps(_period(lineage.now.distribution, REPEATED_SHARE), past)
    dated = [each for each in lineage.past if each.distribution is not None]
    return dated[np.flatnonzero(met)[-1]] if met.any() else None


def _overlaps(period: Floats, past: Floats) -> Mask:
    """A period may start on the date on which another ends."""
    return np.asarray((period[0] < past[:, 2]) & (past[:, 0] < period[2]) | (past == period).all(1))


def _were_swapped(lineage: Lineage, period: Floats, past: Floats) -> bool:
    """Whether the dates are amiss as they stand, and are not once day and month change places."""
    seconds = lineage.now.numbers[sample_of(len(lineage.now.numbers))]
    seconds = seconds[np.abs(seconds) < 200 * YEAR]
    usual = max((past[:, 2] - past[:, 0]).max(), DAY_SECONDS)
    is_scattered = period[2] - period[0] > SHORTER_BY * usual
    if not len(seconds) or (_follows(period[1], past) and not is_scattered):
        return False
    dates = pd.to_datetime(seconds, unit="s")
    parts = {"year": dates.year, "month": dates.day, "day": dates.month}
    moved = (pd.to_datetime(parts, errors="coerce") - dates.normalize()).dt.total_seconds()
    start, middle, end = np.quantile(seconds + moved.fillna(0), [STRAY_SHARE, 0.5, 1 - STRAY_SHARE])
    is_short = end - start <= max((period[2] - period[0]) / SHORTER_BY, DAY_SECONDS)
    return bool(is_short) and _follows(middle, past)


def like_days(table: TableData) -> list[Reference]:
    """In a daily feed, the references of the same kind of day. In any other, all of them."""
    for column in table.binned:
        if column.time == "date" and (kind := _kind_of_day(column.distribution)):
            name, alike = str(column.name), (kind, None)
            return [
                each
                for each in table.references
                if all(
                    _kind_of_day(c.distribution) in alike for c in each.columns if c.name == name
                )
            ]
    return list(table.references)


def _kind_of_day(dates: Distribution | None) -> str | None:
    """None unless the dates are those of about one day."""
    start, middle, end = (0, 0, np.inf) if dates is None else _period(dates)
    if end - start > DAY_SECONDS:
        return None
    # The first day of 1970 was a Thursday.
    return {2: "Saturday", 3: "Sunday"}.get(int(middle // DAY_SECONDS % 7), "working day")
