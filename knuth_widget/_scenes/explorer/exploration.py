"""One column under one set of options. It never changes: a change makes a new one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from knuth_widget._diagnosis.diagnose import diagnose, observe
from knuth_widget._diagnosis.findings import Observation, Remedy
from knuth_widget._input.column import Source
from knuth_widget._input.containers.domain import Domain
from knuth_widget._results.fit import Fit, make_fit
from knuth_widget._results.peaks import hills_of, sentence
from knuth_widget._scenes.payload.parts import key_of
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import Choice, choose_layout
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.curves.search import Layout, Search
from knuth_widget._stats.densities import Mixture
from knuth_widget._wording import number, plural, printable, runs

# The options that an exploration applies each time that it reads its source.
GIVEN = ("max_bins", "range", "resolution", "exclude")
# The arguments that are a column's name, or an expression of their own.
NAMED = ("by", "weights", "sampling_weights")
LEAVING_OUT = {"range", "exclude"}
# The keys of the presets that are no round width.
ALIGNED, GIVEN_EDGES = "aligned", "given"
# The label of a remedy that answers no finding, but a press of Zoom.
ZOOM = "Zoom"
# A fit is the same object for as long as anyone holds it.
_FITS: WeakValueDictionary[tuple[Search, int], Fit] = WeakValueDictionary()
_E = TypeVar("_E", bound="Exploration")


@dataclass(frozen=True)
class Origin:
    """The Python expressions by which the user reaches the data, for code that they can copy."""

    data: str = "data"
    column: Any = None
    by: str | None = None
    weights: str | None = None
    sampling_weights: str | None = None
    pdf: str | None = None
    # As a plain number or text. The source is wrapped already.
    period: Any = None


@dataclass(frozen=True)
class Exploration:
    source: Source
    origin: Origin
    # `max_bins`, `range`, `resolution` and `exclude`, as the user gave them.
    given: dict[str, Any] = field(default_factory=dict)
    remedies: tuple[Remedy, ...] = ()
    round_to: float | None = None
    pdf: Any = None
    # False where the rounding step has a control of its own, outside the explorer.
    offers_rounding: bool = True
    scale: str = "linear"
    widths: str = "equal"
    # Why a table's review has found nothing to mend, by each such finding's `key_of`.
    excuses: Mapping[str, str] = field(default_factory=dict)

    _ANALYSES: ClassVar[tuple[str, ...]] = ("analysis",)

    @property
    def options(self) -> dict[str, Any]:
        """The options of `fit` that give this analysis."""
        if self.round_to is not None and self.analysis.given_step is not None:
            return {"resolution": self.round_to} | self._remedied
        return self._remedied

    @cached_property
    def _remedied(self) -> dict[str, Any]:
        """The given options with each remedy applied in turn."""
        options = {name: value for name, value in self.given.items() if value is not None}
        if self.round_to is not None:
            options.pop("resolution", None)
        for remedy in self.remedies:
            changes = {name: value for name, value in remedy.options.items() if name != "dither"}
            if "range" in changes and "range" in options:
                ends = zip(changes["range"], options["range"], strict=True)
                changes["range"] = tuple(old if new is None else new for new, old in ends)
            if "exclude" in changes and "exclude" in options:
                both = (self._literal("exclude", each["exclude"]) for each in (options, changes))
                changes["exclude"] = [value for each in both for value in each]
            options |= changes
        return options

    @cached_property
    def analysis(self) -> Analysis:
        source = self.source if self.round_to is None else self.source.rounded(self.round_to)
        column = source.read(self._remedied.get("range"), self._remedied.get("exclude"))
        max_bins = self._remedied.get("max_bins")
        analysis = Analysis(column, max_bins, self._remedied.get("resolution"))
        if self.round_to is not None and analysis.grid is None and not column.is_constant:
            # Too few values survive the rounding to show its step.
            analysis = Analysis(column, max_bins, self.round_to)
        return analysis

    @cached_property
    def choice(self) -> Choice:
        return choose_layout(self.analysis, self.scale, self.widths)

    @property
    def layout(self) -> Layout:
        return self.analysis.possible(self.choice.layout)

    @property
    def is_auto(self) -> bool:
        return "auto" in (self.scale, self.widths)

    @property
    def is_simulated(self) -> bool:
        """Only the densities that our own samples are drawn from are known to be true."""
        return isinstance(self.pdf, Mixture)

    @cached_property
    def observations(self) -> tuple[Observation, ...]:
        """Simulated values have no faults to look for, so they get only advice on bins."""
        return tuple(
            replace(each, excuse=self._excuse(each))
            for each in observe(self.analysis.unweighted)
            if each.check.is_about_bins or not self.is_simulated
        )

    def _excuse(self, seen: Observation) -> str:
        """A value is far only beside the others, so a zoom that leaves those out proves nothing."""
        if seen.code == "outliers" and seen.suspect and self.way_back == "Back":
            before = self.zoomed_out().observations
            if not any(each.code == seen.code and each.suspect for each in before):
                return "Before the zoom, it did not stand out."
        return self.excuses.get(key_of(seen), seen.excuse)

    def observed(self, name: Any) -> Observation | None:
        """The finding that has this key, or else the first with this code."""
        return next((it for it in self.observations if name in (key_of(it), it.code)), None)

    @property
    def domain(self) -> Domain:
        return self.source.values.domain

    @property
    def range(self) -> tuple[Any, Any] | None:
        ends = self._remedied.get("range")
        return None if ends is None else tuple(ends)

    @property
    def way_back(self) -> str | None:
        """What `zoomed_out` would do, if anything, as a button's label."""
        if any(each.label == ZOOM for each in self.remedies):
            return "Back"
        return None if self.given.get("range") is None else "Full range"

    @property
    def undoable(self) -> str | None:
        """The label of the last remedy, unless a zoom has come since."""
        return next((each.label for each in self.remedies[-1:] if each.label != ZOOM), None)

    def search(self, seed: int | None, layout: Layout | None = None) -> Any:
        return self.analysis.search(seed, layout or self.layout)

    def searches(self, seed: int, layout: Layout) -> list[Any]:
        """The raw search, and the dithered one if noise changes it."""
        return list(dict.fromkeys(self.search(each, layout) for each in (None, seed)))

    def opening_bins(self, seed: int | None) -> int:
        return int(self.search(seed).best)

    @property
    def opening_preset(self) -> str | None:
        """Levels and a turn's even sectors are better than any M, and "auto" asks for the shape."""
        analysis = self.analysis
        is_better = has_levels(analysis) or analysis.period or (self.is_auto and analysis.shape)
        return ALIGNED if is_better else None

    def fit(self, seed: int, dither: bool) -> Fit:
        """The seed matters without dither too: it chooses the aligned bins."""
        search = self.search(seed if dither else None)
        return _FITS.setdefault((search, seed), make_fit(self.analysis, search, seed))

    def changed(self: _E, **changes: Any) -> _E:
        """A new exploration, already worked out, so that a fault shows before it is used."""
        other = replace(self, **changes)
        if changes.keys() <= {"scale", "widths", "origin"}:
            # These leave the values as they are.
            vars(other).update({name: getattr(self, name) for name in self._ANALYSES})
        other.search(None)
        return other

    def within(self: _E, ends: Any) -> _E:
        """With this range, in place of any that was given, zoomed to or advised."""
        others = tuple(each for each in self.remedies if "range" not in each.options)
        return self.changed(given=self.given | {"range": ends}, remedies=others)

    def zoomed(self, ends: tuple[Any, Any]) -> "Exploration":
        return self.changed(remedies=(*self.remedies, Remedy(ZOOM, {"range": ends})))

    def zoomed_out(self) -> "Exploration":
        """As before the last zoom, or else without the range that was given."""
        zooms = [i for i, each in enumerate(self.remedies) if each.label == ZOOM]
        return self.changed(remedies=self.remedies[: zooms[-1]]) if zooms else self.within(None)

    def call(self, layout: Layout, function: str = "fit", /, **more: Any) -> str:
        """The call of `fit` that repeats this exploration in a layout."""
        origin = self.origin
        arguments = [origin.data] + ([] if origin.column is None else [_plain_repr(origin.column)])
        weights = {name: text for name in NAMED if (text := getattr(origin, name))}
        if self.round_to is not None:
            values = origin.data + "".join(f"[{each}]" for each in arguments[1:])
            step = self.round_to
            arguments = [
                f"np.round(np.multiply({values}, {1 / step!r})) / {1 / step!r}"
                if step < 1
                else f"np.round(np.divide({values}, {step!r})) * {step!r}"
            ]
            weights = {
                name: f"{origin.data}[{text}]" if text and text[0] in "'\"" else text
                for name, text in weights.items()
            }
        arguments += [f"{name}={text}" for name, text in weights.items()]
        shape = ({"scale": "log"} if layout.log else {}) | (
            {"widths": "variable"} if layout.variable else {}
        )
        turn = {} if origin.period is None else {"period": origin.period}
        arguments += [
            f"{name}={self._literal(name, value)!r}"
            for name, value in (self.options | shape | turn | more).items()
        ]
        return f"kw.{function}({', '.join(arguments)})"

    @property
    def name(self) -> str:
        return self.source.name

    def _sizes(self) -> tuple[str, float]:
        """What the summary says after the number of values, and their effective size."""
        return "", self.analysis.sample.size

    def summary(self) -> str:
        analysis, (parted, effective) = self.analysis, self._sizes()
        parts = [plural(analysis.sample.n, "value") + parted]
        if analysis.unweighted is not analysis:
            parts.append(f"effective size {round(effective):,}")
        if analysis.grid is not None:
            parts.append(f"step {analysis.ruler.describe_step(analysis.grid.step)}")
        if analysis.period is not None:
            parts.append(f"period {analysis.ruler.describe_length(analysis.period)}")
        return " · ".join(parts)

    @property
    def copy_note(self) -> str:
        return f"copy rounded to {number(self.round_to)}" if self.round_to else ""

    def _heading(self, seed: int | None) -> str:
        search = self.search(seed)
        transform = search.curve.span.transform
        notes = [
            self.summary(),
            self.copy_note,
            "" if transform.is_linear else f"{transform.name} axis",
            "variable widths" if search.layout.variable else "",
            "dithered" if search.is_dithered else "",
        ]
        return (f"{printable(self.name)}: " if self.name else "") + ", ".join(filter(None, notes))

    def text(self, seed: int, bins: int, *, dither: bool, is_guess: bool) -> str:
        """What stands in for the widget where it cannot be drawn."""
        fit, heading = self.fit(seed, dither), self._heading(seed if dither else None)
        if is_guess:
            return f"{heading}\nShowing {plural(bins, 'bin')}. Choose by eye, then press Reveal."
        plausible = runs(fit.credible_bins().tolist())
        lines = [
            heading,
            f"Best: {plural(fit.best, 'bin')} (95% set: {plausible}). Showing {bins:,}.",
            *filter(None, [peaks_line(self.analysis, self.layout)]),
            *([self.choice.reason] if self.is_auto else []),
            *(f"{each.severity}: {each.finding.message}" for each in self.observations),
        ]
        return "\n".join(lines)

    def literal_ends(self, ends: Any) -> list[Any]:
        """Positions in plain Python values, which need no import to be read back."""
        return [None if end is None else self._position(end) for end in ends]

    def _position(self, value: Any) -> Any:
        if self.domain.time == "duration":
            return f"{self.domain.position('range', value)}{self.domain.tick}"
        return str(value) if self.domain.time else self.domain.position("range", value)

    def _literal(self, name: str, value: Any) -> Any:
        domain = self.domain
        if name in ("range", "edges"):
            return tuple(self.literal_ends(value))
        if name == "exclude":
            stored = domain.excluded(value)
            if domain.time == "date":
                zone = "" if domain.zone is None else "Z"
                return [f"{np.datetime64(int(each), domain.tick)}{zone}" for each in stored]
            return [f"{each}{domain.tick}" if domain.time else each for each in stored]
        if name == "resolution":
            return str(value) if domain.time else domain.length(name, value)
        return value.item() if hasattr(value, "item") else value


def noise_of(search: Any, seed: int) -> dict[str, Any]:
    """The options that dither as this search does."""
    return {"dither": True, "seed": seed} if search.is_dithered else {}


def peaks_line(analysis: Analysis, layout: Layout) -> str | None:
    """Constants, levels and identifiers have no shape to speak of."""
    if analysis.is_constant or has_levels(analysis):
        return None
    if diagnose(analysis.unweighted).kind == "identifier":
        return None
    return f"{sentence(analysis, layout, hills_of(analysis, layout))}."


def _plain_repr(name: Any) -> str:
    """A column's name, which may be a NumPy scalar."""
    return repr(name.item() if isinstance(name, np.generic) else name)
