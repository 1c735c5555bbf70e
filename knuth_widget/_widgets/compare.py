"""`compare`: groups on shared bins."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from traitlets import Dict, observe

from knuth_widget._input.groups.arguments import open_groups
from knuth_widget._input.groups.source import GroupedSource
from knuth_widget._input.options import checked_bool, checked_seed
from knuth_widget._internals import is_being_set_by_browser
from knuth_widget._results.comparison import Comparison
from knuth_widget._results.comparison_plot import plot_groups
from knuth_widget._results.histogram import Histogram
from knuth_widget._scenes import page
from knuth_widget._scenes.budget import PAGE_BUDGET
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.compare import pack_extra, pack_scene, variant_in
from knuth_widget._scenes.explorer.exploration import Exploration, Origin
from knuth_widget._scenes.payload.compare import GroupScene
from knuth_widget._stats.choices.layout import check_layout
from knuth_widget._stats.curves.search import Layout
from knuth_widget._stats.groups.analysis import JointSearch
from knuth_widget._widgets.base import BaseWidget
from knuth_widget._widgets.explorer import kept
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
) -> "CompareWidget":
    """Histograms of up to 32 groups on shared bins, and the evidence that the groups differ.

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
    with `histograms`, `log_bayes_factor`, `plot` and `to_html`.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> c = kw.compare(kw.datasets.penguins(), "mass", by="species")
    >>> list(c.histograms)
    ['Adelie', 'Chinstrap', 'Gentoo']
    >>> c.log_bayes_factor > 100
    True
    """
    # Everything is checked first, so that a fault opens no channel to the browser.
    dither, seed = checked_bool("dither", dither), checked_seed(seed)
    check_layout(scale, widths)
    given = {"max_bins": max_bins, "range": range, "resolution": resolution, "exclude": exclude}
    given = {name: kept(value) for name, value in given.items()}
    by = list(by) if isinstance(by, Iterator) else by
    grouping = {
        "column": column,
        "by": by,
        "weights": weights,
        "sampling_weights": sampling_weights,
    }
    comparison = Comparison(_open(data, grouping), given, scale, widths)
    opening = comparison.opening(seed if dither else None)
    bins = opening if bins is None else comparison.analysis.checked_bins("bins", bins)
    return CompareWidget(comparison, data, grouping, layout, bins=bins, dither=dither, seed=seed)


class CompareWidget(BaseWidget):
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
        self,
        comparison: Comparison,
        data: Any,
        grouping: dict[str, Any],
        layout: Any,
        **traits: Any,
    ) -> None:
        self._comparison, self._grouping = comparison, grouping
        self._arguments = _arguments(data, grouping)
        scene = self._pack(comparison, traits["seed"])
        super().__init__(layout, _scene=scene, **_option_traits(comparison), **traits)
        CompareWidget.data.store(self, data)
        self._answer_bins()

    @property
    def histograms(self) -> dict[Any, Histogram]:
        """The histograms now on screen, by group. They all have the same edges."""
        return self._comparison.histograms(self._seed_in_use, self.bins)

    @property
    def log_bayes_factor(self) -> float:
        """The natural logarithm of the evidence that the groups differ, against one density.

        It is the mean of the factor over every number of bins from 2 to the end of the search, so
        `bins` does not change it. A low one does not show that the groups are the same.
        """
        return self._search.log_bayes_factor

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
        check_layout(scale, "equal")
        return self._lay_out("scale", scale)

    def _take_widths(self, widths: Any) -> Any:
        check_layout("linear", widths)
        return self._lay_out("widths", widths)

    def _take_range(self, ends: Any) -> Any:
        old = self._comparison
        bounds = old.source.pooled.values.domain.bounds
        if bounds(ends := kept(ends)) != bounds(old.given["range"]):
            self._show(old.changed(given=old.given | {"range": ends}))
        return _option_traits(self._comparison)["range"]

    def _take_data(self, data: Any) -> None:
        new = self._comparison.changed(source=_open(data, self._grouping))
        self._arguments = _arguments(data, self._grouping)
        self._show(new)

    def _ends_to_json(self, ends: Any) -> list[Any] | None:
        return ends and Exploration(self._comparison.source.pooled, Origin()).literal_ends(ends)

    bins = Option(1, _take_bins)
    scale = Option("linear", _take_scale)
    widths = Option("equal", _take_widths)
    range = Option(None, _take_range, to_json=lambda ends, self: self._ends_to_json(ends))
    data = Data(_take_data)

    @property
    def _search(self) -> JointSearch:
        return self._comparison.search(self._seed_in_use)

    def _lay_out(self, name: str, value: str) -> str:
        """The browser has every layout already, and moves the slider itself."""
        old = self._comparison
        if getattr(old, name) != value:
            new = old.changed(**{name: value})
            if is_being_set_by_browser(self, name) and not new.is_auto:
                self._comparison = new
                self._answer_bins()
            else:
                self._show(new, self.bins if new.layout == old.layout else None)
        return value

    def _show(self, comparison: Comparison, bins: int | None = None) -> None:
        """Move to a comparison, at `bins` or else where it opens."""
        scene = self._pack(comparison, self.seed)
        with self.hold_sync():
            self._comparison, self._scene, self._extra = comparison, scene, None
            self.bins = bins or comparison.opening(self._seed_in_use)
            for name, value in _option_traits(comparison).items():
                setattr(self, name, value)
            self._answer_bins()

    def _pack(self, comparison: Comparison, seed: int, *more: Any) -> GroupScene:
        pooled = Exploration(comparison.source.pooled, Origin(self._arguments), comparison.given)

        def call(layout: Layout, seed: int | None) -> str:
            noise = {} if seed is None else {"dither": True, "seed": seed}
            return pooled.call(layout, "compare", **noise).removesuffix(")")

        scene = pack_scene(comparison, seed, call, *more)
        scene["imports"] = missing_imports(scene["layouts"][0]["raw"]["code"])
        return scene

    @observe("seed")
    def _redraw_noise(self, _: Any) -> None:
        # A widget that is still being made has no channel yet, and its scene has its seed.
        if self._comparison.analysis.pooled.grid and self.comm is not None:
            self._show(self._comparison, self.bins)

    @observe("bins", "dither")
    def _answer_bins(self, _: Any = None) -> None:
        if self.comm is None:
            return
        search, analysis = self._search, self._comparison.analysis
        is_held = self.bins in variant_in(self._scene, search)["tables"]["histograms"]["bins"]
        if not is_held and self.bins <= analysis.most_bins:
            self._extra = pack_extra(analysis, search, self.bins, self._scene["revision"])

    def _page(self) -> str:
        scene = self._pack(self._comparison, self.seed, self.bins, PAGE_BUDGET)
        title = f"Histograms of {scene['name']}" if scene["name"] else "Histograms of groups"
        state = {name: getattr(self, name) for name in _PAGE_TRAITS} | {"_scene": scene}
        return page.render("compare", title, repr(self), state)


def _open(data: Any, grouping: dict[str, Any]) -> GroupedSource:
    weighting = {name: grouping[name] for name in ("weights", "sampling_weights")}
    return open_groups(data, grouping["column"], grouping["by"], weighting)


def _option_traits(comparison: Comparison) -> dict[str, Any]:
    ends = comparison.given["range"]
    ends = None if ends is None else tuple(ends)
    return {"scale": comparison.scale, "widths": comparison.widths, "range": ends}


def _arguments(data: Any, grouping: dict[str, Any]) -> str:
    """The Python by which the user reaches the groups, for code that they can copy."""
    written = [variable_name(data, "data")]
    for name, value in grouping.items():
        if value is None:
            continue
        plain = value.item() if isinstance(value, np.generic) else value
        is_name = name == "column" or isinstance(plain, str | int)
        text = repr(plain) if is_name else variable_name(value, name, keyword=name)
        written.append(text if name == "column" else f"{name}={text}")
    return ", ".join(written)
