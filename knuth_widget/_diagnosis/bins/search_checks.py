"""Checks on the best equal bins: whether the search found them, and whether they show much."""

from dataclasses import replace

from knuth_widget._diagnosis.checks import DECLARED
from knuth_widget._diagnosis.findings import Observation, Remedy
from knuth_widget._diagnosis.profile.column_profile import profile_of
from knuth_widget._diagnosis.profile.frequencies import Frequencies
from knuth_widget._input.options import DEFAULT_LIMIT, MAX_BINS
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import (
    LEAST_ROOM,
    MIDDLE,
    is_mostly_empty,
    log_offer,
)
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.curves.search import PLAIN, Layout, first_bound
from knuth_widget._stats.curves.widening import rises_past
from knuth_widget._wording import plural

# The curve is jagged, so one that is still rising peaks near its end, and seldom on it.
END_OF_SEARCH = 0.9
WIDER_RATIO = 4  # The advice is to search this many times as far, so that once is usually enough,
FEWEST_SUGGESTED = 50  # and to at least so many bins.
# A smaller sample's peak may lie anywhere.
FEWEST_FOR_A_PEAK = 100


def applies(code: str, layout: Layout) -> bool:
    """Whether a finding of this code has a bearing on bins of this layout."""
    if code in DECLARED and DECLARED[code].plain_only:
        return layout == PLAIN
    return not (code == "long_tail" and layout.log)


def _has_room(table: Frequencies) -> bool:
    """Whether most of the values get enough of a linear axis to be seen."""
    width = table.quantile((1 + MIDDLE) / 2) - table.quantile((1 - MIDDLE) / 2)
    return width - table.step >= LEAST_ROOM * table.span


def check_long_tail(analysis: Analysis, rest: Frequencies) -> Observation | None:
    """`rest` is without far values and codes, which crowd the others but are no tail."""
    given = profile_of(analysis).given
    if rest.n and rest.span < given.span / 2 and _has_room(rest):
        return None
    # Judging an axis takes more passes over chunks, so it is done only for a poor picture.
    if not given.is_exact and _has_room(given) and not is_mostly_empty(analysis.search()):
        return None
    if (offer := log_offer(analysis)) is None:
        return None
    remedy, advice = Remedy("Show", {"scale": "log"}), 'Use scale="log".'
    return Observation("long_tail", "info", offer.reason, remedy=remedy, code_advice=advice)


def check_limit(analysis: Analysis) -> Observation | None:
    """Whether more bins than were searched would be more probable, comb or no comb."""
    bound, chosen = analysis.max_bins, analysis.given_max_bins is not None
    if analysis.is_constant or (not chosen and has_levels(analysis)):
        return None
    best = analysis.search().best
    if 2 * best <= bound or (not chosen and analysis.sample.n < FEWEST_FOR_A_PEAK):
        return None
    seen = f"The best choice, {plural(best, 'bin')}, is near the end of the search (1 to {bound:,})"
    if bound == MAX_BINS:
        advice = "Narrow the range, or use a log axis."
        at_most = Observation("at_limit", "warning", f"{seen}, which is the limit.", advice=advice)
        return at_most if best >= END_OF_SEARCH * bound else None
    # A short search that the user chose is cheap to look well past.
    usual = min(first_bound(analysis.sample.n), DEFAULT_LIMIT) * chosen
    beyond = min(max(2 * bound, usual), MAX_BINS, analysis.grid_bins or MAX_BINS)
    if analysis.ends_at_grid or beyond <= bound:
        return None
    if not rises_past(analysis.sample, analysis.span, bound, beyond):
        return None
    wider = min(max(WIDER_RATIO * bound, FEWEST_SUGGESTED), MAX_BINS)
    cut_short = Observation(
        "at_limit",
        "warning",
        f"{seen}, and a better one lies beyond.",
        code_advice=f"Search wider, with max_bins={wider}.",
        remedy=Remedy(f"Search to {wider:,}", {"max_bins": wider}),
    )
    if chosen or bound == DEFAULT_LIMIT or analysis.widens(bound, beyond):
        return cut_short
    message = (
        f"The search was cut short at {bound:,} bins. More bins would score higher, but that may "
        "be only because some values repeat."
    )
    return replace(cut_short, severity="info", message=message, code_advice="")
