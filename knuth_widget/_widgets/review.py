"""`review`: every column of a table in one widget."""

import os
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Int, observe, validate

from knuth_widget._arrays import Ints
from knuth_widget._input.excerpt import first_rows
from knuth_widget._input.options import whole_number
from knuth_widget._progress import Progress
from knuth_widget._review.exports import as_frame
from knuth_widget._review.guard import OF_TABLE, accept, read_ignore
from knuth_widget._review.open_table import open_table
from knuth_widget._review.remarks import about_no_column
from knuth_widget._review.report import as_text
from knuth_widget._review.row_lookup import finding_rows
from knuth_widget._review.summaries import ColumnReview, TableReview
from knuth_widget._review.table_review import review_table
from knuth_widget._scenes import page
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.explorer.exploration import Exploration, Origin
from knuth_widget._scenes.explorer.scene import BUDGET, pack_scene
from knuth_widget._scenes.explorer.selection import pack_excerpt
from knuth_widget._scenes.review import pack_sheet, rows_key
from knuth_widget._widgets.column_widget import ColumnWidget
from knuth_widget._widgets.traits import as_trait_error
from knuth_widget._widgets.variable_names import variable_name

if TYPE_CHECKING:
    import pandas as pd

# A page shares this among its columns' bin tables, so that it can still be sent by email.
WHOLE_PAGE_BUDGET = 6_000_000
# With more columns than this, a page leaves out the log axis and variable widths, which take long.
MOST_COLUMNS_WITH_VIEWS = 40


def review(
    table_or_path: Any,
    *,
    ignore: Any = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    dates: str | None = None,
    missing: str | float | Sequence[str | float] | None = None,
) -> "Review":
    """A widget with a row for each numeric or time column, the most suspect first.

    Choosing a row opens the explorer for that column.

    Parameters
    ----------
    ignore
        Findings that are accepted: they stay in view, and no longer count as suspect. Give
        `["age:heaped", "duplicates"]`, or `{"age": ["heaped", "outliers"]}`.
    encoding, delimiter, decimal, header, sheet, dates, missing
        How to read a file, as in `read_table`.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> kw.review(kw.datasets.old_faithful()).to_frame().loc["waiting", "findings"]
    'rounded'
    """
    options = {"encoding": encoding, "delimiter": delimiter, "decimal": decimal, "header": header}
    how_to_read = options | {"sheet": sheet, "dates": dates, "missing": missing}
    opened = open_table(table_or_path, **how_to_read)
    accepted = read_ignore(ignore, opened.table)
    result = accept(review_table(opened), accepted)
    if not isinstance(table_or_path, str | os.PathLike):
        return Review(result, variable_name(table_or_path, "df"))
    if not result.columns:
        raise ValueError(about_no_column(result))
    return Review(result, reading_call(table_or_path, how_to_read))


def reading_call(path: str | os.PathLike[str], options: dict[str, Any]) -> str:
    """The Python that reads a file as the review did."""
    from knuth_widget._files import ReadOptions

    # These hold plain values, which need no import to be read back.
    plain = ReadOptions(**options)
    values = {name: getattr(plain, name) for name in options} | {"missing": [*plain.own_marks]}
    given = [f"{name}={value!r}" for name, value in values.items() if value not in (None, [])]
    return f"kw.read_table({', '.join([repr(os.fspath(path)), *given])})"


class Review(ColumnWidget):
    """The result of `review`. Its explorer traits apply to the column that is open."""

    _esm = bundle("review.js")

    _sheet = AnyTrait().tag(sync=True)
    # The row that is open, as an index into the sheet's rows.
    _selected = Int(None, allow_none=True).tag(sync=True)
    # The row that the scene belongs to. It lags `_selected` while the kernel is busy.
    _loaded = Int(None, allow_none=True).tag(sync=True)

    def __init__(self, result: TableReview, expression: str) -> None:
        self._result, self._expression = result, expression
        super().__init__(_sheet=pack_sheet(result))

    def to_frame(self) -> "pd.DataFrame":
        """The table, worst first and indexed by column.

        `severity` is "warning", "info" or "ok". `findings` has the codes, `details` the messages,
        and `suspect` the codes that say that values may be wrong, less those that are accepted.
        `attrs["notes"]` tells of duplicated rows, skipped columns and how a file was read.
        """
        return as_frame(self._result)

    def rows(self, column: Any, code: str) -> Ints:
        """The positions of the rows that a column's finding is about, for `.iloc`.

        They count from zero in the table as given. A code that was not found gives none.
        `rows(None, "duplicates")` gives those that repeat an earlier row, and "unreadable" those
        whose text spoils a column of numbers. A Dask table has no positions: it raises ValueError.

        Examples
        --------
        >>> import knuth_widget as kw
        >>> kw.review({"kg": [1.5, None, 2.5, 4.0]}).rows("kg", "dropped")
        array([1])
        """
        return finding_rows(self._result, column, code)

    def __repr__(self) -> str:
        return as_text(self._result)

    @validate("_selected")
    def _check_selected(self, proposal: Any) -> int | None:
        if proposal.value is None:
            return None
        with as_trait_error():
            return whole_number("The row", proposal.value, 0, len(self._result.columns) - 1)

    @observe("_selected")
    def _open_row(self, change: Any) -> None:
        if change.new is not None:
            self._show(self._explore(self._result.columns[change.new]), _loaded=change.new)

    def _on_message(self, message: Any, buffers: Any) -> None:
        """Rows that belong to no open column: duplicates, and those that spoil a skipped one."""
        result, wanted = self._result, message.get("rows")
        spoilt = next((each for each in result.skipped if rows_key(each.position) == wanted), None)
        if spoilt is None and wanted != OF_TABLE:
            super()._on_message(message, buffers)
            return

        def find() -> Ints:
            return self.rows(None, OF_TABLE) if spoilt is None else np.array(spoilt.spoilt)

        lead = None if spoilt is None else spoilt.position
        first = partial(first_rows, result.opened.table, lead=lead)
        self.send(pack_excerpt(first, find, message["request"]))

    def _explore(self, column: ColumnReview) -> Exploration:
        opened = self._result.opened
        if opened.table.names.count(column.name) > 1:
            origin = Origin(f"{self._expression}.iloc[:, {column.position}]")
        else:
            origin = Origin(self._expression, column.name)
        return Exploration(opened.source(column.position), origin)

    def _page(self) -> str:
        columns, scenes = self._result.columns, []
        budget = min(WHOLE_PAGE_BUDGET // max(len(columns), 1), BUDGET)
        views = len(columns) <= MOST_COLUMNS_WITH_VIEWS
        with Progress("Writing the page", len(columns)) as progress:
            for column in columns:
                scenes.append(
                    pack_scene(self._explore(column), self.seed, budget=budget, views=views)
                )
                progress.advance()
        state = {"bins": 1, "dither": False, "seed": self.seed, "round_to": None, "_view": {}}
        state |= {"_sheet": self._sheet, "_scene": None, "_selected": None, "_loaded": None}
        title = f"Review of {self._result.opened.title or 'a table'}"
        return page.render("review", title, repr(self), state, scenes=scenes)
