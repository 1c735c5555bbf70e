"""What a diagnosis consists of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import InitVar, dataclass, field
from typing import Any, Literal, NamedTuple

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.checks import DECLARED, VALUE_CHECKS, Check
from knuth_widget._diagnosis.pictures import Picture
from knuth_widget._input.rows import NoRowsError, Rows

Severity = Literal["info", "warning"]
Kind = Literal["measurement", "count", "flag", "level", "identifier", "time"]

_PLACE_IN_ORDER = {each.code: i for i, each in enumerate(VALUE_CHECKS)}


@dataclass(frozen=True)
class Finding:
    """One thing seen in the data. `message` says what, and what to do about it.

    `suspect` is true for a warning that the values may be wrong, and false for information and
    for a warning that is no sign of a fault, such as that the bins need care. In a review,
    `columns` names those that it is about, and `accepted` says whether `ignore=` covers it.
    """

    code: str
    severity: Severity
    message: str
    # These are left out of comparisons, so that a finding made of three fields is still equal.
    suspect: bool = field(default=False, compare=False)
    columns: tuple[Any, ...] = field(default=(), compare=False)
    accepted: bool = field(default=False, compare=False)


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


class Cells(NamedTuple):
    """Cells of one column that are themselves wrong."""

    # The column's position. None where whole rows are wrong, as copies are.
    column: int | None
    rows: Ints
    # For each of `rows`, what the cell should probably hold, or None where that is not known.
    likely: Sequence[Any] | None = None


@dataclass(frozen=True)
class Observation:
    """One fault as a check saw it, and then the verdict on it. `Finding` is its public face.

    Its identity is its code, its columns and its subject.
    """

    code: str
    severity: Severity
    # What was seen, in whole sentences and with no advice.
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
    # In a word, what a point mass stands for or how far values differ, such as "code" or "ceiling".
    cause: str | None = None
    # Gives the rows that are themselves wrong, where those are only some of its rows.
    pick_faulty: Callable[[Rows], Ints] | None = None

    # The value, label or rule that it is about, with no count or date that the next delivery
    # would change. Left empty, its subject is the values in `places` or `values`.
    subject: str = ""
    # What to do about it, in whole sentences.
    advice: str = ""
    # Why there is nothing to mend. It takes the place of the advice.
    excuse: str = ""
    # A last sentence that names a flag, an argument or a function, which no widget shows.
    code_advice: str = ""
    # Options of the file's reader that would mend it, which a widget offers as buttons.
    reread: tuple[Any, ...] = ()

    # In a review: the positions of the columns that it is about, the main one first.
    columns: tuple[int, ...] = ()
    # From a check of the table: its rows' ascending positions, and its evidence.
    rows: Ints | None = field(default=None, compare=False)
    picture: Picture | None = field(default=None, compare=False)
    # The cells that are wrong, where they are not simply those of `rows` in its main column.
    cells: tuple[Cells, ...] | None = field(default=None, compare=False)
    # Like `places`, in the terms of its main column's `numbers`.
    values: tuple[tuple[float, float], ...] = ()
    # For each of `rows`, another row that must be seen beside it, such as the one that it copies.
    beside: Ints | None = field(default=None, compare=False)
    # Its rows are broken as a whole, which accounts for any other finding on them alone.
    explains_rows: bool = False
    # The reference had it too, so it is not news.
    is_known: bool = False
    # It is a change from the references, so none of them can excuse it.
    is_news: bool = False
    # It breaks what the user stated, so nothing can.
    is_stated: bool = False

    @property
    def check(self) -> Check:
        """The explorer's remarks on its own picture have codes that are not declared."""
        return DECLARED.get(self.code) or Check(self.code, "values", is_about_bins=True)

    @property
    def text(self) -> str:
        """What a widget says of it. `finding` has the same for those who write code."""
        return f"{self.message} {self.excuse or self.advice}".rstrip()

    @property
    def suspect(self) -> bool:
        return self.severity == "warning" and self.check.can_be_suspect and not self.excuse

    @property
    def has_rows(self) -> bool:
        """Whether it is about particular rows."""
        if self.rows is not None:
            return len(self.rows) > 0
        return self.pick is not None or bool(self.places and not self.check.is_about_bins)

    @property
    def harm(self) -> float:
        """Above zero for a suspect finding, and the higher the worse."""
        return self.check.harm + self.extent if self.suspect else 0.0

    @property
    def finding(self) -> Finding:
        message = f"{self.text} {self.code_advice}".rstrip()
        return Finding(self.code, self.severity, message, self.suspect)


def in_order(seen: Iterable[Observation | None]) -> tuple[Observation, ...]:
    """What the checks saw, in the reader's order. A check that saw nothing gives None."""
    return tuple(
        sorted(
            filter(None, seen),
            key=lambda o: (o.severity != "warning", -o.harm, _PLACE_IN_ORDER.get(o.code, -1)),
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
