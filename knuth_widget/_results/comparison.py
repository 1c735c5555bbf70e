"""Groups under one set of options. It never changes: a change makes a new one."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from knuth_widget._input.groups.source import GroupedSource
from knuth_widget._results.comparison_plot import group_bars
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._results.histogram import Histogram, histogram_of
from knuth_widget._results.verdict import cautions, verdict
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.given_bins import given_bins
from knuth_widget._stats.choices.layout import Choice, choose_layout
from knuth_widget._stats.curves.search import Layout
from knuth_widget._stats.groups.analysis import GroupAnalysis, JointSearch
from knuth_widget._wording import plural, printable


class Undo(NamedTuple):
    """The way back from a button that left values out: its label, and what was on screen."""

    label: str
    options: FitOptions
    bins: int
    earlier: "Undo | None"


@dataclass(frozen=True)
class Comparison:
    source: GroupedSource
    # Its weights and period are in `source` already. The seed is passed to each method.
    options: FitOptions
    undo: Undo | None = None

    @cached_property
    def analysis(self) -> GroupAnalysis:
        options = self.options
        columns = self.source.read(options.range, options.exclude)
        return GroupAnalysis(columns, options.max_bins, options.resolution)

    @cached_property
    def choice(self) -> Choice:
        return choose_layout(self.analysis.pooled, self.options.scale, self.options.widths)

    @property
    def layout(self) -> Layout:
        return self.analysis.pooled.possible(self.choice.layout)

    @property
    def is_auto(self) -> bool:
        return "auto" in (self.options.scale, self.options.widths)

    def search(self, seed: int | None) -> JointSearch:
        return self.analysis.search(seed, self.layout)

    def changed(self, **changes: Any) -> "Comparison":
        """With other options, already worked out, so that a fault shows before it is used."""
        is_layout = changes.keys() <= {"scale", "widths"}
        options = replace(self.options, **changes)
        other = Comparison(self.source, options, self.undo if is_layout else None)
        if is_layout:
            vars(other)["analysis"] = self.analysis
        other.search(None)
        return other

    def opening(self, seed: int | None) -> int:
        return self.analysis.opening(self.search(seed))

    def aligned(self, seed: int = 0) -> Bins | None:
        return self.analysis.aligned(self.layout, seed)

    def given(self, edges: Any) -> Bins:
        bins = given_bins(self.analysis.pooled, edges, self.search(None).curve.span.transform)
        self.analysis.checked_bins("The number of bins", len(bins))
        return bins

    def histograms(self, seed: int | None, bins: int | Bins) -> dict[Any, Histogram]:
        each = map(histogram_of, group_bars(self.analysis, self.search(seed), bins))
        return dict(zip(self.analysis.keys, each, strict=True))

    @property
    def name(self) -> str:
        values, by = self.source.pooled.name, self.source.by
        return f"{values or 'Values'} by {by}" if by else values

    def summary(self) -> str:
        analysis, pooled = self.analysis, self.analysis.pooled
        parts = [f"{plural(pooled.sample.n, 'value')} in {len(analysis.keys)} groups"]
        if analysis.is_weighted:
            parts.append(f"effective size {round(analysis.samples.sizes.sum()):,}")
        if pooled.grid is not None:
            parts.append(f"step {pooled.ruler.describe_step(pooled.grid.step)}")
        return " · ".join(parts)

    def text(self, seed: int | None, bins: int | Bins) -> str:
        """What stands in for the widget where it cannot be drawn."""
        analysis, search = self.analysis, self.search(seed)
        said, transform = verdict(analysis), search.curve.span.transform
        notes = [
            self.summary(),
            "" if transform.is_linear else f"{transform.name} axis",
            "variable widths" * search.layout.variable,
            "dithered" * search.is_dithered,
        ]
        shown = f"{len(bins):,}" if isinstance(bins, Bins) else f"{bins:,}"
        sizes = zip(analysis.names, analysis.samples.each, strict=True)
        lines = [
            (f"{printable(self.name)}: " if self.name else "") + ", ".join(filter(None, notes)),
            "Groups: " + ", ".join(f"{name} ({sample.n:,})" for name, sample in sizes),
            f"{said.headline} {said.detail}",
            f"Best: {plural(search.best, 'bin')}. Showing {shown}.",
            *[self.choice.reason] * self.is_auto,
            *cautions(analysis),
        ]
        return "\n".join(lines)
