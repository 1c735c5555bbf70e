"""Far values that squeeze a comparison's picture, and the comparison without them."""

from typing import NamedTuple

from knuth_widget._diagnosis.diagnose import observe
from knuth_widget._results.comparison import Comparison
from knuth_widget._scenes.explorer.exploration import Exploration, Origin
from knuth_widget._stats.choices.layout import is_mostly_empty, log_offer

# Values are worth leaving out if the rest take under this share of the axis. Chosen by eye.
SQUEEZED_SHARE = 0.25


class FarValues(NamedTuple):
    message: str
    # The text of the button that leaves them out.
    label: str
    without: Comparison


def far_values(comparison: Comparison) -> FarValues | None:
    """The checks are slow, so they run only where the picture is poor."""
    analysis, pooled = comparison.analysis, comparison.analysis.pooled
    if not (is_mostly_empty(pooled.search()) or log_offer(pooled)):
        return None
    given = {name: getattr(comparison.options, name) for name in ("range", "exclude")}
    for seen in observe(pooled):
        remedy = seen.remedy
        if not (seen.suspect and remedy and remedy.options.keys() <= given.keys()):
            continue
        options = Exploration(comparison.source.pooled, Origin(), given, (remedy,)).options
        try:
            without = comparison.changed(**options)
        except ValueError:  # They are all that a group has: the difference itself, and no fault.
            continue
        is_whole = without.analysis.keys == analysis.keys
        if is_whole and _length(without) < SQUEEZED_SHARE * _length(comparison):
            return FarValues(seen.message, remedy.label, without)
    return None


def _length(comparison: Comparison) -> float:
    """Of the axis, in stored units."""
    pooled = comparison.analysis.pooled
    return (pooled.sample.hi - pooled.sample.lo) / pooled.ruler.length(1)
