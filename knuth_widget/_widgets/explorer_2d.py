"""`KnuthWidget2D`: the explorer of two columns."""

from typing import Any

from traitlets import observe

from knuth_widget._input.options import checked_bool, checked_seed, whole_number
from knuth_widget._input.points import open_points
from knuth_widget._input.tables import as_table
from knuth_widget._results.fit_nd import FitND, make_fit_nd
from knuth_widget._results.histogram_nd import HistogramND
from knuth_widget._scenes import page
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.explorer.scene import BUDGET, PAGE_BUDGET
from knuth_widget._scenes.plane import pack_extra, pack_scene
from knuth_widget._stats.nd.analysis import PointsAnalysis
from knuth_widget._widgets.base import BaseWidget
from knuth_widget._widgets.traits import Checked, Data
from knuth_widget._wording import printable, quote

# On each axis. The whole surface is drawn, and this is about a pixel and a half to a shape.
MAX_BINS = 200


def _check_bins(value: Any) -> tuple[int, int]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise TypeError(f"bins must be a pair such as (12, 14), not {quote(value)}.") from None
    return whole_number("bins", first, 1, MAX_BINS), whole_number("bins", second, 1, MAX_BINS)


class KnuthWidget2D(BaseWidget):
    """A heat map of the density, beside the posterior over the numbers of bins on both axes.

    Takes a table and two of its columns, or an (N, 2) array, and the options of `fit_nd`. The
    search is exhaustive, and goes to at most 200 bins on each axis.

    Attributes
    ----------
    bins, dither, seed
        Traits that are synced both ways; `bins` is a pair.
    data
        Set it to redraw in place, at the new best. A new table is read at the same columns.
    """

    _esm = bundle("plane.js")

    bins = Checked((1, 1), _check_bins)

    _analysis: PointsAnalysis | None = None

    def __init__(
        self,
        data: Any,
        x: Any = None,
        y: Any = None,
        *,
        max_bins: Any = None,
        range: Any = None,
        resolution: Any = None,
        dither: bool = False,
        seed: int = 0,
        bins: Any = None,
        layout: Any = None,
    ) -> None:
        dither, seed = checked_bool("dither", dither), checked_seed(seed)
        bins = None if bins is None else _check_bins(bins)
        if (x is None) != (y is None):
            raise ValueError('Name both columns, as in KnuthWidget2D(df, "x", "y").')
        self._columns = None if x is None else [x, y]
        self._given = max_bins, range, resolution
        analysis = self._analyse(data, self._columns)
        self._fits = _fits(analysis, seed)
        super().__init__(
            _scene=pack_scene(analysis, seed, None, BUDGET),
            bins=bins or self._fits[-1 if dither else 0].best,
            dither=dither,
            seed=seed,
            layout=layout,
        )
        self._analysis = analysis
        KnuthWidget2D.data.store(self, data)
        self._answer_bins()

    @property
    def fit(self) -> FitND:
        """The fit now on screen, dithered or not."""
        return self._fits[-1 if self.dither else 0]

    @property
    def histogram(self) -> HistogramND:
        """The histogram now on screen."""
        return self.fit.histogram(self.bins)

    def __repr__(self) -> str:
        if self._analysis is None:
            return "<KnuthWidget2D>"
        best, bins = self.fit.best, self.bins
        lines = [
            printable(f"{self._scene['name']}: {self._scene['summary']}"),
            f"Best: {best[0]} × {best[1]} bins. Showing {bins[0]} × {bins[1]}.",
            *(f"{each.severity}: {each.message}" for each in self.fit.diagnosis.findings),
        ]
        return "\n".join(lines)

    def _analyse(self, data: Any, columns: Any) -> PointsAnalysis:
        max_bins, range, resolution = self._given
        source = open_points(data, columns)
        if len(source.names) != 2:
            raise ValueError(
                f"KnuthWidget2D needs two columns, and the data has {len(source.names)}: "
                f'{quote(source.names)}. Name two, as in KnuthWidget2D(df, "x", "y").'
            )
        points = source.read(range)
        analysis = PointsAnalysis(points, max_bins, resolution)
        if max(analysis.dithered_max_bins) <= MAX_BINS:
            return analysis
        if max_bins is not None:
            raise ValueError(
                f"max_bins={quote(max_bins)} is more than the widget's limit of {MAX_BINS} on "
                "each axis. Use fit_nd to search further."
            )
        return PointsAnalysis(points, [min(m, MAX_BINS) for m in analysis.max_bins], resolution)

    def _take_data(self, data: Any) -> None:
        self._show(self._analyse(data, None if as_table(data) is None else self._columns), None)

    data = Data(_take_data)

    def _show(self, analysis: PointsAnalysis, bins: tuple[int, int] | None) -> None:
        fits = _fits(analysis, self.seed)
        scene = pack_scene(analysis, self.seed, None, BUDGET)
        with self.hold_sync():
            self._analysis, self._fits = analysis, fits
            self._scene, self._extra = scene, None
            self.bins = bins or self.fit.best
            self._answer_bins()

    @observe("seed")
    def _redraw_noise(self, _: Any) -> None:
        if self._analysis is not None and len(self._fits) > 1:
            self._show(self._analysis, self.bins)

    @observe("bins")
    def _answer_bins(self, _: Any = None) -> None:
        if self._analysis is None:
            return
        held = [*self._scene["raw"]["shapes"], *([self._extra["raw"]] if self._extra else [])]
        if all(cells["bins"] != list(self.bins) for cells in held):
            self._extra = pack_extra(self._analysis, self.seed, self.bins, self._scene["revision"])

    def _page(self) -> str:
        assert self._analysis is not None
        scene = pack_scene(self._analysis, self.seed, self.bins, PAGE_BUDGET)
        state = {"bins": self.bins, "dither": self.dither, "seed": self.seed, "_scene": scene}
        return page.render("plane", f"Histogram of {scene['name']}", repr(self), state)


def _fits(analysis: PointsAnalysis, seed: int) -> list[FitND]:
    """The raw fit, and the dithered one if an axis has a grid."""
    seeds = [None, seed] if any(analysis.grids) else [None]
    return [make_fit_nd(analysis, each, method="exhaustive") for each in seeds]
