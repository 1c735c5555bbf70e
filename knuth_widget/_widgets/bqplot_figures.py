"""Native bqplot figures that follow an explorer."""

from collections.abc import Callable
from typing import Any

import bqplot as bq
import numpy as np
from ipywidgets import Layout, Widget

from knuth_widget._arrays import Ints
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.plotting import round_ticks
from knuth_widget._scenes.explorer.layouts import density_label, reach_of
from knuth_widget._scenes.histograms import axis_of
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.artefacts import bar_dues
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.search import Search
from knuth_widget._stats.transform import Transform
from knuth_widget._wording import number

# Gives the analysis, the search, and the bins and counts that an explorer now shows.
OnScreen = Callable[[], tuple[Analysis, Search, Bins, Ints]]

RAW_COLOUR = "#0072b2"
DITHERED_COLOUR = "#c2500a"
ARTEFACT_COLOUR = "#555555"
PALE = 0.35  # The opacity of a fill.
# The posterior is cut off this far from its peak, or the peak would be a flat line.
DEPTH = 60.0
# bqplot rounds bars to whole pixels, so more than this would have no width to click on.
MOST_TARGETS = 200
# bqplot 0.13 replaced an axis's `orientation` with its `side`.
_UPRIGHT = (
    {"orientation": "vertical"} if "orientation" in bq.Axis.class_traits() else {"side": "left"}
)
_FOLLOWED = ["bins", "dither", "scale", "widths", "guess", "_scene", "_view"]


class _Figure(bq.Figure):  # type: ignore[misc]
    """A figure that stops following the explorer once closed, and closes its own parts."""

    def follow(self, explorer: Widget, on_screen: OnScreen) -> None:
        self._explorer, self._on_screen = explorer, on_screen
        explorer.observe(self._redraw, _FOLLOWED)
        self._redraw()

    def close(self) -> None:
        explorer, self._explorer = getattr(self, "_explorer", None), None
        if explorer is not None:
            explorer.unobserve(self._redraw, _FOLLOWED)
            scales = [scale for mark in self.marks for scale in mark.scales.values()]
            for part in (*self.marks, *self.axes, *scales, self.scale_x, self.scale_y, self.layout):
                Widget.close(part)
        super().close()

    def _redraw(self, _: Any = None) -> None:
        if self._explorer is not None:
            self._draw(*self._on_screen())

    def _draw(self, analysis: Analysis, search: Search, bins: Bins, counts: Ints) -> None:
        raise NotImplementedError


class _HistogramFigure(_Figure):
    def __init__(self) -> None:
        scales = {"x": bq.LinearScale(), "y": bq.LinearScale(min=0)}
        bars = bq.Bars(scales=scales, padding=0, opacities=[PALE])
        errors = bq.Lines(scales=scales, stroke_width=1.2, fill_opacities=[PALE])
        super().__init__(marks=[bars, errors], **_frame(scales))

    def _draw(self, analysis: Analysis, search: Search, bins: Bins, counts: Ints) -> None:
        axis, colour = axis_of(analysis), _colour(search)
        transform = bins.transform
        linear = bq.DateScale if axis.is_date else bq.LinearScale
        self._use_scale(
            bq.LogScale if transform.name == "log" and axis.place(bins.lo) > 0 else linear
        )
        place = axis.coordinates
        ticks: dict[float, str] = {}
        density, std = bins.drawn_heights(counts, search.sample.variances(bins))
        if transform.is_linear:
            density, std = axis.density(density), axis.density(std)
        else:
            if not isinstance(self.axes[0].scale, bq.LogScale):
                # bqplot has no such scale, so its axis is the drawn one, with the data's labels.
                place = transform.forward
            ticks = {float(place(z)): text for z, text in _log_ticks(bins, axis).items()}
        centres = place(bins.centres)
        # One line runs along the tops and up and down each error bar; a line for each is slow.
        edges = place(bins.edges)
        xs = np.column_stack([edges[:-1], *[centres] * 4, edges[1:]])
        ends = [np.maximum(density - std, 0), density + std]
        ys = np.column_stack([density, density, *ends, density, density])
        bars, errors = self.marks
        # bqplot shares the span of the centres among the bars, which leaves each 1/M too narrow.
        padding = -1 / len(density) if len(density) > 1 else 0
        # Its bars all have one width, too, so other bins are the area under the line.
        is_even = transform.is_linear and np.allclose(bins.widths, bins.mean_width, atol=0)
        is_false = bar_dues(analysis, bins, counts, is_dithered=search.is_dithered).density != 1
        has_artefacts = is_even and is_false.any()
        colours = (
            np.where(is_false, ARTEFACT_COLOUR, colour).tolist() if has_artefacts else [colour]
        )
        _update(bars, x=centres, y=density, colors=colours, padding=padding, visible=is_even)
        area = {"fill": "none" if is_even else "bottom", "fill_colors": [colour]}
        _update(errors, x=xs.ravel(), y=ys.ravel(), colors=[colour], **area)
        is_log = isinstance(self.axes[0].scale, bq.LogScale)
        labels = {"tick_labels": {} if is_log else ticks, "tick_format": ",~g" if is_log else None}
        _update(self.axes[0], tick_values=list(ticks) or None, **labels)
        key = " (grey bars are artefacts of rounding)" if has_artefacts else ""
        self.axes[0].label = axis.label(analysis.name) + key
        self.axes[1].label = density_label(axis, search.curve.span)

    def _use_scale(self, scale_class: type) -> None:
        old = self.axes[0].scale
        if type(old) is not scale_class:
            self.axes[0].scale = scale_class()
            for mark in self.marks:
                _update(mark, x=[], y=[], scales=mark.scales | {"x": self.axes[0].scale})
            old.close()


class _PosteriorFigure(_Figure):
    def __init__(self) -> None:
        scales = {"x": bq.LinearScale(), "y": bq.LinearScale()}
        curve = bq.Lines(scales=scales, stroke_width=1.5)
        beyond = bq.Lines(scales=scales, stroke_width=1.5, opacities=[0.45])
        points = bq.Scatter(scales=scales, default_size=50)
        current = bq.Lines(scales=scales, colors=["gray"], line_style="dashed", stroke_width=1)
        # An unseen bar over each M's whole column takes the clicks. Its outline closes the gaps.
        columns = bq.Bars(scales=scales, padding=0, opacities=[0], stroke="gray", stroke_width=2)
        for mark in (columns, points):
            mark.on_element_click(self._choose)
        super().__init__(marks=[curve, beyond, current, columns, points], **_frame(scales))
        self.axes[0].label, self.axes[1].label = "Number of bins", "Log posterior"

    def _draw(self, analysis: Analysis, search: Search, bins: Bins, counts: Ints) -> None:
        colour = _colour(search)
        log_p, end = search.curve.up_to(reach_of(analysis, search.layout)), search.max_bins
        ms, peak = np.arange(1, len(log_p) + 1), float(log_p[search.best - 1])
        low, high = max(log_p.min(), peak - DEPTH) - 1, min(log_p.max(), peak + DEPTH) + 1
        curve, beyond, current, columns, points = self.marks
        # The bars' baseline is always drawn, so it is kept below the plot.
        targets = np.linspace(1, len(ms), min(len(ms), MOST_TARGETS))
        _update(columns, x=targets, y=np.full(len(targets), high), base=low - 2 * DEPTH)
        _update(curve, x=ms[:end], y=log_p[:end], colors=[colour])
        _update(beyond, x=ms[end - 1 :], y=log_p[end - 1 :], colors=[colour])
        _update(points, x=[search.best], y=[peak], colors=[colour])
        _update(current, x=[self._explorer.bins] * 2, y=[low, high])
        _update(self.axes[1].scale, min=float(low), max=float(high))
        for mark in (curve, beyond, points):
            mark.visible = not self._explorer.guess

    def _choose(self, mark: Any, event: dict[str, Any]) -> None:
        if self._explorer is not None:
            clicked = event["data"]
            self._explorer.bins = round(clicked.get("x") or mark.x[clicked["index"]])


class Figures:
    """The result of `KnuthWidget.to_bqplot`. Clicking on `posterior` sets `bins`."""

    def __init__(self, explorer: Widget, on_screen: OnScreen) -> None:
        self.histogram: bq.Figure = _HistogramFigure()
        self.posterior: bq.Figure = _PosteriorFigure()
        self.histogram.follow(explorer, on_screen)
        self.posterior.follow(explorer, on_screen)

    def close(self) -> None:
        """Close both figures, which unlinks them. Each can also be closed by itself."""
        self.histogram.close()
        self.posterior.close()

    def __repr__(self) -> str:
        return "<bqplot figures: .histogram and .posterior>"


def _log_ticks(bins: Bins, axis: Axis) -> dict[Any, str]:
    """Places on the ruler that are round numbers on the axis, or else the two ends."""
    lo, hi = axis.place(bins.lo), axis.place(bins.hi)
    transform = Transform(bins.transform.name, knee=bins.transform.knee * axis.factor)
    ticks = round_ticks(transform, lo, hi) if lo > 0 or transform.name == "symlog" else []
    return {
        np.float64((each - axis.offset) / axis.factor): number(each)
        for each in (ticks if len(ticks) > 1 else (lo, hi))
    }


def _colour(search: Search) -> str:
    return DITHERED_COLOUR if search.is_dithered else RAW_COLOUR


def _frame(scales: dict[str, Any]) -> dict[str, Any]:
    quiet = {"grid_lines": "none"}
    return {
        "axes": [
            bq.Axis(scale=scales["x"], label_offset="36px", **quiet),
            bq.Axis(scale=scales["y"], **_UPRIGHT, label_offset="48px", **quiet),
        ],
        "fig_margin": {"top": 15, "bottom": 45, "left": 70, "right": 20},
        "layout": Layout(height="320px", min_width="300px", flex="1 1 300px"),
    }


def _update(part: Any, **traits: Any) -> None:
    with part.hold_sync():
        for name, value in traits.items():
            setattr(part, name, value)
