"""`KnuthWidget`: the explorer of one column."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from knuth_widget._arrays import Array, Ints
from knuth_widget._input.options import MAX_BINS, checked_bool, whole_number
from knuth_widget._input.tables import as_table
from knuth_widget._results.fit import Fit
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._results.histogram import Histogram, make_histogram
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.explorer.exploration import GIVEN, Exploration
from knuth_widget._scenes.explorer.explorer_page import explorer_page
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.search import Search
from knuth_widget._widgets.column_widget import ColumnWidget, check_round_to, rounded
from knuth_widget._widgets.options_widget import origin_of
from knuth_widget._widgets.stale_names import Name
from knuth_widget._widgets.traits import Data
from knuth_widget._widgets.variable_names import variable_name

if TYPE_CHECKING:
    from knuth_widget._widgets.bqplot_figures import Figures

_WEIGHTS = ("weights", "sampling_weights")


class KnuthWidget(ColumnWidget):
    """A slider over the number of bins, driving a histogram and its posterior.

    Takes the arguments of `fit`, and these:

    Parameters
    ----------
    bins
        Where the slider starts; by default at the best.
    round_to
        Look at a copy of the values, rounded to this step.
    guess
        Hide the best number of bins until Reveal is pressed.
    pdf
        A model's density to draw on top: a function or a frozen SciPy distribution.

    Attributes
    ----------
    bins, dither, seed, round_to, scale, widths, range, guess
        Traits that are synced both ways. An invalid value raises `TraitError` and changes nothing.
    selection
        A trait: the stretch that is selected, as (low, high), or None. See `rows`.
    data
        Set it to redraw in place, at the new best. A new table is read at the same column.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> kw.KnuthWidget(kw.datasets.old_faithful(), "waiting").bins
    9
    """

    _esm = bundle("explorer.js")
    _subject: Exploration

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
        scale: str = "linear",
        widths: str = "equal",
        exclude: Any = None,
        sampling_weights: Any = None,
        period: Any = None,
        bins: int | None = None,
        round_to: float | None = None,
        guess: bool = False,
        pdf: Any = None,
        layout: Any = None,
    ) -> None:
        options = FitOptions(
            max_bins=max_bins,
            range=range,
            weights=weights,
            resolution=resolution,
            dither=dither,
            seed=seed,
            scale=scale,
            widths=widths,
            exclude=exclude,
            sampling_weights=sampling_weights,
            period=period,
        )
        bins = None if bins is None else whole_number("bins", bins, 1, MAX_BINS)
        round_to, guess = check_round_to(round_to), checked_bool("guess", guess)
        given = {name: getattr(options, name) for name in GIVEN}
        shown = {"given": given, "pdf": pdf, "scale": scale, "widths": widths}
        pdf_code = None if pdf is None else variable_name(pdf, "pdf", keyword="pdf")
        exploration = _explore(data, column, options, pdf_code, **shown)
        if round_to is not None:
            exploration = rounded(exploration, round_to)
        self._column = column
        # A column's name serves for another table, and an array of weights does not.
        arrays = [name for name in _WEIGHTS if not isinstance(getattr(options, name), str)]
        unset: dict[str, Any] = dict.fromkeys(arrays)
        self._reading = replace(options, **unset)
        self._begin(exploration, data, options, bins, guess=guess, layout=layout)

    @property
    def fit(self) -> Fit:
        """The fit now on screen, dithered or not."""
        return self._subject.fit(self.seed, self.dither)

    @property
    def histogram(self) -> Histogram:
        """The histogram now on screen."""
        (bins, counts), exploration = self._histogram(), self._subject
        search = exploration.search(None if self._preset() else self._seed_in_use)
        return make_histogram(
            exploration.analysis, bins, counts, search.sample, is_dithered=search.is_dithered
        )

    @property
    def rows(self) -> Ints:
        """The positions in the data of the values inside `selection`, ends included, for `.iloc`.

        There are none while nothing is selected. Chunked data has none, and raises a ValueError.
        """
        return self._selected_rows()

    def to_bqplot(self) -> "Figures":
        """Native bqplot figures, `.histogram` and `.posterior`, that follow this widget."""
        from knuth_widget._widgets.bqplot_figures import Figures

        return Figures(self, self._on_screen)

    def __repr__(self) -> str:
        if self._subject is None:
            return "<KnuthWidget>"
        return self._subject.text(self.seed, self.bins, dither=self.dither, is_guess=self.guess)

    def _take_data(self, data: Any) -> None:
        old = self._subject
        is_table = as_table(data) is not None
        column = self._column if is_table else None
        reading = self._reading if is_table else FitOptions(period=self._reading.period)
        shown = {name: getattr(old, name) for name in ("given", "pdf", "scale", "widths")}
        exploration = _explore(data, column, reading, old.origin.pdf, **shown)
        analysis = exploration.analysis
        span = analysis.sample.hi - analysis.sample.lo if analysis.ruler.is_identity else 0
        if old.round_to is not None and old.round_to < span:
            exploration = rounded(exploration, old.round_to)
        self._show(exploration)

    data = Data(_take_data)

    def _on_screen(self) -> tuple[Analysis, Search, Bins, Array]:
        exploration = self._subject
        return exploration.analysis, exploration.search(self._seed_in_use), *self._histogram()

    def _page(self) -> str:
        old = self._subject
        names = {
            key: each.now(self) for key, each in vars(old.origin).items() if isinstance(each, Name)
        }
        exploration = old.changed(origin=replace(old.origin, **names))
        return explorer_page(exploration, self._state() | {"_stretch": self._stretch})


def _explore(
    data: Any, column: Any, reading: FitOptions, pdf_code: str | None, **shown: Any
) -> Exploration:
    """`reading` gives the weights and the period."""
    source = reading.source(data, column).snapshot()
    if (table := as_table(data)) is not None:
        column = table.names[table.choose(column)]
    origin = replace(origin_of(data, column, source, reading), pdf=pdf_code)
    return Exploration(source, origin, **shown)
