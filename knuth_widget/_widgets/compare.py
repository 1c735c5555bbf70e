"""`compare`: groups on shared bins."""

from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING, Any

from knuth_widget._input.groups.arguments import open_groups
from knuth_widget._input.options import checked_bool
from knuth_widget._results.comparison_plot import group_bars, plot_groups
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._results.histogram import Histogram, histogram_of
from knuth_widget._scenes import page
from knuth_widget._scenes.budget import PAGE_BUDGET
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.compare import pack_scene, pack_tables
from knuth_widget._scenes.explorer.exploration import ALIGNED, GIVEN
from knuth_widget._scenes.grouping import Grouping
from knuth_widget._scenes.payload.compare import GroupScene
from knuth_widget._scenes.payload.explorer import Histograms
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.groups.analysis import JointSearch
from knuth_widget._widgets.options_widget import OptionsWidget, origin_of
from knuth_widget._widgets.traits import Data, Option
from knuth_widget._widgets.variable_names import missing_imports

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    bins: int | str | None = None,
    layout: Any = None,
    period: Any = None,
    edges: Any = None,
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
        A number for the slider to start at, or "aligned": the bins that show the shape, whatever
        repeats. The default is the best number, or those bins where it would mislead.
    edges
        The edges to use, in place of `bins`. Values outside them are not counted.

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
    given = {name: getattr(options, name) for name in GIVEN}
    if bins is not None and edges is not None:
        raise ValueError("Give bins or edges, not both.")
    edges = list(edges) if isinstance(edges, Iterator) else copy(edges)
    shown = {"given": given, "scale": scale, "widths": widths, "edges": edges}
    grouping = _open(data, column, by, options, **shown)
    if edges is not None:
        grouping.given_bins(grouping.layout)
    if bins is not None and not (isinstance(bins, str) and bins == ALIGNED):
        bins = grouping.joint.checked_bins("bins", bins)
    return CompareWidget(grouping, data, (column, by, options), layout, bins)


class CompareWidget(OptionsWidget[Grouping]):
    """The result of `compare`.

    Attributes
    ----------
    bins, dither, seed, scale, widths, range
        Traits that are synced both ways. An invalid value raises `TraitError` and changes nothing.
    data
        Set it to redraw in place, at the new best. It is read with the same `column` and `by`.
    """

    _esm = bundle("compare.js")

    _subject: Grouping

    def __init__(self, grouping: Grouping, data: Any, reading: Any, layout: Any, bins: Any) -> None:
        """`reading` is the column, the labels and the options that new data is read with."""
        self._reading = reading
        self._begin(grouping, data, reading[-1], bins, layout=layout)

    @property
    def histograms(self) -> dict[Any, Histogram]:
        """The histograms now on screen, by group. They all have the same edges."""
        bars = group_bars(self._subject.joint, self._search, self._bins)
        return dict(zip(self._subject.joint.keys, map(histogram_of, bars), strict=True))

    @property
    def distance(self) -> float:
        """The share of one group that would have to move to match the other, from 0 to 1.

        For more groups it is the largest of one against the rest. Chance alone gives a little.
        """
        return self._subject.joint.difference.distance

    @property
    def log_bayes_factor(self) -> float:
        """The natural logarithm of the evidence that the groups differ, against one density.

        Like `distance` it rests on the order of the values, so the bins, the axis and a few far
        values do not change it. A low one does not show that the groups are the same.
        """
        return self._subject.joint.difference.log_bayes_factor

    def plot(
        self, ax: "Axes | None" = None, *, counts: bool = False, rows: bool = False, **style: Any
    ) -> "Axes":
        """Draw the histograms now on screen with Matplotlib, and return the axes.

        The arguments are those of `Histogram.plot`. `color` may list one for each group.
        `rows` gives each group a row, which more than four get anyway.
        """
        how = {"as_counts": checked_bool("counts", counts), "in_rows": checked_bool("rows", rows)}
        return plot_groups(self._subject.joint, self._search, self._bins, ax, **how, style=style)

    def __repr__(self) -> str:
        return self._subject.verdict_text(self._seed_in_use, self.bins)

    def _take_bins(self, value: Any) -> int:
        return self._subject.joint.checked_bins("bins", value)

    def _take_data(self, data: Any) -> None:
        """What was left out with a button was far from the old values only."""
        kept = ("given", "scale", "widths", "edges")
        self._show(_open(data, *self._reading, **{it: getattr(self._subject, it) for it in kept}))

    bins = Option(1, _take_bins)
    data = Data(_take_data)

    @property
    def _bins(self) -> int | Bins:
        subject, preset = self._subject, self._preset()
        bins = preset and subject.preset_bins(preset["key"], subject.layout, self.seed)
        return bins or self.bins

    @property
    def _search(self) -> JointSearch:
        return self._subject.search(self._seed_in_use)

    def _step(self, old: Grouping, message: Any) -> tuple[Grouping, dict[str, Any]]:
        far = old.far_values() if message.get("step") == "leave_out" else None
        return (old if far is None else old.changed(remedies=(*old.remedies, far.remedy))), {}

    def _tables(self, subject: Grouping, searches: list[Any]) -> list[Histograms | None]:
        is_due = (
            each is self._search and self.bins <= subject.joint.most_bins for each in searches
        )
        return [
            pack_tables(subject.joint, self._search, [self.bins]) if it else None for it in is_due
        ]

    def _pack(self, subject: Grouping, seed: int, *more: Any) -> GroupScene:
        scene = pack_scene(subject, seed, *more)
        scene["imports"] = missing_imports(scene["raw"]["code"])
        return scene

    def _page(self) -> str:
        scene = self._pack(self._subject, self.seed, self.bins, PAGE_BUDGET)
        title = f"Histograms of {scene['name']}" if scene["name"] else "Histograms of groups"
        state = {name: getattr(self, name) for name in (*self._PICTURE, "seed")}
        return page.render("compare", title, repr(self), state | {"_scene": scene})


def _open(data: Any, column: Any, by: Any, options: FitOptions, **shown: Any) -> Grouping:
    weighting = {"weights": options.weights, "sampling_weights": options.sampling_weights}
    groups = open_groups(data, column, by, weighting).periodic(options.period)
    is_whole = by is None or column is None
    origin = origin_of(data, column, groups.pooled, options, by, is_whole=is_whole)
    return Grouping(groups.pooled, origin, groups=groups, **shown)
