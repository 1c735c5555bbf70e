"""`compare`: groups on shared bins."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from traitlets import Dict

from knuth_widget._input.groups.arguments import open_groups
from knuth_widget._input.groups.source import GroupedSource
from knuth_widget._input.options import checked_bool
from knuth_widget._internals import is_being_set_by_browser
from knuth_widget._results.comparison import Comparison, Undo
from knuth_widget._results.comparison_plot import plot_groups
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._results.histogram import Histogram
from knuth_widget._scenes import page
from knuth_widget._scenes.budget import PAGE_BUDGET
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.compare import pack_extra, pack_scene, variant_in
from knuth_widget._scenes.explorer.exploration import Exploration, Origin
from knuth_widget._scenes.far_values import far_values
from knuth_widget._scenes.payload.compare import GroupExtra, GroupScene
from knuth_widget._stats.curves.search import Layout
from knuth_widget._stats.groups.analysis import JointSearch
from knuth_widget._widgets.bins_widget import BinsWidget
from knuth_widget._widgets.option import Option
from knuth_widget._widgets.traits import Data
from knuth_widget._widgets.variable_names import missing_imports, variable_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAGE_TRAITS = ("bins", "dither", "seed", "scale", "widths", "_view")


def compare(
    data: Any,
    column: Any = None,
    *,
    by: Any = None,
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
    bins: int | None = None,
    layout: Any = None,
    period: Any = None,
) -> "CompareWidget":
    """Histograms of up to 32 groups on shared bins, with how much the groups differ and how surely.

    The log posterior over the number of bins is the sum of the groups' own. The options are
    those of `fit`.

    Parameters
    ----------
    data, column
        A table and the name of a column, or a column alone. Without `by`, `data` is a dict of the
        groups (columns, or tables that have `column`), a pandas groupby, or a table whose columns
        are the groups.
    by
        The name of a column of labels, a list of such names, or a label for each value. Rows with
        no label are the group None.
    weights, sampling_weights
        As in `fit`. For a dict of groups, a dict with the same keys.
    bins
        Where the slider starts; by default at the best, or with one bin a level for ratings.

    Returns
    -------
    A widget with the traits `bins`, `dither`, `seed`, `scale`, `widths`, `range` and `data`, and
    with `histograms`, `distance`, `log_bayes_factor`, `plot` and `to_html`.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> c = kw.compare(kw.datasets.penguins(), "mass", by="species")
    >>> list(c.histograms)
    ['Adelie', 'Chinstrap', 'Gentoo']
    >>> round(c.distance, 1), c.log_bayes_factor > 100
    (0.8, True)
    """
    # Everything is checked first, so that a fault opens no channel to the browser.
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
    by = list(by) if isinstance(by, Iterator) else by
    comparison = Comparison(_open(data, column, by, options), options)
    opening = comparison.opening(options.seed if options.dither else None)
    bins = opening if bins is None else comparison.analysis.checked_bins("bins", bins)
    return CompareWidget(comparison, data, column, by, layout, bins)


class CompareWidget(BinsWidget[Comparison]):
    """The result of `compare`.

    Attributes
    ----------
    bins, dither, seed, scale, widths, range
        Traits that are synced both ways. An invalid value raises `TraitError` and changes nothing.
    data
        Set it to redraw in place, at the new best. It is read with the same `column` and `by`.
    """

    _esm = bundle("compare.js")

    # The switches that only change the drawing. They are a trait so that they are saved.
    _view = Dict().tag(sync=True)

    def __init__(
        self, comparison: Comparison, data: Any, column: Any, by: Any, layout: Any, bins: int
    ) -> None:
        options = comparison.options
        self._subject, self._column, self._by = comparison, column, by
        self._arguments = _arguments(data, column, by, options)
        scene = self._pack(comparison, options.seed)
        traits = self._traits_at(comparison, scene, bins, {})
        super().__init__(layout, _scene=scene, dither=options.dither, seed=options.seed, **traits)
        CompareWidget.data.store(self, data)

    @property
    def histograms(self) -> dict[Any, Histogram]:
        """The histograms now on screen, by group. They all have the same edges."""
        return self._comparison.histograms(self._seed_in_use, self.bins)

    @property
    def distance(self) -> float:
        """The share of one group that would have to move to match the other, from 0 to 1.

        For more groups it is the largest of one against the rest. Chance alone gives a little.
        """
        return self._comparison.analysis.difference.distance

    @property
    def log_bayes_factor(self) -> float:
        """The natural logarithm of the evidence that the groups differ, against one density.

        Like `distance` it rests on the order of the values, so the bins, the axis and a few far
        values do not change it. A low one does not show that the groups are the same.
        """
        return self._comparison.analysis.difference.log_bayes_factor

    def plot(
        self, ax: "Axes | None" = None, *, counts: bool = False, rows: bool = False, **style: Any
    ) -> "Axes":
        """Draw the histograms now on screen with Matplotlib, and return the axes.

        The arguments are those of `Histogram.plot`. `color` may list one for each group.
        `rows` gives each group a row, which more than four get anyway.
        """
        how = {"as_counts": checked_bool("counts", counts), "in_rows": checked_bool("rows", rows)}
        analysis = self._comparison.analysis
        return plot_groups(analysis, self._search, self.bins, ax, **how, style=style)

    def __repr__(self) -> str:
        return self._comparison.text(self._seed_in_use, self.bins)

    def _take_bins(self, value: Any) -> int:
        return self._comparison.analysis.checked_bins("bins", value)

    def _take_scale(self, scale: Any) -> Any:
        return self._lay_out("scale", scale)

    def _take_widths(self, widths: Any) -> Any:
        return self._lay_out("widths", widths)

    def _take_range(self, ends: Any) -> Any:
        old = self._comparison
        bounds, ends = old.source.pooled.values.domain.bounds, FitOptions(range=ends).range
        if bounds(ends) != bounds(old.options.range):
            self._show(old.changed(range=ends))
        return _option_traits(self._comparison)["range"]

    def _take_data(self, data: Any) -> None:
        options, undo = self._comparison.options, self._comparison.undo
        while undo is not None:  # What was left out with a button was far from the old values only.
            options = replace(options, range=undo.options.range, exclude=undo.options.exclude)
            undo = undo.earlier
        given = self._column, self._by, options
        new = Comparison(_open(data, *given), options)
        new.search(None)
        self._arguments = _arguments(data, *given)
        self._show(new)

    def _ends_to_json(self, ends: Any) -> list[Any] | None:
        return ends and Exploration(self._comparison.source.pooled, Origin()).literal_ends(ends)

    bins = Option(1, _take_bins)
    scale = Option("linear", _take_scale)
    widths = Option("equal", _take_widths)
    range = Option(None, _take_range, to_json=lambda ends, self: self._ends_to_json(ends))
    data = Data(_take_data)

    @property
    def _comparison(self) -> Comparison:
        assert self._subject is not None
        return self._subject

    @property
    def _search(self) -> JointSearch:
        return self._comparison.search(self._seed_in_use)

    def _lay_out(self, name: str, value: Any) -> Any:
        """The browser has every layout already, and moves the slider itself."""
        old = self._comparison
        if getattr(old.options, name) != getattr(FitOptions(**{name: value}), name):
            new = old.changed(**{name: value})
            if is_being_set_by_browser(self, name) and not new.is_auto:
                self._subject = new
                self._answer_bins()
            else:
                stays = is_being_set_by_browser(self, "bins") or new.layout == old.layout
                self._show(new, bins=self.bins if stays else None)
        return value

    def _on_message(self, message: Any, buffers: Any) -> None:
        """A press of the button that leaves out far values, or of Undo, in the scene on screen."""
        old = self._comparison
        if message.get("revision") != self._scene["revision"]:
            return
        if message.get("step") == "undo" and old.undo is not None:
            _, options, bins, earlier = old.undo
            self._show(Comparison(old.source, options, earlier), bins=bins)
        elif message.get("step") == "leave_out" and (far := far_values(old)):
            undo = Undo(far.label, old.options, self.bins, old.undo)
            self._show(Comparison(old.source, far.without.options, undo))

    def _traits_at(
        self, subject: Comparison, scene: GroupScene, bins: int | None, traits: dict[str, Any]
    ) -> dict[str, Any]:
        return {"bins": bins or subject.opening(self._seed_in_use)} | _option_traits(subject)

    def _names(self, subject: Comparison) -> Iterable[str]:
        return [text for _, text in self._arguments]

    def _has_grid(self, subject: Comparison) -> bool:
        return subject.analysis.pooled.grid is not None

    def _missing_bins(self, subject: Comparison) -> GroupExtra | None:
        search, analysis = self._search, subject.analysis
        is_held = self.bins in variant_in(self._scene, search)["tables"]["histograms"]["bins"]
        if is_held or self.bins > analysis.most_bins:
            return None
        return pack_extra(analysis, search, self.bins, self._scene["revision"])

    def _pack(self, comparison: Comparison, seed: int, *more: Any) -> GroupScene:
        names = ("max_bins", "range", "resolution", "exclude")
        given = {name: getattr(comparison.options, name) for name in names}
        source, period = comparison.source.pooled, comparison.options.period
        if period is not None:
            period = str(period) if source.values.domain.time else source.period
        written = (keyword + text for keyword, text in self._arguments)
        pooled = Exploration(source, Origin(", ".join(written), period=period), given)

        def call(layout: Layout, seed: int | None) -> str:
            noise = {} if seed is None else {"dither": True, "seed": seed}
            return pooled.call(layout, "compare", **noise).removesuffix(")")

        scene = pack_scene(comparison, seed, call, *more)
        scene["imports"] = missing_imports(scene["layouts"][0]["raw"]["code"])
        return scene

    def _page(self) -> str:
        scene = self._pack(self._comparison, self.seed, self.bins, PAGE_BUDGET)
        title = f"Histograms of {scene['name']}" if scene["name"] else "Histograms of groups"
        state = {name: getattr(self, name) for name in _PAGE_TRAITS} | {"_scene": scene}
        return page.render("compare", title, repr(self), state)


def _open(data: Any, column: Any, by: Any, options: FitOptions) -> GroupedSource:
    return open_groups(data, column, by, _weighting(options)).periodic(options.period)


def _weighting(options: FitOptions) -> dict[str, Any]:
    return {"weights": options.weights, "sampling_weights": options.sampling_weights}


def _option_traits(comparison: Comparison) -> dict[str, Any]:
    options = comparison.options
    ends = None if options.range is None else tuple(options.range)
    return {"scale": options.scale, "widths": options.widths, "range": ends}


def _arguments(data: Any, column: Any, by: Any, options: FitOptions) -> list[tuple[str, str]]:
    """For code that the user can copy: each argument's keyword, if it has one, and its Python."""
    named = {"by": by} | _weighting(options)
    labels = by if isinstance(by, list) and len(by) <= len(getattr(data, "columns", ())) else []
    read = [each for each in (column, *labels, *named.values()) if isinstance(each, str | int)]
    is_whole = by is None or column is None
    written: list[tuple[str, str]] = []
    written.append(("", variable_name(data, "data", columns=None if is_whole else read)))
    if column is not None:
        written.append(("", repr(_plain(column))))
    for name, value in named.items():
        if isinstance(plain := _plain(value), str | int):
            written.append((f"{name}=", repr(plain)))
        elif value is not None:
            written.append((f"{name}=", variable_name(value, name, keyword=name)))
    return written


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
