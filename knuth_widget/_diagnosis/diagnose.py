"""Runs the checks in order, so that each fault is named once and by its real cause."""

from functools import partial

from knuth_widget._diagnosis import sample_checks
from knuth_widget._diagnosis.findings import Diagnosis, Observation, in_order
from knuth_widget._diagnosis.heaping import find_heaping
from knuth_widget._diagnosis.kinds import kind_of
from knuth_widget._diagnosis.outliers import check_outliers
from knuth_widget._diagnosis.point_mass import check_point_masses, find_point_masses
from knuth_widget._diagnosis.repeats import Repeats
from knuth_widget._diagnosis.rounding import SEED, best_grid_to_noise, check_rounding
from knuth_widget._diagnosis.rows import rows_for
from knuth_widget._diagnosis.ties import check_ties
from knuth_widget._stats.analysis import Analysis, once


@once
def diagnose(analysis: Analysis) -> Diagnosis:
    findings, grid = tuple(each.finding for each in observe(analysis)), analysis.grid
    resolution = None if grid is None else analysis.ruler.outward_length(grid.step)
    rounded = analysis.trips_rounding_test
    locate = partial(rows_for, analysis.column, observe(analysis))
    return Diagnosis(resolution, analysis.asymptote, rounded, findings, kind_of(analysis), locate)


def grid_shows(analysis: Analysis) -> bool:
    """Whether rounding is coarse enough to be a warning."""
    return any(o.code == "rounded" and o.severity == "warning" for o in observe(analysis))


@once
def observe(analysis: Analysis) -> tuple[Observation, ...]:
    # The tally comes first: it sorts the values, after which counting them costs next to nothing.
    tally, rounded = analysis.sample.tally, analysis.trips_rounding_test
    seen = [sample_checks.check_dropped(analysis.dropped, analysis.sample.n)]
    if analysis.is_constant:
        seen += [sample_checks.constant(analysis), sample_checks.check_size(analysis)]
    else:
        seen += [check_rounding(analysis), check_outliers(analysis)]
        if tally is None:
            seen.append(sample_checks.unchecked(analysis))
        elif len(tally[0]) < analysis.sample.n:
            seen += _check_repeats(analysis, Repeats.of(tally, analysis.found_grid), bool(rounded))
        explained = any(
            each and each.code != "dropped" and each.severity == "warning" for each in seen
        )
        seen.append(sample_checks.check_size(analysis, judge_peak=not explained))
        if not explained or _limits_dithered_too(analysis, seen):
            seen.append(sample_checks.check_limit(analysis))
    return in_order(seen)


def _limits_dithered_too(analysis: Analysis, seen: list[Observation | None]) -> bool:
    """Rounding does not explain a `max_bins` that the dithered values run into as well."""
    warnings = {each.code for each in seen if each and each.severity == "warning"}
    bound = analysis.given_max_bins
    if warnings != {"rounded"} or bound is None or bound >= (analysis.grid_bins or 0):
        return False
    return analysis.search(SEED).curve.best(bound) >= sample_checks.END_OF_SEARCH * bound


def _check_repeats(analysis: Analysis, repeats: Repeats, tripped: bool) -> list[Observation | None]:
    ruler = analysis.ruler
    heaping = find_heaping(repeats, ruler)
    masses = find_point_masses(repeats, heaping)
    seen = [check_point_masses(repeats, masses, ruler)]
    if heaping is not None:
        rho = best_grid_to_noise(analysis.search(), heaping.period)
        seen.append(heaping.observation(repeats, ruler, rho, analysis.given_step))
    elif analysis.given_step is None:
        seen.append(check_ties(repeats, masses, ruler, tripped=tripped))
    return seen
