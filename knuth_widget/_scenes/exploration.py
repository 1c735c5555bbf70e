"""One column under one set of options. It never changes: a change makes a new one."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from knuth_widget._diagnosis.findings import Remedy
from knuth_widget._input.column import Source
from knuth_widget._results.fit import Fit, make_fit
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.search import Search
from knuth_widget._wording import number, plural, printable, runs

# A fit is the same object for as long as anyone holds it.
_FITS: WeakValueDictionary[Search, Fit] = WeakValueDictionary()


@dataclass(frozen=True)
class Origin:
    """The Python expressions by which the user reaches the data, for code that they can copy."""

    data: str = "data"
    column: Any = None
    weights: str | None = None


@dataclass(frozen=True)
class Exploration:
    source: Source
    origin: Origin
    # `max_bins`, `range` and `resolution`, as the user gave them.
    given: dict[str, Any] = field(default_factory=dict)
    remedies: tuple[Remedy, ...] = ()
    round_to: float | None = None
    pdf: Any = None
    # False where the rounding step has a control of its own, outside the explorer.
    offers_rounding: bool = True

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
            options |= changes
        return options

    @cached_property
    def analysis(self) -> Analysis:
        source = self.source if self.round_to is None else self.source.rounded(self.round_to)
        column = source.read(self._remedied.get("range"))
        max_bins = self._remedied.get("max_bins")
        analysis = Analysis(column, max_bins, self._remedied.get("resolution"))
        if self.round_to is not None and analysis.grid is None and not column.is_constant:
            # Too few values survive the rounding to show its step.
            analysis = Analysis(column, max_bins, self.round_to)
        return analysis

    def fit(self, seed: int | None) -> Fit:
        search = self.analysis.search(seed)
        return _FITS.setdefault(search, make_fit(self.analysis, search))

    def changed(self, **changes: Any) -> "Exploration":
        """A new exploration, already worked out, so that a fault shows before it is used."""
        other = replace(self, **changes)
        other.analysis.search()
        return other

    def call(self, function: str, **more: Any) -> str:
        """The call of `fit` or `knuth_bins` that repeats this exploration."""
        origin = self.origin
        arguments = [origin.data] + ([] if origin.column is None else [repr(origin.column)])
        weights = origin.weights
        if self.round_to is not None:
            values = origin.data + "".join(f"[{each}]" for each in arguments[1:])
            step = self.round_to
            arguments = [
                f"np.round(np.multiply({values}, {1 / step!r})) / {1 / step!r}"
                if step < 1
                else f"np.round(np.divide({values}, {step!r})) * {step!r}"
            ]
            weights = f"{origin.data}[{weights}]" if weights and weights[0] in "'\"" else weights
        arguments += [f"weights={weights}"] if weights else []
        arguments += [
            f"{name}={self._literal(name, value)!r}"
            for name, value in (self.options | more).items()
        ]
        return f"kw.{function}({', '.join(arguments)})"

    def summary(self) -> str:
        analysis = self.analysis
        parts = [plural(analysis.sample.n, "value")]
        if analysis.grid is not None:
            parts.append(f"step {analysis.ruler.describe_step(analysis.grid.step)}")
        return " · ".join(parts)

    @property
    def copy_note(self) -> str:
        return f"copy rounded to {number(self.round_to)}" if self.round_to else ""

    def text(self, fit: Fit, bins: int) -> str:
        """What stands in for the widget where it cannot be drawn."""
        name = f"{printable(self.source.name)}: " if self.source.name else ""
        plausible = runs(fit.credible_bins().tolist())
        dithered = "" if fit is self.fit(None) else ", dithered"
        copy = f", {self.copy_note}" if self.copy_note else ""
        lines = [
            f"{name}{self.summary()}{copy}{dithered}",
            f"Best: {plural(fit.best, 'bin')} (95% set: {plausible}). Showing {bins:,}.",
            *(f"{each.severity}: {each.message}" for each in fit.diagnosis.findings),
        ]
        return "\n".join(lines)

    def _literal(self, name: str, value: Any) -> Any:
        """An option in plain Python values, which need no import to be read back."""
        domain = self.analysis.ruler.domain
        if name == "range":
            if domain.time:
                return tuple(None if end is None else str(end) for end in value)
            return domain.bounds(value)
        if name == "resolution":
            return str(value) if domain.time else domain.length(name, value)
        return value.item() if hasattr(value, "item") else value
