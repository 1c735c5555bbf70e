"""`KnuthWidget2D`: the explorer of two columns."""

from collections.abc import Iterator
from typing import Any

from knuth_widget._input.options import checked_bool, checked_seed, whole_number
from knuth_widget._input.points import open_points
from knuth_widget._input.tables import as_table
from knuth_widget._results.fit_nd import FitND, make_fit_nd
from knuth_widget._results.histogram_nd import HistogramND
from knuth_widget._scenes import page
from knuth_widget._scenes.budget import BUDGET, PAGE_BUDGET
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.payload.plane import Extra2D, Scene2D
from knuth_widget._scenes.plane import MAX_BINS, Plane, pack_extra, pack_scene
from knuth_widget._widgets.bins_widget import BinsWidget
from knuth_widget._widgets.traits import Checked, Data
from knuth_widget._wording import printable, quote


def _check_bins(value: Any) -> tuple[int, int]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise TypeError(f"bins must be a pair such as (12, 14), not {quote(value)}.") from None
    return whole_number("bins", first, 1, MAX_BINS), whole_number("bins", second, 1, MAX_BINS)


class KnuthWidget2D(BinsWidget[Plane]):
    """A heat map of the density, beside the posterior over the numbers of bins on both axes.

    Takes a table and two of its columns, or an (N, 2) array, and the options of `fit_nd`. The
    search is exhaustive, and goes to at most 200 bins on each axis. Levels, such as a
    rating's, get a bin each, and whole numbers whose steps would show get bins of whole steps.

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
        given = {"max_bins": max_bins, "range": range, "resolution": resolution, "exclude": exclude}
        self._subject: Plane = Plane(open_points(data, self._columns), given)
        self._fits = {}
        scene = self._pack(self._subject, seed)
        bins = bins or _best(scene, dither)
        super().__init__(layout, _scene=scene, bins=bins, dither=dither, seed=seed)
        KnuthWidget2D.data.store(self, data)

    @property
    def fit(self) -> FitND:
        """The fit now on screen, dithered or not."""
        seed = self._seed_in_use if self._can_dither() else None
        if seed not in self._fits:
            self._fits[seed] = make_fit_nd(self._subject.analysis, seed, method="exhaustive")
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

    def _take_data(self, data: Any) -> None:
        source = open_points(data, None if as_table(data) is None else self._columns)
        self._show(Plane(source, self._subject.given))

    data = Data(_take_data)

    def _pack(self, subject: Plane, seed: int) -> Scene2D:
        return pack_scene(subject, seed, None, BUDGET)

    def _traits_at(
        self, subject: Plane, scene: Scene2D, bins: Any, traits: dict[str, Any]
    ) -> dict[str, Any]:
        return traits | {"bins": bins or _best(scene, self.dither)}

    def _adopt(self, subject: Plane, scene: Scene2D) -> None:
        self._fits = {}
        super()._adopt(subject, scene)

    def _can_dither(self) -> bool:
        return self._subject.analysis.can_dither

    def _step(self, old: Plane, message: Any) -> tuple[Plane, dict[str, Any]]:
        remedy = old.offered().get(message.get("remedy"))
        return (old if remedy is None else old.changed(remedies=(*old.remedies, remedy))), {}

    def _missing_bins(self, subject: Plane) -> Extra2D | None:
        held = [*self._scene["raw"]["shapes"], *([self._extra["raw"]] if self._extra else [])]
        if any(cells["bins"] == list(self.bins) for cells in held):
            return None
        return pack_extra(subject.analysis, self.seed, self.bins, self._scene["revision"])

    def _page(self) -> str:
        scene = pack_scene(self._subject, self.seed, self.bins, PAGE_BUDGET)
        state = {"bins": self.bins, "dither": self.dither, "seed": self.seed, "_scene": scene}
        return page.render("plane", f"Histogram of {scene['name']}", repr(self), state)


def _best(scene: Scene2D, dither: bool) -> tuple[int, ...]:
    return tuple(((dither and scene["dithered"]) or scene["raw"])["best"])
