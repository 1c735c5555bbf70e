"""Two columns under a widget's options, packed for the browser inside a byte budget."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from knuth_widget._diagnosis.diagnose import diagnose
from knuth_widget._diagnosis.findings import Observation, Remedy
from knuth_widget._diagnosis.points import observe_points
from knuth_widget._input.column import Source
from knuth_widget._input.points import PointsSource, per_axis
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.heat_map import needs_log_colour
from knuth_widget._scenes.explorer.exploration import LEAVING_OUT, Exploration, Origin
from knuth_widget._scenes.explorer.scene import level_places, revisions
from knuth_widget._scenes.histograms import axis_of
from knuth_widget._scenes.payload import plane as payload
from knuth_widget._scenes.payload.parts import key_of, pack_counts, pack_finding, pack_floats
from knuth_widget._stats import posterior
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.alignment import MOST_LEVEL_STEPS
from knuth_widget._stats.choices.layout import grid_shows
from knuth_widget._stats.choices.levels import MOST_NUMBERED, has_levels
from knuth_widget._stats.nd.analysis import Alignment, PointsAnalysis
from knuth_widget._stats.nd.axis import CloudAxis
from knuth_widget._stats.nd.cloud import Cloud, Shape
from knuth_widget._stats.nd.scores import ShapeSearch
from knuth_widget._stats.nd.surface import Surface
from knuth_widget._wording import plural, quote

# The bytes that a histogram takes in JSON, besides its buffers.
SHAPE_OVERHEAD = 520
# The bytes that each false row or column adds.
STRIPE_OVERHEAD = 8
# The most bins on each axis. The plot of the posterior then has about 1.5 pixels for each.
MAX_BINS = 200
# Each histogram is a pass over the points. This many point visits take under a second.
MOST_VISITS = 60_000_000


@dataclass(frozen=True)
class Plane:
    source: PointsSource
    # `max_bins`, `range`, `resolution` and `exclude`, as the user gave them.
    given: dict[str, Any]
    # Each has the whole of `range` and `exclude`, for both axes.
    remedies: tuple[Remedy, ...] = ()

    def changed(self, **changes: Any) -> "Plane":
        return replace(self, **changes)

    @property
    def _options(self) -> dict[str, Any]:
        return self.given | (self.remedies[-1].options if self.remedies else {})

    @cached_property
    def analysis(self) -> PointsAnalysis:
        names, options = self.source.names, self._options
        if len(names) != 2:
            raise ValueError(
                f"KnuthWidget2D needs two columns, and the data has {len(names)}: "
                f'{quote(names)}. Name two, as in KnuthWidget2D(df, "x", "y").'
            )
        points = self.source.read(options["range"], options["exclude"])
        analysis = PointsAnalysis(points, options["max_bins"], options["resolution"], _alignment)
        if max(analysis.dithered_max_bins) <= MAX_BINS:
            return analysis
        if options["max_bins"] is not None:
            raise ValueError(
                f"max_bins={quote(options['max_bins'])} is more than the widget's limit of "
                f"{MAX_BINS} on each axis. Use fit_nd to search further."
            )
        bounds = [min(m, MAX_BINS) for m in analysis.max_bins]
        return PointsAnalysis(points, bounds, options["resolution"], _alignment)

    def findings(self) -> list[Observation]:
        """A finding's message has its axis's name, so it tells any two apart."""
        return [replace(each, subject=each.message) for each in observe_points(self.analysis)]

    def offered(self) -> dict[str, Remedy]:
        """The remedies that leave values out, by their findings' keys."""
        offered = {}
        for seen in self.findings():
            if seen.remedy and seen.columns and seen.remedy.options.keys() <= LEAVING_OUT:
                (axis,), now = seen.columns, self._options
                both = {
                    "range": list(per_axis("range", now["range"], 2)),
                    "exclude": list(self.source.codes(now["exclude"])),
                }
                given = {name: each[axis] for name, each in both.items()}
                alone = Source(self.source.names[axis], self.source.axes[axis])
                for name, value in Exploration(
                    alone, Origin(), given, (seen.remedy,)
                ).options.items():
                    both[name][axis] = value
                # With no list among them, the two would be read as codes for both axes.
                both["exclude"] = [[] if each is None else each for each in both["exclude"]]
                offered[key_of(seen)] = Remedy(seen.remedy.label, both)
        return offered


def _alignment(axis: Analysis) -> Alignment:
    """Rounded measurements are left to Dither: they have values between their steps."""
    if axis.grid is None or axis.is_constant or axis.given_step is not None:
        return None
    if has_levels(axis):
        return "levels" if axis.span.points <= MOST_LEVEL_STEPS else "counts"
    if not grid_shows(axis):
        return None
    # Hours and days are as whole as counts, whatever the shape that they take.
    if axis.span.points <= MOST_NUMBERED and axis.ruler.describe_step(axis.grid.step) == "1":
        return "levels"
    return "counts" if diagnose(axis).kind == "count" else None


def pack_scene(plane: Plane, seed: int, bins: Shape | None, budget: int) -> payload.Scene2D:
    analysis, remedied = plane.analysis, plane.offered()
    axes, surfaces = _axes(analysis), _surfaces(analysis, seed)
    searches = [surface.search("exhaustive", 0) for surface in surfaces]
    heights = [_below_peak(search) for search in searches]
    budget -= sum(map(len, heights))
    wanted = [each.best for each in searches] + [each.stone for each in surfaces]
    wanted += [bins] if bins else []
    shapes: list[list[payload.Histogram2D]] = []
    offered = _aligned_bins(analysis.raw.cloud)
    others = _by_usefulness(searches[0].best, analysis.max_bins, offered)
    for shape in dict.fromkeys([*wanted, *others]):
        cells = [_histogram(analysis, surface.cloud, shape) for surface in surfaces]
        budget -= sum(map(_size, cells))
        too_many = budget < 0 or len(shapes) * len(surfaces) * analysis.n > MOST_VISITS
        if too_many and shape not in wanted:
            break
        shapes.append(cells)
    variants: list[payload.Variant2D] = [
        {
            "ends": _ends(analysis, surface.cloud, (1, 1)),
            "best": list(searches[index].best),
            "stone": list(surface.stone),
            "max_bins": list(surface.cloud.max_bins),
            "surface": heights[index],
            "shapes": [cells[index] for cells in shapes],
        }
        for index, surface in enumerate(surfaces)
    ]
    return {
        "revision": next(revisions),
        "name": f"{analysis.names[1]} against {analysis.names[0]}",
        "summary": plural(analysis.n, "point"),
        "names": list(analysis.names),
        "axes": [
            {"label": axis.label(name), "is_date": axis.is_date}
            for axis, name in zip(axes, analysis.names, strict=True)
        ],
        "levels": [level_places(each) for each in analysis.axes],
        "aligned_bins": offered,
        "log_colour": needs_log_colour(surfaces[0].cloud.counts(searches[0].best)),
        "raw": variants[0],
        "dithered": variants[1] if len(variants) > 1 else None,
        "findings": [
            pack_finding(it, [] if key_of(it) in remedied else None) for it in plane.findings()
        ],
        "undo": plane.remedies[-1].label if plane.remedies else None,
    }


def pack_extra(analysis: PointsAnalysis, seed: int, bins: Shape, revision: int) -> payload.Extra2D:
    cells = [_histogram(analysis, surface.cloud, bins) for surface in _surfaces(analysis, seed)]
    return {"revision": revision, "raw": cells[0], "dithered": cells[1] if len(cells) > 1 else None}


def _axes(analysis: PointsAnalysis) -> list[Axis]:
    return [axis_of(each) for each in analysis.axes]


def _surfaces(analysis: PointsAnalysis, seed: int) -> list[Surface]:
    """The raw surface, and the dithered one if an axis has a grid."""
    return list(dict.fromkeys([analysis.raw, analysis.surface(seed)]))


def _below_peak(search: ShapeSearch) -> bytes:
    assert search.log_posterior is not None
    heights = search.log_posterior - search.log_posterior.max()
    return pack_floats(np.where(heights > -np.inf, heights, np.nan))


def _aligned_bins(cloud: Cloud) -> list[list[int]]:
    ms = np.arange(1, MAX_BINS + 1)
    whole = {index: ms[axis.is_whole(ms)].tolist() for index, axis in cloud.aligned.items()}
    return [whole.get(index, []) for index in range(len(cloud.axes))]


def _by_usefulness(best: Shape, max_bins: Shape, offered: list[list[int]]) -> list[Shape]:
    """Outward from the best, favouring the shapes that one slider reaches from there."""

    def distance(shape: Shape) -> float:
        near, far = sorted(abs(m - peak) for m, peak in zip(shape, best, strict=True))
        return far + 4 * near

    each = (ms or range(1, bound + 1) for ms, bound in zip(offered, max_bins, strict=True))
    return sorted(product(*each), key=distance)


def _ends(analysis: PointsAnalysis, cloud: Cloud, shape: Shape) -> list[list[float]]:
    each = zip(_axes(analysis), cloud.ends(shape), strict=True)
    return [[axis.place(lo), axis.place(hi)] for axis, (lo, hi) in each]


def _stripes(axis: CloudAxis, m: int) -> payload.Stripes:
    steps, usual = axis.stripes(m)
    bins = np.flatnonzero(steps >= 0)
    return {"bins": bins.tolist(), "steps": steps[bins].tolist(), "usual": usual}


def _histogram(analysis: PointsAnalysis, cloud: Cloud, shape: Shape) -> payload.Histogram2D:
    axes = _axes(analysis)
    counts, levels = np.unique(cloud.counts(shape).ravel(), return_inverse=True)
    mean, std = posterior.mass_moments(counts, cloud.n, len(levels))
    widths = [(hi - lo) / m for (lo, hi), m in zip(cloud.ends(shape), shape, strict=True)]
    per_area = axes[0].density(1 / widths[0]) * axes[1].density(1 / widths[1])
    rulers = analysis.rulers
    return {
        "bins": list(shape),
        "widths": [ruler.describe_length(w, 3) for ruler, w in zip(rulers, widths, strict=True)],
        "ends": _ends(analysis, cloud, shape),
        "stripes": list(map(_stripes, cloud.axes, shape)),
        "levels": pack_counts(levels),
        "counts": pack_counts(counts),
        "density": pack_floats(mean * per_area),
        "std": pack_floats(std * per_area),
    }


def _size(cells: payload.Histogram2D) -> int:
    buffers = (cells["levels"]["data"], cells["counts"]["data"], cells["density"], cells["std"])
    stripes = sum(len(each["bins"]) for each in cells["stripes"])
    return SHAPE_OVERHEAD + STRIPE_OVERHEAD * stripes + sum(map(len, buffers))
