"""Times that rise and fall with the day or the week, and bins that do not beat against that."""

import numpy as np
from scipy.special import chdtri

from knuth_widget._arrays import Array
from knuth_widget._input import calendar
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.round_bins import round_bins, round_evidence

# With fewer days than this, the rhythm is itself the picture, and narrow bins should show it.
FEWEST_DAYS = 14
# Past this many, any sensible bin is so long that a day or two more is lost in it.
MOST_DAYS = 40_000
# A day is looked at in parts this long.
HOURS = 3
# The odds of seeing a rhythm where there is none.
CHANCE = 1e-4
# A rhythm weaker than this share of the mean makes no beat that one could see.
FAINT = 0.03
# A weekday with under this share of the mean is a day off, and daily bins would be a comb.
DAY_OFF = 0.25
WEEKS = ("1 week", "2 weeks", "4 weeks")
MONTHS = ("1 month", "3 months", "6 months", "1 year")


@once
def calendar_bins(analysis: Analysis) -> tuple[str, Bins] | None:
    """The most probable whole days, weeks or months, if the times have a daily or weekly rhythm."""
    ruler, sample, grid = analysis.ruler, analysis.sample, analysis.grid
    if ruler.domain.time != "date" or analysis.is_constant:
        return None
    day = calendar.width_length(ruler, "1 day")
    days, step = (sample.hi - sample.lo) / day, 0 if grid is None else grid.step / day
    if not FEWEST_DAYS <= days <= MOST_DAYS or step > 1.5:
        return None
    by_weekday = _by_phase(analysis, "1 day", 7)
    if _repeats(by_weekday):
        totals = by_weekday.sum(axis=0)
        widths = ("1 day",) * bool(totals.min() >= DAY_OFF * totals.mean()) + WEEKS + MONTHS
    elif step < 0.5 and _repeats(_by_phase(analysis, f"{HOURS} hours", 24 // HOURS)):
        widths = ("1 day", "2 days", *WEEKS, *MONTHS)
    else:
        return None
    most = analysis.given_max_bins or DEFAULT_LIMIT
    fitting = [w for w in widths if days * day / calendar.width_length(ruler, w) < most]
    choices = {width: round_bins(analysis, width, sample.lo, sample.hi) for width in fitting}
    allowed = [(width, bins) for width, bins in choices.items() if len(bins) <= most]
    return max(allowed, key=lambda each: round_evidence(analysis, each[1]), default=None)


def _by_phase(analysis: Analysis, part: str, parts: int) -> Array:
    """Counts with a row for each whole period and a column for each part of it."""
    sample = analysis.sample
    places, _ = calendar.multiples(analysis.ruler, part, sample.lo, sample.hi)
    counts = sample.count(Bins(places))
    return counts[: len(counts) // parts * parts].reshape(-1, parts)


def _repeats(counts: Array) -> bool:
    """Whether periods agree on which parts are busy, beyond how much they differ anyway."""
    deviations = counts - counts.mean(axis=1, keepdims=True)
    pattern, freedom = deviations.sum(axis=0), counts.shape[1] - 1
    if np.abs(pattern).max() <= FAINT * counts.sum() / counts.shape[1]:
        return False
    return bool(freedom * (pattern @ pattern) / (deviations**2).sum() > chdtri(freedom, CHANCE))
