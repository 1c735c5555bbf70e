"""What a diagnosis consists of."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

Severity = Literal["info", "warning"]

# The order in which a reader should deal with findings of the same severity.
ORDER = (
    "constant",
    "outliers",
    "point_mass",
    "heaped",
    "ties",
    "rounded",
    "at_limit",
    "too_few",
    "dropped",
    "unchecked",
)


@dataclass(frozen=True)
class Finding:
    """One thing seen in the data. `message` says what, and what to do about it."""

    code: str
    severity: Severity
    message: str


@dataclass(frozen=True, repr=False)
class Diagnosis:
    """What is wrong with the data as given.

    Attributes
    ----------
    resolution
        The grid step, or None. For times it is a `numpy.timedelta64`.
    asymptote
        The log posterior's limit as M → ∞, which is Σ log (2n_p − 1)!! over the multiplicities
        of the distinct values. None for chunked data with too many of those to keep.
    rounded
        The paper's test: whether that limit is above the mode. None where the limit is.
    findings
        Warnings first.
    """

    resolution: Any
    asymptote: float | None
    rounded: bool | None
    findings: tuple[Finding, ...]

    def __repr__(self) -> str:
        lines = [f"\n  {each.severity}, {each.code}: {each.message}" for each in self.findings]
        return f"<Diagnosis:{''.join(lines) or ' no findings'}>"


@dataclass(frozen=True)
class Remedy:
    """A change of `fit`'s options that deals with a finding."""

    label: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Observation:
    """What a check saw: where on the ruler, and what can be done. `Finding` is its public face."""

    code: str
    severity: Severity
    message: str
    # Stretches of the axis; a single place has both ends equal.
    places: tuple[tuple[float, float], ...] = ()
    remedy: Remedy | None = None

    @property
    def finding(self) -> Finding:
        return Finding(self.code, self.severity, self.message)


def in_order(seen: Iterable[Observation | None]) -> tuple[Observation, ...]:
    """What the checks saw, in the reader's order. A check that saw nothing gives None."""
    return tuple(
        sorted(filter(None, seen), key=lambda o: (o.severity != "warning", ORDER.index(o.code)))
    )


def warning_if(condition: object) -> Severity:
    return "warning" if condition else "info"


def keep_between(label: str, low: Any, high: Any) -> Remedy:
    return Remedy(label, {"range": (low, high)})
