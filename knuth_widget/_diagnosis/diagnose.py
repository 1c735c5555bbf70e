"""Runs the checks in order, so that each fault is named once and by its real cause."""

import math
from functools import partial

from knuth_widget._diagnosis.bins import search_checks
from knuth_widget._diagnosis.bins.rounding import check_rounding
from knuth_widget._diagnosis.finding_rows import rows_for
from knuth_widget._diagnosis.findings import Diagnosis, Observation, in_order
from knuth_widget._diagnosis.profile.date_code import check_date_code, date_code_of
from knuth_widget._diagnosis.profile.fractions import are_fractions
from knuth_widget._diagnosis.profile.kinds import are_levels, is_quantity, kind_of
from knuth_widget._diagnosis.profile.stray_codes import without_codes
from knuth_widget._diagnosis.profile.value_counts import ValueCounts
from knuth_widget._diagnosis.values import sample_checks
from knuth_widget._diagnosis.values.cliff import check_cliffs
from knuth_widget._diagnosis.values.gap import check_gaps
from knuth_widget._diagnosis.values.heaping import check_heaping, find_heaping
from knuth_widget._diagnosis.values.mass_causes import check_point_masses
from knuth_widget._diagnosis.values.outliers import Cut, check_outliers, check_slips, find_outliers
from knuth_widget._diagnosis.values.point_mass import (
    Mass,
    code_masses,
    find_between_steps,
    find_placeholders,
    find_point_masses,
    find_top_code,
    find_zeros,
)
from knuth_widget._diagnosis.values.ties import check_ties, check_weights
from knuth_widget._stats.analysis import Analysis, once

FRACTIONS = "The values are shares of small counts, which pile up at simple fractions."


@once
def diagnose(analysis: Analysis) -> Diagnosis:
    analysis = analysis.unweighted
    findings, grid = tuple(each.finding for each in observe(analysis)), analysis.grid
    resolution = None if grid is None else analysis.ruler.outward_length(grid.step)
    rounded = analysis.trips_rounding_test
    locate = partial(rows_for, analysis.column, observe(analysis))
    return Diagnosis(resolution, analysis.asymptote, rounded, findings, kind_of(analysis), locate)


def grid_shows(analysis: Analysis) -> bool:
    """Whether the grid would leave a comb in the best bins, whatever the kind of column."""
    seen = check_rounding(analysis.unweighted)
    return seen is not None and seen.severity == "warning"


@once
def observe(analysis: Analysis) -> tuple[Observation, ...]:
    if analysis.unweighted is not analysis:
        return observe(analysis.unweighted)
    # The tally comes first: it sorts the values, after which counting them costs next to nothing.
    tally = analysis.sample.tally
    seen = [sample_checks.check_dropped(analysis.dropped, analysis.sample.n)]
    if analysis.is_constant:
        seen += [sample_checks.constant(analysis), sample_checks.check_size(analysis)]
    elif is_quantity(analysis):
        faults, rest = _check_quantity(analysis)
        seen += [*faults, check_rounding(analysis)]
        seen.append(sample_checks.unchecked(analysis) if tally is None else None)
        is_explained = any(o and o.code != "dropped" and o.severity == "warning" for o in seen)
        seen.append(sample_checks.check_size(analysis, judge_peak=not is_explained))
        long_tail = search_checks.check_long_tail(analysis, rest)
        del rest  # It may be a copy of the values, and the next check needs memory of its own.
        seen += [search_checks.check_limit(analysis), long_tail]
    else:
        seen += [*_check_labels(analysis), sample_checks.check_size(analysis)]
        if analysis.given_max_bins is not None or not are_levels(analysis):
            seen.append(search_checks.check_limit(analysis))
    return in_order(seen)


def _check_labels(analysis: Analysis) -> list[Observation | None]:
    """A flag, a level, a year or an identifier may have any shape. Only a stray is a fault."""
    repeats, kind = without_codes(analysis), kind_of(analysis)
    masses, cut = code_masses(analysis), None
    if kind == "level":
        masses += find_between_steps(repeats)
    elif kind == "identifier":
        masses += find_top_code(repeats)
    if code := date_code_of(analysis):
        first, stop = code.within(repeats, analysis.ruler.origin)
        cut = Cut(first, len(repeats) - stop) if stop - first < len(repeats) else None
    elif kind == "time":
        cut = find_outliers(repeats, has_zero=False, is_quantity=False)
        masses += find_placeholders(cut.rest_of(repeats) if cut else repeats)
    far = check_slips(analysis) or (check_outliers(analysis, repeats, cut) if cut else None)
    return [check_date_code(analysis), check_point_masses(analysis, masses), far]


def _check_quantity(analysis: Analysis) -> tuple[list[Observation | None], ValueCounts]:
    """Each check sees the values without those that an earlier one has accounted for.

    Returns what was seen, and the values that are left at the end.
    """
    repeats, ruler, masses = without_codes(analysis), analysis.ruler, code_masses(analysis)
    heaps = ties = None
    if repeats.is_exact and len(repeats) < repeats.n:
        masses += find_between_steps(repeats)
        repeats = _without(repeats, masses)
        heaping = find_heaping(repeats, ruler)
        masses += find_point_masses(repeats, heaping)
        heaps = check_heaping(analysis, repeats, heaping) if heaping else None
        ties = check_weights(analysis, repeats)
        rest = _without(repeats, masses)
        if not (ties or heaping):
            ties = check_ties(analysis, rest, bool(masses))
        is_all = all(each.is_warning for each in masses)
        repeats = rest if is_all else _without(repeats, [m for m in masses if m.is_warning])
    far, low, high = check_slips(analysis), -math.inf, math.inf
    zeros = sum(each.count for each in masses if each.value == 0 and each.is_warning)
    cut = find_outliers(repeats, has_zero=ruler.is_identity, is_quantity=True, zeros=zeros)
    if cut and not far:
        # Point masses are among "the others", unless they lie further out still.
        low, high = cut.inside(repeats)
        beyond = [each for each in masses if each.is_warning and not low < each.value < high]
        far = check_outliers(analysis, _without(without_codes(analysis), beyond), cut)
        masses = [each for each in masses if each.is_warning or low < each.value < high]
        repeats = cut.rest_of(repeats)
    if ruler.is_identity and repeats.is_exact and all(each.value != 0 for each in masses):
        masses += find_zeros(repeats)
    left_out = [z for z, _ in analysis.column.set_aside] + [m.value for m in masses if m.is_warning]
    gaps = check_gaps(repeats, ruler, left_out)
    holes = [place for each in (gaps, heaps) if each and each.suspect for place in each.places]
    cliffs = check_cliffs(repeats, ruler, holes + [(z, z) for z in left_out if repeats.step])
    piles = check_point_masses(analysis, masses, (low, high), is_heaped=bool(heaps))
    seen = [far, piles, heaps, ties, gaps, cliffs]
    if ruler.is_identity and are_fractions(without_codes(analysis)):
        seen = [o.excused(FRACTIONS) if o and o.suspect and o.cause != "code" else o for o in seen]
    return seen, repeats


def _without(repeats: ValueCounts, masses: list[Mass]) -> ValueCounts:
    return repeats.without_values([each.value for each in masses])
