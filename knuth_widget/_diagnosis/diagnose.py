"""Runs the checks of one column in order, so that each fault is named once, by its real cause."""

from functools import partial
from typing import NamedTuple

from knuth_widget._diagnosis.bins import search_checks
from knuth_widget._diagnosis.bins.repeats import check_repeats, check_weights
from knuth_widget._diagnosis.bins.rounding import check_rounding
from knuth_widget._diagnosis.finding_rows import rows_for
from knuth_widget._diagnosis.findings import Diagnosis, Observation, in_order
from knuth_widget._diagnosis.profile.column_profile import profile_of
from knuth_widget._diagnosis.profile.frequencies import Frequencies
from knuth_widget._diagnosis.values import sample_checks
from knuth_widget._diagnosis.values.excess import Heaps, find_heaps
from knuth_widget._diagnosis.values.harmless import with_excuse
from knuth_widget._diagnosis.values.outliers import check_outliers, find_outliers, inside
from knuth_widget._diagnosis.values.point_mass import check_point_masses, find_point_masses
from knuth_widget._diagnosis.values.rate_changes import check_cliffs, check_gaps
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.curves.search import Layout


class Faults(NamedTuple):
    seen: list[Observation]
    # For the advice on bins: any heaps, and the values that are in no fault.
    heaps: Heaps | None
    rest: Frequencies


@once
def diagnose(analysis: Analysis) -> Diagnosis:
    analysis = analysis.unweighted
    findings, grid = tuple(each.finding for each in observe(analysis)), analysis.grid
    resolution = None if grid is None else analysis.ruler.outward_length(grid.step)
    rounded, kind = analysis.trips_rounding_test, profile_of(analysis).kind
    locate = partial(rows_for, analysis.column, observe(analysis))
    return Diagnosis(resolution, analysis.asymptote, rounded, findings, kind, locate)


@once
def observe(analysis: Analysis) -> tuple[Observation, ...]:
    """The faults of the values, and the advice on their bins."""
    if analysis.unweighted is not analysis:
        return observe(analysis.unweighted)
    # The faults come first: they sort the values, after which counting costs next to nothing.
    faults, heaps, rest = find_faults(analysis)
    seen: list[Observation | None] = [*faults, check_repeats(analysis, heaps)]
    is_quantity = profile_of(analysis).is_quantity and not analysis.is_constant
    if is_quantity:
        seen += [check_rounding(analysis), search_checks.check_long_tail(analysis, rest)]
        seen.append(None if rest.is_exact else sample_checks.unchecked(analysis))
    del rest  # It may be a copy of the values, and the next checks need memory of their own.
    is_explained = any(each and each.severity == "warning" for each in seen)
    seen.append(sample_checks.check_size(analysis, judge_peak=is_quantity and not is_explained))
    seen.append(sample_checks.check_dropped(analysis.dropped, analysis.sample.n))
    return in_order([*seen, search_checks.check_limit(analysis)])


def doubts(analysis: Analysis, layout: Layout) -> list[str]:
    """The warnings that no choice of edges mends. Only the checks that can give one are run."""
    analysis = analysis.unweighted
    seen = [
        *find_faults(analysis).seen,
        sample_checks.check_size(analysis),
        check_weights(analysis),
    ]
    if search_checks.applies("at_limit", layout):
        seen.append(search_checks.check_limit(analysis.shape or analysis))
    return [each.finding.message for each in in_order(seen) if each.severity == "warning"]


def find_faults(analysis: Analysis) -> Faults:
    """Each check sees the values without those that an earlier one has accounted for."""
    profile = profile_of(analysis)
    table, ruler = profile.usual, profile.ruler
    if analysis.is_constant:
        return Faults([sample_checks.constant(analysis)], None, table)
    heaps = find_heaps(table, ruler) if profile.is_quantity and table.has_repeats else None
    piles = find_point_masses(profile, table, heaps)
    rest = table.without([each.value for each in piles])
    far = find_outliers(profile, rest, zeros=sum(each.count for each in piles if each.value == 0))
    # Piles are among "the others", unless they lie further out than the far values.
    near, rest = inside(table, far), inside(rest, far)
    if near.n < table.n:  # A value past a ceiling hid that it is one.
        piles = [each for each in piles if not near.between(each.value, each.value).n]
        piles += find_point_masses(profile, near, heaps)
    seen = check_outliers(profile, far, near)
    seen += check_point_masses(analysis, piles, near, is_heaped=heaps is not None)
    if profile.has_density:
        left_out = [z for z, _ in analysis.column.set_aside] + [each.value for each in piles]
        gaps = check_gaps(rest, ruler, left_out)
        seen += gaps + check_cliffs(rest, ruler, gaps)
    elif profile.date_code:
        seen.append(sample_checks.date_code(profile, profile.date_code))
    return Faults([with_excuse(each, profile.role) for each in seen], heaps, rest)
