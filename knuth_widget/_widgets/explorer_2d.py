"""`KnuthWidget2D`: the explorer of two columns."""

from collections.abc import Iterator
from typing import Any

from knuth_widget._diagnosis.diagnose import grid_shows
from knuth_widget._diagnosis.profile.kinds import kind_of
from knuth_widget._input.options import checked_bool, checked_seed, whole_number
from knuth_widget._input.points import open_points
from knuth_widget._input.tables import as_table
from knuth_widget._results.drawn_bins import has_levels
from knuth_widget._results.fit_nd import FitND, make_fit_nd
from knuth_widget._results.histogram_nd import HistogramND
from knuth_widget._scenes import page
from knuth_widget._scenes.budget import PAGE_BUDGET
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.explorer.scene import BUDGET
from knuth_widget._scenes.payload.plane import Extra2D, Scene2D
from knuth_widget._scenes.plane import MAX_BINS, pack_extra, pack_scene
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.alignment import MOST_LEVEL_STEPS
from knuth_widget._stats.nd.analysis import Alignment, PointsAnalysis
from knuth_widget._widgets.bins_widget import BinsWidget
from knuth_widget._widgets.traits import Checked, Data
from knuth_widget._wording import printable, quote


def _alignment(axis: Analysis) -> Alignment:
    """Rounded measurements are left to Dither: they have values between their steps."""
    if axis.grid is None or axis.is_constant or axis.given_step is not None:
        return None
    if has_levels(axis):
        return "levels" if axis.span.points <= MOST_LEVEL_STEPS else "counts"
    return "counts" if kind_of(axis) == "count" and grid_shows(axis) else None


def _check_bins(value: Any) -> tuple[int, int]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise TypeError(f"bins must be a pair such as (12, 14), not {quote(value)}.") from None
    return whole_number("bins", first, 1, MAX_BINS), whole_number("bins", second, 1, MAX_BINS)


class KnuthWidget2D(BinsWidget[PointsAnalysis]):
    """A heat map of the density, beside the posterior over the numbers of bins on both axes.

    Takes a table and two of its columns, or an (N, 2) array, and the options of `fit_nd`. The
    search is exhaustive, and goes to at most 200 bins on each axis. Levels, such as a
    rating's, get a bin each, and counts get bins of whole steps.

    Attributes
    ----------
    bins, dither, seed
        Traits that are synced both ways; `bins` is a pair.
    data
        Set it to redraw in place, at the new best. A new table is read at the same columns.
    """

    _esm = bundle("plane.js")

    bins = Checked((1, 1), _check_bins)

    _fits: dict[int | None, FitND]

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
        exclude: Any = None,
    ) -> None:
        dither, seed = checked_bool("dither", dither), checked_seed(seed)
        bins = None if bins is None else _check_bins(bins)
        if (x is None) != (y is None):
            raise ValueError('Name both columns, as in KnuthWidget2D(df, "x", "y").')
        self._columns = None if x is None else [x, y]
        exclude = list(exclude) if isinstance(exclude, Iterator) else exclude
        self._given = max_bins, range, resolution, exclude
        self._subject = analysis = self._analyse(data, self._columns)
        self._fits = {}
        scene = self._pack(analysis, seed)
        bins = bins or _best(scene, dither)
        super().__init__(layout, _scene=scene, bins=bins, dither=dither, seed=seed)
        KnuthWidget2D.data.store(self, data)

    @property
    def fit(self) -> FitND:
        """The fit now on screen, dithered or not."""
        assert self._subject is not None
        seed = self._seed_in_use if self._subject.can_dither else None
        if seed not in self._fits:
            self._fits[seed] = make_fit_nd(self._subject, seed, method="exhaustive")
        return self._fits[seed]

    @property
    def histogram(self) -> HistogramND:
        """The histogram now on screen."""
        return self.fit.histogram(self.bins)

    def __repr__(self) -> str:
        if self._scene is None:
            return "<KnuthWidget2D>"
        best, bins = self.fit.best, self.bins
        lines = [
            printable(f"{self._scene['name']}: {self._scene['summary']}"),
            f"Best: {best[0]} × {best[1]} bins. Showing {bins[0]} × {bins[1]}.",
            *(f"{each.severity}: {each.message}" for each in self.fit.diagnosis.findings),
        ]
        return "\n".join(lines)

    def _analyse(self, data: Any, columns: Any) -> PointsAnalysis:
        max_bins, range, resolution, exclude = self._given
        source = open_points(data, columns)
        if len(source.names) != 2:
            raise ValueError(
                f"KnuthWidget2D needs two columns, and the data has {len(source.names)}: "
                f'{quote(source.names)}. Name two, as in KnuthWidget2D(df, "x", "y").'
            )
        points = source.read(range, exclude)
        analysis = PointsAnalysis(points, max_bins, resolution, _alignment)
        if max(analysis.dithered_max_bins) <= MAX_BINS:
            return analysis
        if max_bins is not None:
            raise ValueError(
                f"max_bins={quote(max_bins)} is more than the widget's limit of {MAX_BINS} on "
                "each axis. Use fit_nd to search further."
            )
        bounds = [min(m, MAX_BINS) for m in analysis.max_bins]
        return PointsAnalysis(points, bounds, resolution, _alignment)

    def _take_data(self, data: Any) -> None:
        self._show(self._analyse(data, None if as_table(data) is None else self._columns))

    data = Data(_take_data)

    def _pack(self, subject: PointsAnalysis, seed: int) -> Scene2D:
        return pack_scene(subject, seed, None, BUDGET)

    def _traits_at(
        self, subject: PointsAnalysis, scene: Scene2D, bins: Any, traits: dict[str, Any]
    ) -> dict[str, Any]:
        return {"bins": bins or _best(scene, self.dither)}

    def _adopt(self, subject: PointsAnalysis, scene: Scene2D) -> None:
        self._fits = {}
        super()._adopt(subject, scene)

    def _has_grid(self, subject: PointsAnalysis) -> bool:
        return subject.can_dither

    def _missing_bins(self, subject: PointsAnalysis) -> Extra2D | None:
        held = [*self._scene["raw"]["shapes"], *([self._extra["raw"]] if self._extra else [])]
        if any(cells["bins"] == list(self.bins) for cells in held):
            return None
        return pack_extra(subject, self.seed, self.bins, self._scene["revision"])

    def _page(self) -> str:
        assert self._subject is not None
        scene = pack_scene(self._subject, self.seed, self.bins, PAGE_BUDGET)
        state = {"bins": self.bins, "dither": self.dither, "seed": self.seed, "_scene": scene}
        return page.render("plane", f"Histogram of {scene['name']}", repr(self), state)


def _best(scene: Scene2D, dither: bool) -> tuple[int, ...]:
    return tuple(((dither and scene["dithered"]) or scene["raw"])["best"])
