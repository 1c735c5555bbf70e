"""Runs the checks in order, so that each fault is named once and by its real cause."""

from knuth_widget._diagnosis import sample_checks
from knuth_widget._diagnosis.findings import Observation, Report
from knuth_widget._diagnosis.heaping import find_heaping
from knuth_widget._diagnosis.outliers import check_outliers
from knuth_widget._diagnosis.point_mass import check_point_masses, find_point_masses
from knuth_widget._diagnosis.repeats import Repeats
from knuth_widget._diagnosis.rounding import SEED, best_grid_to_noise, check_rounding
from knuth_widget._diagnosis.ties import check_ties
from knuth_widget._stats import posterior
from knuth_widget._stats.analysis import Analysis


def diagnose(analysis: Analysis) -> Report:
    # The tally comes first: it sorts the values, after which counting them costs next to nothing.
    tally, grid = analysis.sample.tally, analysis.grid
    asymptote = None if tally is None else posterior.rounding_limit(tally[1])
    mode = float(analysis.raw.up_to(analysis.max_bins).max())
    rounded = None if asymptote is None else asymptote > mode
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
    resolution = None if grid is None else analysis.scale.outward_length(grid.step)
    return Report.of(seen, resolution, asymptote, rounded)


def _limits_dithered_too(analysis: Analysis, seen: list[Observation | None]) -> bool:
    """Rounding does not explain a `max_bins` that the dithered values run into as well."""
    warnings = {each.code for each in seen if each and each.severity == "warning"}
    bound = analysis.given_max_bins
    if warnings != {"rounded"} or bound is None or bound >= (analysis.grid_bins or 0):
        return False
    return analysis.dithered(SEED).best(bound) >= sample_checks.END_OF_SEARCH * bound


def _check_repeats(analysis: Analysis, repeats: Repeats, tripped: bool) -> list[Observation | None]:
    scale = analysis.scale
    heaping = find_heaping(repeats, scale)
    masses = find_point_masses(repeats, heaping)
    seen = [check_point_masses(repeats, masses, scale)]
    if heaping is not None:
        rho = best_grid_to_noise(analysis.raw, analysis.max_bins, heaping.period)
        seen.append(heaping.observation(repeats, scale, rho, analysis.given_step))
    elif analysis.given_step is None:
        seen.append(check_ties(repeats, masses, scale, tripped=tripped))
    return seen
