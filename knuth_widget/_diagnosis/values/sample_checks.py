"""Checks on the sample as a whole: what was left out, its size, and the form that all of it has."""

from operator import methodcaller

import numpy as np

from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.column_profile import Profile
from knuth_widget._diagnosis.profile.date_code import DateCode
from knuth_widget._diagnosis.value_names import exactly
from knuth_widget._input.chunked.scanning import MAX_DISTINCT
from knuth_widget._input.cleaning import Dropped
from knuth_widget._input.rows import Rows
from knuth_widget._stats import posterior
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import number, percent, plural

# In the paper's simulations the best M scatters widely below 100 values and settles by 150.
TOO_FEW, FEW = 100, 150
# Gaps are ordinary in real tables. With this share gone, the rest may not stand for the whole.
MUCH_MISSING = 0.2
# A clear peak's 95% set is no larger than this, or than half its M. A Gaussian's has about five.
CLEAR_PEAK_SET = 8


def check_dropped(dropped: Dropped, n: int) -> Observation | None:
    if not dropped.total:
        return None
    rows = n + dropped.total
    message = (
        f"Left out {dropped.total:,} of {rows:,} ({percent(dropped.total / rows)}): {dropped}."
    )
    much_missing = dropped.missing >= MUCH_MISSING * rows
    advice = "Infinities often come from a division by zero: check where they arose."
    excuse = "Empty cells are no fault. Check that the rest can stand for the whole."
    severity = warning_if(dropped.infinite or much_missing)
    extent = (dropped.missing + dropped.infinite) / rows
    return Observation(
        "dropped",
        severity,
        message,
        pick=Rows.left_out,
        extent=extent,
        advice=advice if dropped.infinite else "",
        excuse=excuse if much_missing and not dropped.infinite else "",
        pick_faulty=methodcaller("left_out", "infinite"),
    )


def constant(analysis: Analysis) -> Observation:
    value = float(analysis.sample.at_ranks(np.array([0]))[0])
    return Observation(
        "constant",
        "warning",
        f"Every value is {exactly(analysis.ruler, value)}, so there is one bin and no shape to "
        "show.",
        pick=methodcaller("between", (value, value)),
        excuse="That is no fault, if this is the column you meant.",
    )


def date_code(profile: Profile, code: DateCode) -> Observation:
    dates = code.within(profile.usual, profile.ruler.origin)
    how = f'for example with pandas.to_datetime(x, format="{code.pattern}")'
    if code.pattern == "%H%M":
        how = "to minutes, with x // 100 * 60 + x % 100"
    return Observation(
        "date_code",
        "warning",
        f"The values read as {code.what} written as numbers, such as "
        f"{round(dates.median + profile.ruler.origin)}. Most numbers between them cannot occur, so "
        "gaps, differences and means mislead.",
        code_advice=f"Convert them, {how}.",
        pick=methodcaller("between", dates.stretch(0, -1)),
        excuse="The values themselves are sound.",
    )


def check_size(analysis: Analysis, *, judge_peak: bool = False) -> Observation | None:
    n = analysis.sample.n
    if seen := _check_effective_size(analysis):
        return seen
    if n < TOO_FEW:
        return Observation(
            "too_few",
            "warning",
            f"With only {plural(n, 'value')}, another sample could give a very different number "
            f"of bins. Treat the shape as a sketch; it settles from about {FEW} values.",
        )
    if n < FEW:
        return Observation(
            "too_few",
            "info",
            f"With {n} values, another sample could give a few bins more or fewer. "
            "Try the neighbouring choices too.",
        )
    if not judge_peak:
        return None
    probability = posterior.normalise(analysis.raw.up_to(analysis.max_bins))
    plausible = posterior.credible_set(probability, 0.95)
    if len(plausible) <= max(CLEAR_PEAK_SET, analysis.raw.best(analysis.max_bins) // 2):
        return None
    return Observation(
        "too_few",
        "info",
        f"The posterior has no clear peak: {len(plausible)} choices from {plausible[0]} to "
        f"{plausible[-1]} bins are plausible. Trust only the features that they share.",
    )


def _check_effective_size(analysis: Analysis) -> Observation | None:
    """Uneven sampling weights leave too few values, or one weight alone halves their number."""
    sample = analysis.weighted
    if sample is None or sample.size > sample.n / 2:
        return None
    value, weight = sample.heaviest
    # The squared weights add up to the effective size.
    if weight**2 > sample.size / 2:
        cause = (
            f"One row, with the value {exactly(analysis.ruler, value)}, has "
            f"{percent(weight / sample.size)} of all the weight. Check that weight, or cap it."
        )
    elif sample.size < TOO_FEW:
        cause = "A few rows have most of the weight. Treat the shape as a sketch, or cap them."
    else:
        return None
    size = number(sample.size, 3) if sample.size < TOO_FEW else f"{sample.size:,.0f}"
    message = f"Sampling weights cut {plural(sample.n, 'value')} to an effective {size}. {cause}"
    return Observation("too_few", "warning", message)


def unchecked(analysis: Analysis) -> Observation:
    rounding = "rounding, " if analysis.given_step is None else ""
    return Observation(
        "unchecked",
        "info",
        f"With more than {MAX_DISTINCT:,} distinct values in chunks, the checks for {rounding}"
        "point masses, heaping and ties were not made, and the others saw only narrow bins. "
        "Run them on a part that fits in memory.",
    )
