"""What a diagnosis consists of."""

from collections.abc import Callable, Iterable
from dataclasses import InitVar, dataclass, field
from typing import Any, Literal

from knuth_widget._arrays import Ints
from knuth_widget._input.rows import NoRowsError, Rows

Severity = Literal["info", "warning"]
Kind = Literal["measurement", "count", "flag", "level", "identifier", "time"]

# The order in which a reader should deal with findings of the same sort and harm.
ORDER = (
    "constant",
    "date_code",
    "outliers",
    "point_mass",
    "gap",
    "cliff",
    "heaped",
    "duplicates",
    "ties",
    "rounded",
    "at_limit",
    "too_few",
    "dropped",
    "long_tail",
    "unchecked",
)
# These say that the bins need care, and nothing against the values.
ABOUT_BINS = frozenset({"rounded", "ties", "too_few", "at_limit", "long_tail", "unchecked"})
# How much a fault is likely to hurt an analysis that overlooks it. Values that are plainly wrong
# come first, then values that are cut off, filled in or absent, then those that are only coarse.
HARM = {
    "outliers": 6,
    "date_code": 5,
    "point_mass": 4,
    "constant": 3,
    "dropped": 3,
    "gap": 2,
    "duplicates": 2,
    "cliff": 1,
    "heaped": 1,
}


@dataclass(frozen=True)
class Finding:
    """One thing seen in the data. `message` says what, and what to do about it.

    `suspect` is true for a warning that the values may be wrong, and false for information and
    for a warning that says only that the bins need care.
    """

    code: str
    severity: Severity
    message: str
    # It follows from the code and the severity, so a finding made of three fields is still equal.
    suspect: bool = field(default=False, compare=False)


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
        Warnings first, and among those the suspect ones, by likely harm.
    kind
        "measurement", "count", "flag", "level", "identifier" or "time".
    """

    resolution: Any
    asymptote: float | None
    rounded: bool | None
    findings: tuple[Finding, ...]
    kind: Kind = "measurement"
    # Not a field, so that comparing a diagnosis or making a dict of it never reaches the data.
    _locate: InitVar[Callable[[str], Ints] | None] = None

    def __post_init__(self, _locate: Callable[[str], Ints] | None) -> None:
        vars(self)["_locate"] = _locate

    def rows(self, code: str) -> Ints:
        """The positions of the rows that a finding is about, for `.iloc` or an array's index.

        They count from zero in the data as given, missing values included. A code that was not
        found, or that is about no row in particular, gives none. Chunked data raises a ValueError.

        Examples
        --------
        >>> import knuth_widget as kw
        >>> kw.fit([1.5, float("nan"), 2.5, 4.0]).diagnosis.rows("dropped")
        array([1])
        """
        locate: Callable[[str], Ints] | None = vars(self)["_locate"]
        if locate is None:
            raise NoRowsError("This diagnosis was not made from data, so it has no rows.")
        return locate(code)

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
    # What was seen, without the advice, to show while a remedy that leaves it standing is on.
    seen: str = ""
    # A figure that would puzzle a newcomer, for a tooltip.
    detail: str = ""
    # Gives the rows that it is about, where those are not just the ones in `places`.
    pick: Callable[[Rows], Ints] | None = None
    # From 0 to 1, how bad this is among findings of its code.
    extent: float = 0.0

    @property
    def suspect(self) -> bool:
        return self.severity == "warning" and self.code not in ABOUT_BINS

    @property
    def has_rows(self) -> bool:
        """Whether it is about particular rows."""
        return self.pick is not None or bool(self.places and self.code not in ABOUT_BINS)

    @property
    def harm(self) -> float:
        """Above zero for a suspect finding, and the higher the worse."""
        return HARM[self.code] + self.extent if self.suspect else 0.0

    @property
    def finding(self) -> Finding:
        return Finding(self.code, self.severity, self.message, self.suspect)


def in_order(seen: Iterable[Observation | None]) -> tuple[Observation, ...]:
    """What the checks saw, in the reader's order. A check that saw nothing gives None."""
    return tuple(
        sorted(
            filter(None, seen),
            key=lambda o: (o.severity != "warning", -o.harm, ORDER.index(o.code)),
        )
    )


def worst_first(seen: Iterable[Observation]) -> tuple[float, float]:
    """A key that sorts columns by their most harmful finding, and then by all of them."""
    harms = [each.harm for each in seen]
    return -max(harms, default=0.0), -sum(harms)


def warning_if(condition: object) -> Severity:
    return "warning" if condition else "info"


def keep_between(label: str, low: Any, high: Any) -> Remedy:
    return Remedy(label, {"range": (low, high)})
