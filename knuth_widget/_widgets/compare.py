"""`compare`: groups on shared bins."""

from collections.abc import Iterable, Iterator
from copy import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._input.groups.arguments import open_groups
from knuth_widget._input.options import checked_bool
from knuth_widget._results.comparison import Comparison
from knuth_widget._results.comparison_plot import plot_groups
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._results.histogram import Histogram
from knuth_widget._scenes import page
from knuth_widget._scenes.budget import PAGE_BUDGET
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.compare import layout_in, pack_extra, pack_scene
from knuth_widget._scenes.explorer.exploration import GIVEN, Origin, period_of
from knuth_widget._scenes.explorer.layouts import ALIGNED
from knuth_widget._scenes.grouping import GIVEN_EDGES, Grouping
from knuth_widget._scenes.payload.compare import GroupExtra, GroupPreset, GroupScene
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.groups.analysis import JointSearch
from knuth_widget._widgets.options_widget import OptionsWidget
from knuth_widget._widgets.traits import Data, Option
from knuth_widget._widgets.variable_names import missing_imports, variable_name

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
    given = {name: getattr(options, name) for name in GIVEN}
    if bins is not None and edges is not None:
        raise ValueError("Give bins or edges, not both.")
    edges = list(edges) if isinstance(edges, Iterator) else copy(edges)
    shown = {"given": given, "scale": scale, "widths": widths, "edges": edges}
    grouping, names = _open(data, column, by, options, **shown)
    if edges is not None:
        grouping.comparison.given(edges)
    if bins is not None and not (isinstance(bins, str) and bins == ALIGNED):
        bins = grouping.joint.checked_bins("bins", bins)
    return CompareWidget(grouping, names, data, (column, by, options), layout, bins)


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

    def __init__(
        self, grouping: Grouping, names: list[str], data: Any, reading: Any, layout: Any, bins: Any
    ) -> None:
        """`reading` is the column, the labels and the options that new data is read with."""
        self._subject, self._argument_names, self._reading = grouping, names, reading
        options = reading[-1]
        scene = self._pack(grouping, options.seed)
        traits = {name: getattr(grouping, name) for name in ("scale", "widths", "range")}
        if not isinstance(bins, int):
            noise = options.seed if options.dither else None
            bins, traits["_view"] = _opening(grouping, scene, noise, bins)
        traits["bins"] = bins
        super().__init__(layout, _scene=scene, dither=options.dither, seed=options.seed, **traits)
        CompareWidget.data.store(self, data)

    @property
    def histograms(self) -> dict[Any, Histogram]:
        """The histograms now on screen, by group. They all have the same edges."""
        return self._comparison.histograms(self._seed_in_use, self._bins)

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
        return plot_groups(analysis, self._search, self._bins, ax, **how, style=style)

    def __repr__(self) -> str:
        return self._comparison.text(self._seed_in_use, self._bins)

    def _take_bins(self, value: Any) -> int:
        return self._comparison.analysis.checked_bins("bins", value)

    def _take_data(self, data: Any) -> None:
        """What was left out with a button was far from the old values only."""
        kept = {
            name: getattr(self._subject, name) for name in ("given", "scale", "widths", "edges")
        }
        grouping, names = _open(data, *self._reading, **kept)
        grouping.comparison.search(None)
        self._argument_names = names
        self._show(grouping)

    bins = Option(1, _take_bins)
    data = Data(_take_data)

    @property
    def _comparison(self) -> Comparison:
        return self._opened("compare").comparison

    @property
    def _bins(self) -> int | Bins:
        subject, preset = self._opened("compare"), self._preset()
        return (
            preset and subject.preset_bins(preset["key"], subject.layout, self.seed)
        ) or self.bins

    @property
    def _search(self) -> JointSearch:
        return self._comparison.search(self._seed_in_use)

    def _step(self, old: Grouping, message: Any) -> tuple[Grouping, dict[str, Any]]:
        far = old.far_values() if message.get("step") == "leave_out" else None
        return (old if far is None else old.changed(remedies=(*old.remedies, far.remedy))), {}

    def _traits_at(
        self, subject: Grouping, scene: GroupScene, bins: int | None, traits: dict[str, Any]
    ) -> dict[str, Any]:
        preset, view = self._preset(), traits.get("_view", self._view)
        if bins is None or (preset and "_view" not in traits):
            asked = preset and preset["key"]
            bins, chosen = _opening(subject, scene, self._seed_in_use, asked)
            view = view | chosen
        options = {name: getattr(subject, name) for name in ("scale", "widths", "range")}
        return traits | {"_view": view, "bins": bins} | options

    def _presets(self, subject: Grouping) -> list[GroupPreset]:
        return layout_in(self._scene, subject.layout)["presets"]

    def _names(self, subject: Grouping) -> Iterable[str]:
        return self._argument_names

    def _missing_bins(self, subject: Grouping) -> GroupExtra | None:
        search, analysis = self._search, subject.joint
        packed = layout_in(self._scene, subject.layout)
        held = ((search.is_dithered and packed["dithered"]) or packed["raw"])["tables"][
            "histograms"
        ]
        if self._preset() or self.bins in held["bins"] or self.bins > analysis.most_bins:
            return None
        return pack_extra(analysis, search, self.bins, self._scene["revision"])

    def _pack(self, subject: Grouping, seed: int, *more: Any) -> GroupScene:
        scene = pack_scene(subject, seed, *more)
        scene["imports"] = missing_imports(scene["layouts"][0]["raw"]["code"])
        return scene

    def _page(self) -> str:
        scene = self._pack(self._opened("compare"), self.seed, self.bins, PAGE_BUDGET)
        title = f"Histograms of {scene['name']}" if scene["name"] else "Histograms of groups"
        state = {name: getattr(self, name) for name in (*self._PICTURE, "seed")}
        return page.render("compare", title, repr(self), state | {"_scene": scene})


def _opening(
    subject: Grouping, scene: GroupScene, seed: int | None, asked: Any
) -> tuple[int, dict[str, Any]]:
    """The number of bins, and its part of `_view`: the given edges, or else the shape.

    Dither, which has a `seed`, opens on the best, unless the aligned bins are `asked` for.
    """
    sizes = {
        it["key"]: it["table"]["bins"][0] for it in layout_in(scene, subject.layout)["presets"]
    }
    is_dithered = seed is not None and scene["layouts"][0]["dithered"] is not None
    is_aligned = asked == ALIGNED or (not is_dithered and subject.opens_aligned)
    for key in (GIVEN_EDGES, ALIGNED) if is_aligned else (GIVEN_EDGES,):
        if key in sizes:
            return sizes[key], {"preset": key, "over_dither": is_dithered or key == GIVEN_EDGES}
    return subject.comparison.opening(seed), {"preset": None}


def _open(
    data: Any, column: Any, by: Any, options: FitOptions, **shown: Any
) -> tuple[Grouping, list[str]]:
    """Also gives the Python of each argument in its code."""
    groups = open_groups(data, column, by, _weighting(options)).periodic(options.period)
    arguments, pooled = _arguments(data, column, by, options), groups.pooled
    origin = Origin(", ".join(map("".join, arguments)), period=period_of(pooled, options.period))
    return Grouping(pooled, origin, groups=groups, **shown), [text for _, text in arguments]


def _weighting(options: FitOptions) -> dict[str, Any]:
    return {"weights": options.weights, "sampling_weights": options.sampling_weights}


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
