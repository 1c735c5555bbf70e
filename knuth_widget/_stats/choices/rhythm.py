"""Times that rise and fall with the day or the week, and bins that do not beat against that."""

import numpy as np
from scipy.special import chdtri

from knuth_widget._arrays import Array
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._input.rulers import calendar
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.round_bins import round_bins, round_evidence

# With fewer days than this, the rhythm is itself the picture, and narrow bins should show it.
FEWEST_DAYS = 14
# Over more days than this, any useful bin is so long that one day more makes no difference.
MOST_DAYS = 40_000
# To find a daily rhythm, each day is counted in parts of this length.
DAY_PART_HOURS = 3
# The level of the χ² test: the probability of finding a rhythm where there is none.
FALSE_RHYTHM_CHANCE = 1e-4
# A rhythm weaker than this share of the mean makes no visible pattern in the bars. Chosen.
FAINT_SHARE = 0.03
# A weekday with under this share of the mean is a day off, and daily bins would be a comb.
DAY_OFF_SHARE = 0.25
WEEKS_AND_MONTHS = ("1 week", "2 weeks", "1 month", "3 months", "6 months", "1 year")
# End bins are seldom full, so with fewer bins than this they would be most of the picture.
FEWEST_BINS = 6


@once
def calendar_bins(analysis: Analysis) -> tuple[str, Bins] | None:
    """The most probable whole days, weeks or months, if the times have a daily or weekly rhythm."""
    ruler, sample = analysis.ruler, analysis.sample
    if ruler.domain.time != "date" or analysis.is_constant:
        return None
    day, grid = calendar.width_length(ruler, "1 day"), analysis.grid
    days, step = (sample.hi - sample.lo) / day, 0 if grid is None else grid.step / day
    if not FEWEST_DAYS <= days <= MOST_DAYS or step > 1.5:
        return None
    by_weekday = _by_phase(analysis, "1 day", 7)
    totals, is_weekly = by_weekday.sum(axis=0), _repeats(by_weekday)
    if is_weekly and totals.min() < DAY_OFF_SHARE * totals.mean():
        widths = [f"{n} week{'s' * (n > 1)}" for n in (1, 2, 4, 13, 26, 52)]
    elif is_weekly:
        widths = ["1 day", *WEEKS_AND_MONTHS]
    elif step < 0.5 and _repeats(
        _by_phase(analysis, f"{DAY_PART_HOURS} hours", 24 // DAY_PART_HOURS)
    ):
        widths = ["1 day", "2 days", *WEEKS_AND_MONTHS]
    else:
        return None
    most = analysis.given_max_bins or DEFAULT_LIMIT
    sizes = {width: days * day / calendar.width_length(ruler, width) for width in widths}
    fitting = [width for width in widths if sizes[width] < most]
    fitting = [width for width in fitting if sizes[width] >= FEWEST_BINS] or fitting[:1]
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
    if np.abs(pattern).max() <= FAINT_SHARE * counts.sum() / counts.shape[1]:
        return False
    return bool(
        freedom * (pattern @ pattern) / (deviations**2).sum() > chdtri(freedom, FALSE_RHYTHM_CHANCE)
    )
