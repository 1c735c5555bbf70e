"""Groups under the options that a widget now has, and the far values that squeeze them."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.groups.source import GroupedSource
from knuth_widget._results.comparison import Comparison
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._scenes.explorer.exploration import ALIGNED, GIVEN_EDGES, LEAVING_OUT, Exploration
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.artefacts import bar_dues
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.given_bins import given_bins
from knuth_widget._stats.choices.layout import is_mostly_empty, log_offer
from knuth_widget._stats.curves.search import Layout
from knuth_widget._stats.groups.analysis import GroupAnalysis
from knuth_widget._stats.picture import picture

# Values are worth leaving out if the rest take under this share of the axis. Chosen by eye.
SQUEEZED_SHARE = 0.25


@dataclass(frozen=True, kw_only=True)
class Grouping(Exploration):
    """An exploration of the pooled values, which also knows their groups."""

    groups: GroupedSource
    edges: Any = None

    _ANALYSES = ("joint",)

    @cached_property
    def joint(self) -> GroupAnalysis:
        return Comparison(self.groups, FitOptions(**self._remedied)).analysis

    @cached_property
    def analysis(self) -> Analysis:
        return self.joint.pooled

    @cached_property
    def comparison(self) -> Comparison:
        options = FitOptions(scale=self.scale, widths=self.widths, **self._remedied)
        comparison = Comparison(self.groups, options)
        vars(comparison)["analysis"] = self.joint
        return comparison

    @property
    def _searcher(self) -> GroupAnalysis:
        return self.joint

    def summary(self) -> str:
        return self.comparison.summary()

    def preset_bins(self, key: str, layout: Layout, seed: int) -> Bins | None:
        """The aligned bins or the given edges, if there are any for this layout."""
        if key == ALIGNED:
            return self.joint.aligned(layout, seed)
        transform = self.joint.search(None, layout).curve.span.transform
        with suppress(ValueError):  # A log axis, or a later `range`, may have no room for them.
            return None if self.edges is None else given_bins(self.analysis, self.edges, transform)
        return None

    def opening_bins(self, seed: int | None) -> int:
        return self.comparison.opening(seed)

    @property
    def opening_preset(self) -> str | None:
        """On one even grid the best bins will do, unless they have false spikes."""
        if self.edges is not None:
            return GIVEN_EDGES
        if picture(self.analysis, self.layout).rule != "steps":
            return ALIGNED
        bins, counts = self.comparison.search(None).curve.histogram(self.opening_bins(None))
        dues = bar_dues(self.analysis, bins, counts.sum(axis=0))
        return ALIGNED if (dues.density != 1).any() else None

    def far_values(self) -> Observation | None:
        """The checks are slow, so they run only where the picture is poor."""
        if not (is_mostly_empty(self.analysis.search()) or log_offer(self.analysis)):
            return None
        for seen in self.observations:
            if not (seen.suspect and seen.remedy and seen.remedy.options.keys() <= LEAVING_OUT):
                continue
            try:
                without = self.changed(remedies=(*self.remedies, seen.remedy))
            except ValueError:  # They are all that a group has: the difference, and no fault.
                continue
            is_whole = without.joint.keys == self.joint.keys
            if is_whole and _length(without.analysis) < SQUEEZED_SHARE * _length(self.analysis):
                return seen
        return None


def _length(pooled: Analysis) -> float:
    """Of the axis, in stored units."""
    return (pooled.sample.hi - pooled.sample.lo) / pooled.ruler.length(1)
