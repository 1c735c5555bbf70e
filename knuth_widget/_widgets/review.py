"""`review`: every column of a table in one widget."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from traitlets import Any as AnyTrait
from traitlets import Dict, Int, List, Unicode, observe, validate

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.findings import Finding
from knuth_widget._input.excerpt import Excerpt
from knuth_widget._input.options import checked_bool, whole_number
from knuth_widget._review import row_lookup
from knuth_widget._review.gate import failure_of
from knuth_widget._review.good_and_bad import split
from knuth_widget._review.history.delivery import review_delivery
from knuth_widget._review.history.folder import History
from knuth_widget._review.reports.faults import as_faults, write_faults
from knuth_widget._review.reports.frame import as_frame
from knuth_widget._review.reports.json_report import as_json
from knuth_widget._review.reports.remarks import about_no_column
from knuth_widget._review.reports.terminal import as_text as as_report
from knuth_widget._review.result import TableReview
from knuth_widget._review.running import accepting
from knuth_widget._scenes.budget import PAGE_BUDGET
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.explorer.row_pages import pack_excerpt
from knuth_widget._scenes.explorer.scene import pack_scene
from knuth_widget._scenes.page import deliver
from knuth_widget._scenes.review.overview import listed_columns, pack_overview, rows_keys
from knuth_widget._scenes.review.review_page import explore, review_page
from knuth_widget._scenes.review.table_rows import table_rows
from knuth_widget._widgets.column_widget import ColumnWidget
from knuth_widget._widgets.traits import as_trait_error
from knuth_widget._widgets.variable_names import variable_name
from knuth_widget._writing import refuse_to_overwrite

if TYPE_CHECKING:
    import pandas as pd


def review(
    table_or_path: Any,
    *,
    against: Any = None,
    history: str | os.PathLike[str] | None = None,
    limits: Mapping[Any, tuple[Any, Any]] | None = None,
    key: Any = None,
    order: Any = None,
    ignore: Any = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    dates: str | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    as_text: str | Sequence[str] | None = None,
) -> "Review":
    """A widget that says what may be wrong with a table, and draws each of its columns.

    Choosing a column opens it in the explorer.

    Parameters
    ----------
    against
        An earlier delivery: a table, a path, a review or a JSON report. Or a list of them, oldest
        first. What they had too is not suspect, and what has changed by accident is.
    history
        A folder of past deliveries, to which `record` adds this one. The latest are references,
        and its `settings.toml` gives any option that is not given here.
    limits
        The least and the greatest that a column may hold, as in `{"age": (0, 110)}`. Either end
        may be None.
    key
        The column or columns that must tell the rows apart. It is worked out unless given.
    order
        The time column, or the columns of a series and then its time. Worked out unless given.
    ignore
        Findings that are accepted: they stay in view, and no longer count as suspect. Give
        `["age:heaped", "duplicates"]`, or `{"age": ["heaped", "outliers"]}`.
    encoding, delimiter, decimal, header, sheet, dates, missing, as_text
        How to read a file, as in `read_table`. They apply to a file in `against` too.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> kw.review(kw.datasets.old_faithful()).to_frame().loc["waiting", "findings"]
    'rounded'
    """
    options: dict[str, Any] = {"ignore": ignore, "limits": limits, "key": key, "order": order}
    options |= {"encoding": encoding, "delimiter": delimiter, "decimal": decimal, "header": header}
    options |= {"sheet": sheet, "dates": dates, "missing": missing, "as_text": as_text}
    past = None if history is None else History(history)
    result = review_delivery(table_or_path, against=against, history=past, **options)
    if (error := about_no_column(result)) and not result.table.references:
        raise ValueError(error)
    expression = result.opened.reading_call or variable_name(table_or_path, "df")
    return Review(result, expression, past)


class Review(ColumnWidget):
    """The result of `review`. Its explorer traits apply to the column that is open."""

    _esm = bundle("review.js")

    _overview = AnyTrait().tag(sync=True)
    # What `ignore=` would have to hold, with what was accepted on screen.
    _accepted = List(Unicode()).tag(sync=True)
    # The sort and the filter. They are a trait so that they are saved.
    _table_view = Dict().tag(sync=True)
    # The row that is open, as an index into the overview's rows.
    _selected = Int(None, allow_none=True).tag(sync=True)
    # The row that the scene belongs to. It lags `_selected` while the kernel is busy.
    _loaded = Int(None, allow_none=True).tag(sync=True)

    def __init__(self, result: TableReview, expression: str, history: History | None) -> None:
        self._result, self._expression, self._history = result, expression, history
        overview = pack_overview(result)
        self._columns = listed_columns(result, overview)
        super().__init__(_overview=overview, _accepted=result.accepted_handles)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Every finding, worst first, each with its `columns` and whether it is `accepted`."""
        return self._result.findings

    def to_frame(self, *, text: bool = False) -> "pd.DataFrame":
        """The binned columns, worst first and indexed by name. With `text`, every column.

        `severity` is "warning", "info" or "ok". `findings` has the codes, `details` the messages,
        and `suspect` the codes that say that values may be wrong, less those that are accepted.
        `attrs["notes"]` tells of the other findings, skipped columns and how a file was read.
        """
        return as_frame(self._result, text=checked_bool("text", text))

    def to_json(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write the command line's report, or return its text when given no path.

        It holds no row, and serves as `against` for a later delivery.
        """
        refuse_to_overwrite(path, self._result.opened.files)
        return deliver(f"{as_json(self._result)}\n", path)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write one page that works offline, or return its text when given no path.

        The page holds counts and common labels, never a row.
        """
        refuse_to_overwrite(path, self._result.opened.files)
        return super().to_html(path)

    def rows(self, column: Any, code: str) -> Ints:
        """The positions of the rows that a finding is about, for `.iloc`.

        They count from zero in the table as given. A code that was not found gives none. For a
        finding about several columns any one of them serves, and `rows(None, "duplicates")` gives
        those that repeat an earlier row. A Dask table, or one edited since, raises ValueError.

        Examples
        --------
        >>> import knuth_widget as kw
        >>> kw.review({"kg": [1.5, None, 2.5, 4.0]}).rows("kg", "dropped")
        array([1])
        """
        return row_lookup.rows_by_name(self._result, column, code)

    def faults(self, path: str | os.PathLike[str] | None = None) -> "pd.DataFrame | None":
        """A row for each faulty cell, as a DataFrame, or written to a .csv or .tsv at `path`.

        Its columns are `row` (from zero, for `.iloc`), `line` (in the file or sheet), `column`,
        `value` (as typed), `code`, `likely` and `message`. Accepted findings are left out.

        Examples
        --------
        >>> import knuth_widget as kw
        >>> faults = kw.review({"pay": ["Cash", "Card"] * 20 + ["cash"]}).faults()
        >>> faults[["row", "column", "value"]].values.tolist()
        [[40, 'pay', 'cash']]
        """
        if path is None:
            return as_faults(self._result)
        write_faults(self._result, path)
        return None

    def check(self) -> None:
        """Raise `ReviewError` if a suspect finding is not accepted, or a check could not run."""
        __tracebackhide__ = True
        if error := failure_of(self._result):
            raise error

    def record(self, reason: str | None = None) -> Path:
        """Add this delivery to the `history`, once, and give the path of its record.

        Without a reason, this raises `ReviewError` if `check` would. With one, the delivery is
        taken as it is, and what changed in it is normal from then on.
        """
        __tracebackhide__ = True
        if self._history is None:
            raise ValueError("There is no history to record in. Pass review a folder as history=.")
        return self._history.record(self._result, reason)[0]

    def split(self) -> tuple[Any, Any]:
        """The good rows and the bad, in the library that the table came in.

        A row is bad if it is itself at fault in a suspect finding that is not accepted. The bad
        rows have one more column, "findings", with the reasons. No cell is changed.

        Examples
        --------
        >>> import knuth_widget as kw
        >>> kw.review({"age": [31, 250, 47]}, limits={"age": (0, 110)}).split()
        ({'age': [31, 47]}, {'age': [250], 'findings': ['out_of_limits in age']})
        """
        return split(self._result)

    def __repr__(self) -> str:
        return as_report(self._result)

    @validate("_accepted")
    def _accept(self, proposal: Any) -> Any:
        if proposal.value != self._result.accepted_handles:
            with as_trait_error():
                self._result = accepting(self._result, proposal.value)
        return proposal.value

    @validate("_selected")
    def _check_selected(self, proposal: Any) -> int | None:
        if proposal.value is None:
            return None
        with as_trait_error():
            return whole_number("The row", proposal.value, 0, len(self._columns) - 1)

    @observe("_selected")
    def _open_row(self, change: Any) -> None:
        if change.new is not None and self._columns[change.new].summary:
            column = explore(self._result, self._columns[change.new], self._expression)
            self._show(column, dither=False, _loaded=change.new)

    def _on_message(self, message: Any, buffers: Any) -> None:
        """The rows of a finding, whichever column is open."""
        result = self._result
        keys = dict(zip(rows_keys(result), result.observations, strict=True))
        seen = keys.get(message.get("rows"))
        if seen is None:
            super()._on_message(message, buffers)
            return
        first = partial(table_rows, result.opened, seen.columns)
        find, beside = partial(row_lookup.rows, result, seen), seen.beside
        originals = None if beside is None else lambda: beside
        self.send(pack_excerpt(first, find, message["request"], message.get("start", 0), originals))

    def _first_rows(self, positions: Ints) -> Excerpt:
        return table_rows(self._result.opened, [self._opened("rows").source.position], positions)

    def _page(self) -> str:
        kept = ("seed", "_overview", "_accepted", "_table_view", "_selected")
        traits = {name: getattr(self, name) for name in kept}
        if self._subject is not None and self._selected == self._loaded:
            scene = pack_scene(self._subject, self.seed, self.bins, PAGE_BUDGET)
            traits |= self._state() | {"_scene": scene, "_loaded": self._loaded}
        return review_page(self._result, self._expression, traits)
