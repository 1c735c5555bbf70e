"""Packs a two-dimensional fit for the browser, inside a byte budget."""

from itertools import product

import numpy as np

from knuth_widget._input.scale import Axis
from knuth_widget._results.fit_nd import FitND
from knuth_widget._scenes import payload
from knuth_widget._scenes.explorer import axis_of, revisions
from knuth_widget._stats import posterior
from knuth_widget._stats.nd.analysis import PointsAnalysis
from knuth_widget._stats.nd.cloud import Shape
from knuth_widget._wording import plural

# A histogram's numbers in JSON, beside its buffers.
SHAPE_OVERHEAD = 420
# Each histogram is a pass over the points. This many point visits take under a second.
MOST_VISITS = 60_000_000


def pack_scene(fits: list[FitND], bins: Shape | None, budget: int) -> payload.Scene2D:
    """`fits` has the raw fit, then the dithered one if there is one."""
    raw = fits[0]
    analysis = raw._analysis
    axes = _axes(analysis)
    surfaces = [_surface(fit) for fit in fits]
    budget -= sum(map(len, surfaces))
    wanted = [fit.best for fit in fits] + [fit._stone for fit in fits] + ([bins] if bins else [])
    shapes: list[list[payload.Cells]] = []
    for shape in dict.fromkeys([*wanted, *_by_usefulness(raw)]):
        cells = [_cells(fit, axes, shape) for fit in fits]
        budget -= sum(map(_size, cells))
        too_many = budget < 0 or len(shapes) * len(fits) * raw.n > MOST_VISITS
        if too_many and shape not in wanted:
            break
        shapes.append(cells)
    variants: list[payload.Variant2D] = [
        {
            "lo": [axis.place(lo) for axis, lo in zip(axes, fit._lo, strict=True)],
            "hi": [axis.place(hi) for axis, hi in zip(axes, fit._hi, strict=True)],
            "best": list(fit.best),
            "stone": list(fit._stone),
            "max_bins": list(fit.max_bins),
            "surface": surfaces[index],
            "shapes": [cells[index] for cells in shapes],
        }
        for index, fit in enumerate(fits)
    ]
    return {
        "revision": next(revisions),
        "name": f"{analysis.names[1]} against {analysis.names[0]}",
        "summary": plural(raw.n, "point"),
        "names": list(analysis.names),
        "axes": [
            {"label": axis.label(name), "is_date": axis.is_date}
            for axis, name in zip(axes, analysis.names, strict=True)
        ],
        "raw": variants[0],
        "dithered": variants[1] if len(variants) > 1 else None,
        "findings": [payload.note(each) for each in analysis.report.observations],
    }


def pack_extra(fits: list[FitND], bins: Shape, revision: int) -> payload.Extra2D:
    cells = [_cells(fit, _axes(fit._analysis), bins) for fit in fits]
    return {"revision": revision, "raw": cells[0], "dithered": cells[1] if len(cells) > 1 else None}


def _axes(analysis: PointsAnalysis) -> list[Axis]:
    return [axis_of(each) for each in analysis.axes]


def _surface(fit: FitND) -> bytes:
    assert fit.log_posterior is not None
    return payload.floats(fit.log_posterior - fit.log_posterior.max())


def _by_usefulness(fit: FitND) -> list[Shape]:
    """Outward from the best, favouring the shapes that one slider reaches from there."""

    def distance(shape: Shape) -> float:
        near, far = sorted(abs(m - best) for m, best in zip(shape, fit.best, strict=True))
        return far + 4 * near

    return sorted(product(*(range(1, bound + 1) for bound in fit.max_bins)), key=distance)


def _cells(fit: FitND, axes: list[Axis], shape: Shape) -> payload.Cells:
    counts, levels = np.unique(fit._counts(shape).ravel(), return_inverse=True)
    mean, std = posterior.mass_moments(counts, fit.n, len(levels))
    widths = [(hi - lo) / m for lo, hi, m in zip(fit._lo, fit._hi, shape, strict=True)]
    per_area = axes[0].density(1 / widths[0]) * axes[1].density(1 / widths[1])
    scales = fit._analysis.scales
    return {
        "bins": list(shape),
        "widths": [scale.describe_length(w, 3) for scale, w in zip(scales, widths, strict=True)],
        "levels": payload.counts(levels),
        "counts": payload.counts(counts),
        "density": payload.floats(mean * per_area),
        "std": payload.floats(std * per_area),
    }


def _size(cells: payload.Cells) -> int:
    buffers = (cells["levels"]["data"], cells["counts"]["data"], cells["density"], cells["std"])
    return SHAPE_OVERHEAD + sum(map(len, buffers))
