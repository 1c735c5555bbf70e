"""One column under one set of options. It never changes: a change makes a new one."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from knuth_widget._diagnosis.findings import Remedy
from knuth_widget._input.column import Source
from knuth_widget._results.fit import Fit
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import number, plural, printable, runs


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

    @cached_property
    def options(self) -> dict[str, Any]:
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
        column = source.read(self.options.get("range"))
        max_bins = self.options.get("max_bins")
        analysis = Analysis(column, max_bins, self.options.get("resolution"))
        if self.round_to is not None and analysis.grid is None and not column.is_constant:
            # Too few values survive the rounding to show its step.
            self.options["resolution"] = self.round_to
            analysis = Analysis(column, max_bins, self.round_to)
        return analysis

    @cached_property
    def raw_fit(self) -> Fit:
        return Fit._of(self.analysis, None)

    def fit(self, seed: int | None) -> Fit:
        if seed is None or self.analysis.grid is None:
            return self.raw_fit
        if seed not in self._dithered:
            self._dithered.clear()
            self._dithered[seed] = Fit._of(self.analysis, seed)
        return self._dithered[seed]

    def changed(self, **changes: Any) -> "Exploration":
        """A new exploration, already worked out, so that a fault shows before it is used."""
        other = replace(self, **changes)
        other.raw_fit  # noqa: B018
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
            parts.append(f"step {analysis.scale.describe_step(analysis.grid.step)}")
        return " · ".join(parts)

    @property
    def copy_note(self) -> str:
        return f"copy rounded to {number(self.round_to)}" if self.round_to else ""

    def text(self, fit: Fit, bins: int) -> str:
        """What stands in for the widget where it cannot be drawn."""
        name = f"{printable(self.source.name)}: " if self.source.name else ""
        plausible = runs(fit.credible_bins().tolist())
        dithered = "" if fit is self.raw_fit else ", dithered"
        copy = f", {self.copy_note}" if self.copy_note else ""
        lines = [
            f"{name}{self.summary()}{copy}{dithered}",
            f"Best: {plural(fit.best, 'bin')} (95% set: {plausible}). Showing {bins:,}.",
            *(f"{each.severity}: {each.message}" for each in fit.diagnosis.findings),
        ]
        return "\n".join(lines)

    @cached_property
    def _dithered(self) -> dict[int, Fit]:
        return {}

    def _literal(self, name: str, value: Any) -> Any:
        """An option in plain Python values, which need no import to be read back."""
        kind = self.analysis.scale.kind
        if name == "range":
            if kind.time:
                return tuple(None if end is None else str(end) for end in value)
            return kind.bounds(value)
        if name == "resolution":
            return str(value) if kind.time else kind.length(name, value)
        return value.item() if hasattr(value, "item") else value
