"""How a check of a table is declared, and how it says that it could not look."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from knuth_widget._diagnosis.checks import DECLARED, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_data import TableData


@dataclass(frozen=True)
class NotChecked:
    """A check did not run, or not on everything. That is never taken for a pass."""

    # A clause that follows "because", such as "the table has no time column".
    reason: str
    # The columns that it leaves unchecked; none for the whole table.
    columns: tuple[int, ...] = ()
    # What the user gave has nothing for the check to work on, as when there is no reference.
    # That fails only a run which names the check.
    is_expected: bool = False
    # It is expected and so ordinary that only the JSON, and a run that fails on it, mention it.
    is_routine: bool = False
    is_crash: bool = False
    # A check leaves this out, and its own code is filled in.
    codes: tuple[str, ...] = ()


Results = Iterable[Observation | NotChecked]
Run = Callable[[TableData], Results]


@dataclass(frozen=True)
class TableCheck:
    check: Check
    run: Run
    # Whether it needs the rows in memory, which those of a Dask table are not.
    needs_rows: bool


TABLE_CHECKS: list[TableCheck] = []


def table_check(check: Check, *, needs_rows: bool = True) -> Callable[[Run], Run]:
    """Declares `check`, and the function that yields what it finds.

    Several functions may share a check, and any may yield findings under another declared code.
    """

    def declare(run: Run) -> Run:
        if DECLARED.setdefault(check.code, check) != check:
            raise ValueError(f"The code {check.code!r} is declared twice, in different ways.")
        TABLE_CHECKS.append(TableCheck(check, run, needs_rows))
        return run

    return declare


def crash(error: Exception, codes: tuple[str, ...], columns: tuple[int, ...] = ()) -> NotChecked:
    cause = f"{type(error).__name__}: {' '.join(str(error).split())}".removesuffix(": ")
    reason = f"knuth-widget itself failed ({cause})"
    return NotChecked(reason, columns, is_crash=True, codes=codes)
