"""The finished figure of one column, or of its groups: the shape, and words for all the rest."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from knuth_widget._arrays import Floats
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.figures import notes
from knuth_widget._results.figures.bars import Bars, Heights
from knuth_widget._results.figures.rose import draw_rose
from knuth_widget._results.peaks import hills_of, sentence
from knuth_widget._results.plotting import given_colours
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.errors import count_interval
from knuth_widget._stats.framing import Frame
from knuth_widget._wording import number, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More groups than this are drawn in rows. So are any with a tower, as theirs would coincide.
MOST_OVERLAID = 3
# A smaller group's shares are so coarse that they would dwarf the others'.
FEWEST_OVERLAID = 20
# The opacity of the bars, alone and overlaid.
ALONE_ALPHA = 0.6
OVERLAID_ALPHA = 0.25
# Up to this many bars have a line between them.
MOST_PARTED = 40
# The tallest bar takes this share of its room: alone, and under a tower, a mark or another row.
FILL = 0.94
FILL_TOPPED = 0.8
# A tower is this wide, and its break is this far from its top.
TOWER_POINTS = 5
BREAK_SHARE = 0.07
# A bar that holds anything is outlined at least this share of the tallest high, so that it shows.
LOWEST_BAR = 0.01
# A turn is labelled in the first of these numbers of parts that are whole and have room.
PARTS_OF_A_TURN = (8, 7, 6, 4, 2)
# Matplotlib's marker whose tip points down at its place.
POINTER = 7
# Bars within this share of one width are drawn as counts.
SAME_WIDTH = 0.02


class Group(NamedTuple):
    name: str
    analysis: Analysis


class _Levels(NamedTuple):
    """Of one group, in the units of the vertical axis."""

    bars: Floats
    low: Floats
    high: Floats
    towers: Floats
    # The share of the group that each tower holds.
    shares: Floats


@dataclass(frozen=True, eq=False)
class Finished:
    pooled: Analysis
    frame: Frame
    # Without `by=`, one that has no name.
    groups: list[Group]
    has_errors: bool
    has_peaks: bool

    @property
    def is_in_rows(self) -> bool:
        sizes = [each.analysis.sample.n for each in self.groups]
        is_legible = len(sizes) <= MOST_OVERLAID and min(sizes) >= FEWEST_OVERLAID
        return len(sizes) > 1 and (not is_legible or len(self.frame.towers) > 0)

    @cached_property
    def _axis(self) -> Axis:
        bins, ruler = self.frame.picture.bins, self.pooled.ruler
        # On a log axis, durations get the unit that suits the middle, and not the longest.
        is_log_time = ruler.domain.time and not bins.transform.is_linear
        return ruler.axis(bins.lo, bins.edges[len(bins) * 2 // 3 + 1] if is_log_time else bins.hi)

    def draw(self, ax: "Axes", style: dict[str, Any]) -> "Axes":
        from knuth_widget._results.figures import ticks

        if ax.name == "polar":
            return self._draw_rose(ax, style)
        pooled, bins, axis = self.pooled, self.frame.picture.bins, self._axis
        earlier = max(ax.dataLim.y1, 0)
        ticks.set_scale(ax, bins, axis, self._preferred_ticks())
        if pooled.column.declared == "bool":
            ax.set_xticks([0, 1], ["False", "True"])
        elif pooled.is_constant and not axis.is_date and pooled.sample.tally is not None:
            ax.set_xticks(axis.place(pooled.sample.tally[0]))
        step = 0 if pooled.grid is None else round(pooled.grid.step * axis.factor, 9)
        ticks.tidy(ax.xaxis, is_whole=step >= 1)
        ticks.tidy(ax.yaxis, is_whole=self._scale[1] == "Count", grouped_from=1e3)
        levels = [self._levels(each) for each in self.groups]
        tops = np.max([each.high for each in levels], axis=0)
        fill = FILL_TOPPED if self.has_peaks or len(self.frame.towers) or self.is_in_rows else FILL
        row = (tops.max() or 1) / fill
        floors = np.arange(len(levels))[::-1] * row * self.is_in_rows
        colours = self._draw_bars(ax, levels, floors, style)
        places = _across(ax, axis.coordinates(bins.edges))
        words = notes.Notes(ax, is_right_free=tops @ np.diff((places - 0.5) ** 2) <= 0)
        self._annotate(ax, words, floors, style.get("label"))
        reaches = self._name_towers(ax, words, levels, floors + FILL * row)
        needed = floors[0] + row if self.is_in_rows else np.maximum(tops, earlier) / fill
        top = max(np.max(needed / words.ceilings(places)), row / min([1, *reaches]))
        ax.set_ylim(0, top)
        for own, floor, colour in zip(levels, floors, colours, strict=True):
            cuts = [floor + FILL * row if self.is_in_rows else each * top for each in reaches]
            for value, height, cut in zip(self.frame.towers, own.towers, cuts, strict=True):
                _draw_tower(ax, axis.coordinates(np.full(2, value)), floor, height, cut, colour)
        # A name with dollar signs is not a formula.
        ax.set_xlabel(printable(axis.label(pooled.name)), parse_math=False)
        ax.set_ylabel(
            "Each at its own scale" if self.is_in_rows else self._scale[1], parse_math=False
        )
        return ax

    def _draw_rose(self, ax: "Axes", style: dict[str, Any]) -> "Axes":
        """A tower is left out of its sector, and named."""
        pooled, bins, ruler = self.pooled, self.frame.picture.bins, self.pooled.ruler
        if len(self.groups) > 1 or self.has_peaks:
            raise ValueError("A rose has no room for groups or peaks. Draw those on ordinary axes.")
        own = self._levels(self.groups[0])
        bars = Bars.of(pooled, bins, self.frame.picture.counts, pooled.sample, is_dithered=True)
        heights = Heights(own.bars, own.low, own.high, own.bars, own.bars, self._scale[1])
        draw_rose(ax, bars, heights, None, style, as_counts=False)
        towers = map(partial(notes.about_tower, ruler), self.frame.towers, own.shares)
        lines = [ax.get_xlabel(), notes.about_count(pooled.column, pooled.sample.n), *towers]
        ax.set_xlabel("\n".join(lines), parse_math=False)
        return ax

    @cached_property
    def _scale(self) -> tuple[Floats, str]:
        """What each bin's count is multiplied by, so that areas are true, and the axis's label."""
        bins, ruler = self.frame.picture.bins, self.pooled.ruler
        label = "Count" if self.pooled.unweighted is self.pooled else "Sum of weights"
        label = label if len(self.groups) == 1 else "% of group"
        # Levels that lie far apart have an empty bin between them, of any width.
        widths = bins.drawn_widths
        held = widths[self.frame.picture.counts > 0]
        if not len(held) or np.ptp(held) <= SAME_WIDTH * held.max():
            return np.ones(len(bins)), label
        usual = float(np.median(held))
        if bins.transform.is_linear:
            return usual / widths, f"{label} per {ruler.describe_length(usual, 3)}"
        return usual / widths, f"{label} per ×{number(10**usual, 3)}"

    def _preferred_ticks(self) -> list[Floats]:
        """A tick at each level, or at the halves, quarters or days of a turn."""
        pooled, bins = self.pooled, self.frame.picture.bins
        axis, tally = self._axis, pooled.sample.tally
        if tally is not None and has_levels(pooled):
            return [axis.place(tally[0])]
        steps = np.round((pooled.period or 0.5) * axis.factor / np.array(PARTS_OF_A_TURN), 9)
        turns = [each * np.arange(-8, 17) for each in steps if each.is_integer()]
        return turns if pooled.period and abs(bins.lo) <= pooled.period else []

    def _levels(self, group: Group) -> _Levels:
        sample = group.analysis.sample
        counts, towers, variances = self.frame.count(sample)
        unit = sample.weight_unit if len(self.groups) == 1 else 100 / sample.size
        ends = count_interval(counts, variances) if self.has_errors else (counts, counts)
        factors = unit * self._scale[0]
        if self.is_in_rows:
            factors = factors / ((ends[1] * factors)[counts > 0].max(initial=0) or 1)
        bars, low, high = (each * factors * (counts > 0) for each in (counts, *ends))
        # A tower has no width of its own, and is as tall as it would be in its bin.
        in_bin = factors[self.frame.picture.bins.index(self.frame.towers)]
        return _Levels(bars, low, high, towers * in_bin, towers / sample.size)

    def _draw_bars(
        self, ax: "Axes", levels: list[_Levels], floors: Floats, style: dict[str, Any]
    ) -> list[Any]:
        """Gives each group's colour, by default the next of the cycle."""
        bins, axis, colours = self.frame.picture.bins, self._axis, given_colours(style, len(levels))
        edges: Any = axis.coordinates(bins.edges)
        is_overlaid = len(levels) > 1 and not self.is_in_rows
        lowest = LOWEST_BAR * max(each.bars.max() for each in levels)
        for i, (group, own, floor) in enumerate(zip(self.groups, levels, floors, strict=True)):
            colour = colours[0] if self.is_in_rows and colours[i] is None else colours[i]
            alpha = OVERLAID_ALPHA if is_overlaid else ALONE_ALPHA
            look: dict[str, Any] = {"fill": True, "alpha": alpha} | style
            look |= {} if colour is None else {"color": colour}
            look |= {"label": group.name} if group.name else {}
            area = ax.stairs(floor + own.bars, edges, baseline=floor, **look)
            colour = colours[i] = (area.get_facecolor() if area.fill else area.get_edgecolor())[:3]
            # The outline shows a bar too low to fill a pixel. It leaves empty bins out.
            tops = floor + np.where(own.bars > 0, own.bars.clip(lowest), np.nan)
            ax.stairs(tops, edges, baseline=floor, color=colour, linewidth=0.9, zorder=2.6)
            if len(bins) <= MOST_PARTED and not is_overlaid:
                shared = np.minimum(tops[1:], tops[:-1])
                ax.vlines(edges[1:-1], floor, shared, color=ax.get_facecolor(), linewidth=0.7)
            ink = colour if is_overlaid else ax.xaxis.label.get_color()
            if self.has_errors:
                low, high = floor + own.low, floor + own.high
                ax.vlines(axis.coordinates(bins.centres), low, high, color=ink, linewidth=0.9)
            if self.has_peaks:
                hills = hills_of(group.analysis, self.frame.picture.layout)
                at = np.array([each.position for each in hills.real if not hills.is_flat])
                at = at[(at >= bins.lo) & (at <= bins.hi) & ~np.isin(at, self.frame.towers)]
                heights = floor + maximum_filter1d(own.high, 3)[bins.index(at)] + 2 * lowest
                ax.plot(axis.coordinates(at), heights, marker=POINTER, linestyle="", color=ink)
        return colours

    def _annotate(self, ax: "Axes", words: notes.Notes, floors: Floats, label: Any) -> None:
        """Names the groups, the count, the peaks and the far values."""
        pooled, frame = self.pooled, self.frame
        names = [notes.about_group(each.name, each.analysis.sample.n) for each in self.groups]
        if self.is_in_rows:
            ax.set_yticks(floors + np.ptp(floors[:2]) / 3, names, parse_math=False, size="small")
            ax.tick_params(axis="y", length=0)
            # A faint floor leads the eye from each name to its bars.
            for floor in floors:
                ax.axhline(floor, color="0.5", alpha=0.3, linewidth=0.5, zorder=0)
        elif self.groups[0].name:
            words.add_legend(ax.patches[-2 * len(names) :: 2], names)
        whose = f"{label}: " if label else ""
        # The groups have their own counts.
        if pooled.dropped.total or not self.groups[0].name:
            words.add(whose + notes.about_count(pooled.column, pooled.sample.n))
        if self.has_peaks and len(self.groups) == 1:
            layout = frame.picture.layout
            words.add(whose + sentence(pooled, layout, hills_of(pooled, layout)))
        for far, x in ((frame.below, 0), (frame.above, 1)):
            if far is not None:
                words.add(notes.about_far(pooled.ruler, far, pooled.sample.n, is_above=x == 1), x)

    def _name_towers(
        self, ax: "Axes", words: notes.Notes, levels: list[_Levels], row_tops: Floats
    ) -> list[float]:
        """Gives the share of the height at which each tower is cut, which is beside its name."""
        ruler, towers, pad = self.pooled.ruler, self.frame.towers, 1.5 * TOWER_POINTS
        at, reaches = self._axis.coordinates(towers), [1.0] * len(towers)
        # Names point inwards, so the outermost tower is named first and stands highest.
        for i, x in sorted(enumerate(_across(ax, at)), key=lambda each: -abs(each[1] - 0.5)):
            for own, top in zip(levels, row_tops, strict=True):
                text = notes.about_tower(ruler, towers[i], own.shares[i])
                if self.is_in_rows:
                    notes.write(ax, text, (at[i], top), "data", -pad if x > 0.5 else pad)
                else:
                    reaches[i] = words.add(text, x, pad)
        return reaches


def _across(ax: "Axes", coordinates: Any) -> Floats:
    """As shares of the axes' width."""
    drawn = ax.xaxis.get_transform().transform
    left, right = drawn(np.array(ax.get_xlim()))
    along = np.asarray(ax.xaxis.convert_units(coordinates), dtype=np.float64)  # type: ignore[no-untyped-call,unused-ignore]
    return np.asarray((drawn(along) - left) / (right - left))


def _draw_tower(ax: "Axes", x: Any, floor: float, height: float, cut: float, colour: Any) -> None:
    look: dict[str, Any] = {"solid_capstyle": "butt", "zorder": 2.7, "scaley": False}
    ax.plot(x, [floor, min(floor + height, cut)], color=colour, linewidth=TOWER_POINTS, **look)
    # One that is low enough to be drawn whole has a dotted line up to its name.
    ax.plot(x, [floor, cut], color="0.6", linewidth=0.6, linestyle=":", scaley=False)
    if floor + height > cut:
        slash = [(-1, -0.65), (1, 0.15), (1, 0.65), (-1, -0.15), (-1, -0.65)]
        look |= {"marker": slash, "markersize": 2 * TOWER_POINTS, "markeredgewidth": 0}
        ax.plot(x[:1], [cut - BREAK_SHARE * (cut - floor)], color=ax.get_facecolor(), **look)
