"""A review's columns opened in the explorer, and the review as a page, with no widget behind it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from knuth_widget._progress import Progress
from knuth_widget._review.column_review import ColumnReview
from knuth_widget._review.reports.terminal import as_text
from knuth_widget._review.result import TableReview
from knuth_widget._scenes import page
from knuth_widget._scenes.budget import BUDGET
from knuth_widget._scenes.explorer.exploration import Exploration, Origin
from knuth_widget._scenes.explorer.explorer_page import default_state
from knuth_widget._scenes.explorer.scene import pack_scene
from knuth_widget._scenes.payload.parts import key_of
from knuth_widget._scenes.replies import Reply
from knuth_widget._scenes.review.overview import listed_columns, pack_overview

# A page shares this among its columns' bin tables, so that it can still be sent by email.
WHOLE_PAGE_BUDGET = 6_000_000
# With more columns than this, a page leaves out the log axis and variable widths, which take long.
MOST_COLUMNS_WITH_VIEWS = 40


def explore(review: TableReview, column: ColumnReview, expression: str) -> Exploration:
    """`expression` is Python that gives the table."""
    opened, data = review.opened, column.data
    if data.unread is not None:
        # No plain expression gives the cells that read.
        origin = Origin("values")
    elif opened.table.names.count(column.name) > 1:
        origin = Origin(f"{expression}.iloc[:, {column.position}]")
    else:
        origin = Origin(expression, column.name)
    own = filter(review.is_of_values, review.about(column))
    excuses = {key_of(each): each.excuse for each in own if each.excuse}
    source = opened.source(column.position, None if data.unread is None else data.values)
    if data.unread is not None and data.unread.codes is not None:
        source = replace(source, unread=data.unread.codes >= 0)
    return Exploration(source, origin, excuses=excuses)


def review_page(
    review: TableReview, expression: str, traits: Mapping[str, Any] | None = None
) -> str:
    """`traits` are those of a widget, whose sort, filter and open column the page then keeps."""
    state: dict[str, Any] = default_state() | {"_scene": None, "_selected": None, "_loaded": None}
    state |= {"_accepted": review.accepted_handles, "_table_view": {}} | dict(traits or {})
    if "_overview" not in state:
        state["_overview"] = pack_overview(review)
    # The explorer would crash where the checks of a column's values did.
    listed = enumerate(listed_columns(review, state["_overview"]))
    binned = [(row, each) for row, each in listed if each.summary and not each.omitted]
    budget = min(WHOLE_PAGE_BUDGET // max(len(binned), 1), BUDGET)
    views = len(binned) <= MOST_COLUMNS_WITH_VIEWS
    replies: list[Reply] = []
    with Progress("Writing the page", len(binned)) as progress:
        for row, column in binned:
            exploration = explore(review, column, expression)
            scene = pack_scene(exploration, state["seed"], budget=budget, views=views)
            fresh = {"scale": "linear", "widths": "equal", "dither": False, "_stretch": None}
            opened = fresh | {"_scene": scene, "_loaded": row}
            replies.append({"when": {"_selected": row}, "traits": opened, "to_best": True})
            progress.advance()
    title = f"Review of {review.opened.title or 'a table'}"
    return page.render("review", title, as_text(review), state, replies=replies)
