"""`plot`: one call for a finished figure."""

import math
import textwrap
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from knuth_widget._input.cleaning import NoValuesError
from knuth_widget._input.column import open_source
from knuth_widget._input.groups.arguments import named_columns, open_groups
from knuth_widget._input.groups.labels import names_of
from knuth_widget._input.options import checked_bool
from knuth_widget._input.tables import Table, as_table
from knuth_widget._results import plotting
from knuth_widget._results.comparison_plot import ROW_INCHES
from knuth_widget._results.figures.finished import Finished, Group
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.framing import framed
from knuth_widget._wording import listing, printable, quote

# The width and height of a panel in a grid, and how many stand side by side.
PANEL_INCHES = (3.2, 2.3)
MOST_ACROSS = 4
# More would take minutes to draw, in a figure too tall to read.
MOST_PANELS = 200
# A panel has room for this many letters of a name on one line.
PANEL_LETTERS = 30


def plot(
    data: Any,
    column: Any = None,
    *,
    by: Any = None,
    ax: Any = None,
    errors: bool = False,
    peaks: bool = False,
    scale: str = "auto",
    **options: Any,
) -> Any:
    """Draw a finished histogram with Matplotlib, and return its axes.

    The bins show the shape, whatever repeats. One value with a large share is a tower, which is cut
    and labelled. A few far values are named at the edge, and those left out are counted.

    Parameters
    ----------
    data, column
        As in `fit`. A table with no column named, or with a list of them, gives a panel for each
        column of numbers or times, and an array of their axes.
    by
        Groups to draw on shared bins, as in `compare`.
    ax
        Where to draw, by default pyplot's current axes. For a table, one for each panel.
    errors, peaks
        Whether to draw 68% error bars, and to mark the peaks that the data support.
    scale, options
        Those of `fit`. With `range`, no value is set aside as far. Any others, such as `color` and
        `label`, go to `Axes.stairs`.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> from matplotlib.figure import Figure
    >>> ax = kw.plot(kw.datasets.weather(), "precipitation", ax=Figure().subplots())
    >>> [each.get_text() for each in ax.texts]
    ['n = 2,154', '91% are 0']
    """
    plt, style = plotting.pyplot(), _style(options)
    stated = {name: value for name, value in options.items() if name not in style}
    fitting = FitOptions(scale=scale, **stated)
    marks = checked_bool("errors", errors), checked_bool("peaks", peaks)
    table, finish = as_table(data), partial(_finished, by=by, marks=marks)
    if table is not None and (column is None or isinstance(column, list)):
        return _grid(_panels(data, table, column, by, finish, fitting), ax, style)
    if ax is not None and not isinstance(ax, plt.Axes):
        raise TypeError(f"ax must be Matplotlib axes, not {quote(ax)}.")
    ax = plt.gca() if ax is None and plt.get_fignums() else ax
    if ax is not None and scale == "auto" and ax.has_data():
        # What is there already keeps its axis.
        fitting = replace(fitting, scale="linear" if ax.get_xscale() == "linear" else "log")
    finished = finish(data, column, fitting)
    if ax is None and finished.is_in_rows:
        # The names of the rows need a wide margin.
        figure = plt.figure(layout="constrained")
        figure.set_figheight(max(figure.get_figheight(), _inches(finished)))
    return finished.draw(plotting.current_axes(ax), style)


def _style(options: dict[str, Any]) -> dict[str, Any]:
    """The options that are not those of `fit`."""
    from matplotlib.patches import StepPatch

    known = {each.name for each in fields(FitOptions)}
    style = {name: value for name, value in options.items() if name not in known}
    if unknown := [name for name in style if not hasattr(StepPatch, f"set_{name}")]:
        raise TypeError(
            f"plot has no option {quote(unknown[0])}. It takes by= for groups, scale='log', the "
            "other options of fit, and styles such as color. Set a title or a size on the axes "
            "it returns. For bins of your own, or a density, use fit(x).histogram(bins).plot()."
        )
    return style


def _finished(
    data: Any, column: Any, options: FitOptions, *, by: Any, marks: tuple[bool, bool]
) -> Finished:
    if by is None and not hasattr(type(data), "ngroups"):
        pooled = options.analysis(options.source(data, column))
        groups = [Group("", pooled)]
    else:
        weighting = {"weights": options.weights, "sampling_weights": options.sampling_weights}
        source = open_groups(data, column, by, weighting).periodic(options.period)
        read = source.read(options.range, options.exclude, fewest=1)
        pooled = Analysis(read.pooled, options.max_bins, options.resolution)
        named = zip(names_of(list(read.groups), read.by), read.groups.values(), strict=True)
        groups = [Group(name, Analysis(own, 1, options.resolution)) for name, own in named]
    frame = framed(pooled, options.scale, options.widths, options.seed, len(groups))
    if pooled.ruler.exponent > 0 and (frame.below or frame.above):
        # Beside a fill value such as 1e308, the others were scaled too small to be drawn.
        ends = tuple(map(pooled.ruler.literal, np.nextafter([frame.least, frame.most], [-1, 1])))
        return _finished(data, column, replace(options, range=ends), by=by, marks=marks)
    return Finished(pooled, frame, groups, *marks)


def _panels(
    data: Any,
    table: Table,
    names: Any,
    by: Any,
    finish: Callable[..., Finished],
    options: FitOptions,
) -> list[Finished | str]:
    """For each column its figure, or its name if it has no numbers or times."""
    weights = [each for each in (options.weights, options.sampling_weights) if type(each) is str]
    used = {*named_columns(table, by), *map(table.index, weights)}
    if names is not None:
        return [finish(data, name, options) for name in names]
    if len(table.names) > MOST_PANELS:
        raise ValueError(
            f"The table has {len(table.names):,} columns, and a figure has room for {MOST_PANELS}. "
            "Name some, as in plot(table, ['a', 'b'])."
        )
    panels: list[Finished | str] = []
    for i, name in ((i, name) for i, name in enumerate(table.names) if i not in used):
        # Of several columns with one name, only this one answers to it.
        alone = [each if j == i or each != name else object() for j, each in enumerate(table.names)]
        own = data if alone == table.names else replace(table, names=alone)
        panels.append(_panel(own, name, finish, options) or str(name))
    return panels


def _panel(
    data: Any, name: Any, finish: Callable[..., Finished], options: FitOptions
) -> Finished | None:
    try:
        return finish(data, name, options)
    except NoValuesError:
        return None
    except (TypeError, ValueError) as error:
        try:
            is_time = open_source(data, name).values.domain.time
        except (TypeError, ValueError):
            return None
        if not is_time:
            raise ValueError(f"In the column {quote(name)}: {error}") from None
    # Options that are meant for the numbers, such as exclude=[-999], mean nothing for a date.
    plain: dict[str, Any] = dict.fromkeys(("range", "exclude", "resolution", "period"))
    return finish(data, name, replace(options, scale="auto", **plain))


def _grid(columns: list[Finished | str], ax: Any, style: dict[str, Any]) -> Any:
    panels = [each for each in columns if isinstance(each, Finished)]
    if not panels:
        raise ValueError("The table has no column with numbers or times to draw.")
    axes = _new_axes(panels) if ax is None else np.ravel(ax)
    if len(axes) < len(panels):
        raise ValueError(f"ax needs axes for each of {len(panels)} columns, and has {len(axes)}.")
    for each, own in zip(panels, axes, strict=False):
        each.draw(own, style)
        own.xaxis.label.set_text(textwrap.fill(own.get_xlabel(), PANEL_LETTERS, max_lines=2))
    if ax is None and (skipped := [printable(each) for each in columns if isinstance(each, str)]):
        text = f"Not drawn (text, or no values): {listing(skipped)}"
        letters = int(1.4 * PANEL_LETTERS * axes[0].figure.get_figwidth() / PANEL_INCHES[0])
        axes[0].figure.supxlabel(textwrap.fill(text, letters), size="small", parse_math=False)
    return axes[: len(panels)]


def _new_axes(panels: list[Finished]) -> Any:
    down = math.ceil(len(panels) / MOST_ACROSS)
    across = math.ceil(len(panels) / down)
    is_in_rows = any(each.is_in_rows for each in panels)
    width, height = PANEL_INCHES[0] + is_in_rows, max(PANEL_INCHES[1], *map(_inches, panels))
    figure = plotting.pyplot().figure(figsize=(across * width, down * height), layout="constrained")
    return np.array([figure.add_subplot(down, across, i + 1) for i in range(len(panels))])


def _inches(finished: Finished) -> float:
    return 1 + 1.5 * ROW_INCHES * len(finished.groups) * finished.is_in_rows
