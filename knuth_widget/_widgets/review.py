"""`review`: every column of a table in one widget."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Int, observe, validate

from knuth_widget._input.options import whole_number
from knuth_widget._progress import Progress
from knuth_widget._results.open_table import open_table
from knuth_widget._results.report import as_text
from knuth_widget._results.summaries import ColumnReview, TableReview
from knuth_widget._results.table_review import review_table
from knuth_widget._scenes import page
from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.exploration import Exploration, Origin
from knuth_widget._scenes.explorer import BUDGET, pack_scene
from knuth_widget._scenes.review import pack_sheet
from knuth_widget._widgets.column_widget import ColumnWidget
from knuth_widget._widgets.naming import variable_name
from knuth_widget._widgets.traits import as_trait_error

if TYPE_CHECKING:
    import pandas as pd

# A page shares this among its columns' bin tables, so that it can still be sent by email.
WHOLE_PAGE_BUDGET = 6_000_000


def review(
    table_or_path: Any,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    dates: str | None = None,
) -> "Review":
    """A widget with a row for each numeric or time column, worst first.

    Choosing a row opens the explorer for that column. The keywords say how to read a file, and
    each is worked out unless given.

    Examples
    --------
    >>> import knuth_widget as kw
    >>> kw.review(kw.datasets.old_faithful()).to_frame().loc["waiting", "findings"]
    'rounded'
    """
    opened = open_table(
        table_or_path,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        sheet=sheet,
        dates=dates,
    )
    is_file = isinstance(table_or_path, str | os.PathLike)
    return Review(review_table(opened), "df" if is_file else variable_name(table_or_path, "df"))


class Review(ColumnWidget):
    """The result of `review`. Its explorer traits apply to the column that is open."""

    _esm = bundle("review.js")

    _sheet = AnyTrait().tag(sync=True)
    # The row that is open, as an index into the sheet's rows.
    _selected = Int(None, allow_none=True).tag(sync=True)
    # The row that the scene belongs to. It lags `_selected` while the kernel is busy.
    _loaded = Int(None, allow_none=True).tag(sync=True)

    def __init__(self, result: TableReview, variable: str = "df") -> None:
        self._result, self._variable = result, variable
        super().__init__(_sheet=pack_sheet(result))

    def to_frame(self) -> "pd.DataFrame":
        """The table, worst first and indexed by column.

        `severity` is "warning", "info" or "ok". `findings` has the codes, `details` the messages.
        """
        import pandas as pd

        columns = self._result.columns
        fields = ("n", "missing", "best", "resolution", "severity")
        values = {name: [getattr(each, name) for each in columns] for name in fields}
        if any(isinstance(step, np.timedelta64) for step in values["resolution"]):
            values["resolution"] = pd.array(values["resolution"], dtype=object)
        values["findings"] = [", ".join(o.code for o in each.observations) for each in columns]
        values["details"] = [" ".join(o.message for o in each.observations) for each in columns]
        names = pd.Index([each.name for each in columns], name="column", tupleize_cols=False)
        return pd.DataFrame(values, index=names)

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

    def _explore(self, column: ColumnReview) -> Exploration:
        opened = self._result.opened
        if opened.table.names.count(column.name) > 1:
            origin = Origin(f"{self._variable}.iloc[:, {column.position}]")
        else:
            origin = Origin(self._variable, column.name)
        return Exploration(opened.source(column.position), origin)

    def _page(self) -> str:
        columns, scenes = self._result.columns, []
        budget = min(WHOLE_PAGE_BUDGET // max(len(columns), 1), BUDGET)
        with Progress("Writing the page", len(columns)) as progress:
            for column in columns:
                scenes.append(pack_scene(self._explore(column), self.seed, budget=budget))
                progress.advance()
        state = {"bins": 1, "dither": False, "seed": self.seed, "round_to": None, "_view": {}}
        state |= {"_sheet": self._sheet, "_scene": None, "_selected": None, "_loaded": None}
        title = f"Review of {self._result.opened.title or 'a table'}"
        return page.render("review", title, repr(self), state, scenes=scenes)
