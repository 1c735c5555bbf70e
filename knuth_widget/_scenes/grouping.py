"""Groups under the options that a widget now has, and the far values that squeeze them."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.groups.source import GroupedSource
from knuth_widget._results.verdict import cautions, verdict
from knuth_widget._scenes.explorer.exploration import ALIGNED, GIVEN_EDGES, LEAVING_OUT, Exploration
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.artefacts import bar_dues
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.given_bins import given_bins
from knuth_widget._stats.choices.layout import is_mostly_empty, log_offer
from knuth_widget._stats.curves.search import Layout
from knuth_widget._stats.groups.analysis import GroupAnalysis, JointSearch
from knuth_widget._stats.picture import picture
from knuth_widget._wording import plural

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
        option = self._remedied.get
        columns = self.groups.read(option("range"), option("exclude"))
        return GroupAnalysis(columns, option("max_bins"), option("resolution"))

    @cached_property
    def analysis(self) -> Analysis:
        return self.joint.pooled

    def search(self, seed: int | None, layout: Layout | None = None) -> JointSearch:
        return self.joint.search(seed, layout or self.layout)

    @property
    def name(self) -> str:
        values, by = self.source.name, self.groups.by
        return f"{values or 'Values'} by {by}" if by else values

    def _sizes(self) -> tuple[str, float]:
        return f" in {len(self.joint.keys)} groups", self.joint.samples.sizes.sum()

    def verdict_text(self, seed: int | None, bins: int) -> str:
        """What stands in for the widget where it cannot be drawn."""
        said, sizes = (
            verdict(self.joint),
            zip(self.joint.names, self.joint.samples.each, strict=True),
        )
        lines = [
            self._heading(seed),
            "Groups: " + ", ".join(f"{name} ({sample.n:,})" for name, sample in sizes),
            f"{said.headline} {said.detail}",
            f"Best: {plural(self.search(seed).best, 'bin')}. Showing {bins:,}.",
            *([self.choice.reason] if self.is_auto else []),
            *cautions(self.joint),
        ]
        return "\n".join(lines)

    def given_bins(self, layout: Layout) -> Bins:
        transform = self.search(None, layout).curve.span.transform
        bins = given_bins(self.analysis, self.edges, transform)
        self.joint.checked_bins("The number of bins", len(bins))
        return bins

    def preset_bins(self, key: str, layout: Layout, seed: int) -> Bins | None:
        """The aligned bins or the given edges, if there are any for this layout."""
        if key == ALIGNED:
            return self.joint.aligned(layout, seed)
        with suppress(ValueError):  # A log axis, or a later `range`, may have no room for them.
            return None if self.edges is None else self.given_bins(layout)
        return None

    def opening_bins(self, seed: int | None) -> int:
        return self.joint.opening(self.search(seed))

    @property
    def opening_preset(self) -> str | None:
        """On one even grid the best bins will do, unless they have false spikes."""
        if self.edges is not None:
            return GIVEN_EDGES
        if picture(self.analysis, self.layout).rule != "steps":
            return ALIGNED
        bins, counts = self.search(None).curve.histogram(self.opening_bins(None))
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
