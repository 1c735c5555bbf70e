"""`KnuthWidget`: the explorer of one column."""

from typing import TYPE_CHECKING, Any

from knuth_widget._arrays import Ints
from knuth_widget._input.column import open_source
from knuth_widget._input.options import MAX_BINS, checked_bool, checked_seed, whole_number
from knuth_widget._input.tables import as_table
from knuth_widget._results.fit import Fit
from knuth_widget._results.histogram import Histogram, make_histogram
from knuth_widget._scenes import page
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.exploration import Exploration, Origin
from knuth_widget._scenes.explorer import PAGE_BUDGET, pack_scene
from knuth_widget._stats.alignment import aligned_bins
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.search import Search
from knuth_widget._widgets.column_widget import ColumnWidget, check_round_to, rounded
from knuth_widget._widgets.naming import variable_name
from knuth_widget._widgets.traits import Data

if TYPE_CHECKING:
    from knuth_widget._widgets.bqplot_figures import Figures


class KnuthWidget(ColumnWidget):
    """A slider over the number of bins, driving a histogram and its posterior.

    Takes the arguments of `fit`, and these:

    Parameters
    ----------
    bins
        Where the slider starts; by default at the best.
    round_to
        Look at a copy of the values, rounded to this step.
    pdf
        A true density to draw on top: a function or a frozen SciPy distribution.

    Attributes
    ----------
    bins, dither, seed, round_to
        Traits that are synced both ways. An invalid value raises `TraitError` and changes nothing.
    data
        Set it to redraw in place, at the new best. A new table is read at the same column.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> kw.KnuthWidget(kw.datasets.old_faithful(), "waiting").bins
    9
    """

    _esm = bundle("explorer.js")

    def __init__(
        self,
        data: Any,
        column: Any = None,
        *,
        max_bins: int | None = None,
        range: tuple[Any, Any] | None = None,
        weights: Any = None,
        resolution: Any = None,
        dither: bool = False,
        seed: int = 0,
        bins: int | None = None,
        round_to: float | None = None,
        pdf: Any = None,
        layout: Any = None,
    ) -> None:
        # Everything is checked and packed first, so that a fault opens no channel to the browser.
        dither, seed = checked_bool("dither", dither), checked_seed(seed)
        bins = None if bins is None else whole_number("bins", bins, 1, MAX_BINS)
        round_to = check_round_to(round_to)
        given = {"max_bins": max_bins, "range": range, "resolution": resolution}
        self._weights = weights if isinstance(weights, str) else None
        exploration = _explore(data, column, weights, given, pdf)
        self._column = column
        if round_to is not None:
            exploration = rounded(exploration, round_to)
        scene = pack_scene(exploration, seed)
        bins = bins or exploration.fit(seed if dither else None).best
        traits = {"bins": bins, "dither": dither, "seed": seed, "round_to": round_to}
        super().__init__(_scene=scene, layout=layout, **traits)
        self._exploration: Exploration = exploration
        KnuthWidget.data.store(self, data)
        self._answer_bins()

    @property
    def fit(self) -> Fit:
        """The fit now on screen, dithered or not."""
        return self._exploration.fit(self.seed if self.dither else None)

    @property
    def histogram(self) -> Histogram:
        """The histogram now on screen."""
        analysis, _, bins, counts = self._on_screen()
        return make_histogram(analysis, bins, counts)

    def to_bqplot(self) -> "Figures":
        """Native bqplot figures, `.histogram` and `.posterior`, that follow this widget."""
        from knuth_widget._widgets.bqplot_figures import Figures

        return Figures(self, self._on_screen)

    def __repr__(self) -> str:
        if self._exploration is None:
            return "<KnuthWidget>"
        return self._exploration.text(self.fit, self.bins)

    def _take_data(self, data: Any) -> None:
        old = self._exploration
        is_table = as_table(data) is not None
        column, weights = (self._column, self._weights) if is_table else (None, None)
        exploration = _explore(data, column, weights, old.given, old.pdf)
        analysis = exploration.analysis
        span = analysis.sample.hi - analysis.sample.lo if analysis.ruler.is_identity else 0
        if old.round_to is not None and old.round_to < span:
            exploration = rounded(exploration, old.round_to)
        self._show(exploration)

    data = Data(_take_data)

    def _on_screen(self) -> tuple[Analysis, Search, Bins, Ints]:
        analysis = self._exploration.analysis
        search = analysis.search(self.seed if self.dither else None)
        aligned = self._scene["aligned"] if self._view.get("aligned") and not self.dither else None
        if aligned is not None and aligned["bins"] == [self.bins]:
            bins = aligned_bins(analysis, self.seed)
            return analysis, search, bins, analysis.sample.count(bins)
        return analysis, search, *search.curve.histogram(self.bins)

    def _page(self) -> str:
        scene = pack_scene(self._exploration, self.seed, self.bins, PAGE_BUDGET)
        title = f"Histogram of {scene['name']}" if scene["name"] else "Histogram"
        return page.render("explorer", title, repr(self), self._state() | {"_scene": scene})


def _explore(data: Any, column: Any, weights: Any, given: dict[str, Any], pdf: Any) -> Exploration:
    source = open_source(data, column, weights).snapshot()
    if weights is not None:
        weights = repr(weights) if isinstance(weights, str) else variable_name(weights, "weights")
    table = as_table(data)
    if table is not None:
        column = table.names[table.choose(column)]
    origin = Origin(variable_name(data, "data" if table is None else "df"), column, weights)
    return Exploration(source, origin, given, pdf=pdf)
