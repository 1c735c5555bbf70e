"""From what the user gave to its review, by way of the references and the history."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from knuth_widget._diagnosis.findings import Observation, in_order
from knuth_widget._diagnosis.profile.reference import Reference
from knuth_widget._diagnosis.reference.measures import then_and_now
from knuth_widget._files import Remedy
from knuth_widget._files.notes import Spelling
from knuth_widget._review.history.folder import History
from knuth_widget._review.history.references import data_files, read_references, refuse_unrelated
from knuth_widget._review.history.settings import READ_OPTIONS
from knuth_widget._review.index_levels import index_levels
from knuth_widget._review.open_table import OpenTable, open_table
from knuth_widget._review.result import TableReview
from knuth_widget._review.running import accepting, review_table
from knuth_widget._review.stated_options import ignored_items, named_by
from knuth_widget._wording import quote


def review_delivery(
    data: Any,
    *,
    against: Any = None,
    history: History | None = None,
    only: Sequence[Any] = (),
    spell: Spelling = Remedy.as_argument,
    **options: Any,
) -> TableReview:
    """`options` are the rest of those of `review`. Any that is None is left to the settings."""
    given = {name: value for name, value in options.items() if value is not None}
    options = ({} if history is None else history.settings.options) | given
    how_to_read = {name: options.pop(name, None) for name in READ_OPTIONS}
    earlier = against if isinstance(against, list | tuple) else [against]
    is_file = [isinstance(each, str | os.PathLike) for each in (data, *earlier)]
    # With no file at all, an option for reading one is refused.
    own = how_to_read if is_file[0] else {n: given.get(n) for n in READ_OPTIONS if not any(is_file)}
    opened = open_table(data, may_lack_columns=history is not None, **own).worded(spell)
    key, order = options.get("key"), options.get("order")
    older = [] if against is None else read_references(against, how_to_read, key, order)
    refuse_unrelated(older, opened)
    files = (*opened.files, *data_files(earlier), *(history.files if history else ()))
    opened = replace(opened, files=files)
    if history is None:
        return review_table(opened, references=older, only=only, **options)

    review = _judged(opened, [*older, *history.references()], history, given)
    copy = history.copy_of(review)
    if copy is None:
        return review if history.records else _remarked(review, "The history has no record yet.")
    if history.is_retry(review, copy):
        review = _judged(opened, [*older, *history.references(before=copy)], history, given)
        history.reason = copy.read().reason
        return _remarked(review, f"It is recorded already: {history.reason or 'it passed'}.")
    message = f"It is a copy of an earlier delivery, recorded as {copy.path.name}."
    picture = then_and_now([review.table.rows], review.table.rows)
    others = (each for each in review.observations if each.code != "resent")
    resent = Observation("resent", "warning", message, picture=picture, is_news=True)
    return replace(review, observations=in_order([resent, *others]))


def _judged(
    opened: OpenTable, references: list[Reference], history: History, given: Mapping[str, Any]
) -> TableReview:
    """Settings outlive columns, so one that names a column of the past is passed over."""
    settings, remarks = history.settings, []
    here = {*map(str, opened.table.names), *(str(each.name) for each in index_levels(opened.frame))}
    # On the day that a column goes, the review itself says so.
    here |= {column.name for each in references[-1:] for column in each.columns}

    def is_here(option: str, name: Any) -> bool:
        if not isinstance(name, str) or name in here:
            return True
        if not history.ever_had(name):
            try:
                opened.table.matches(name)
            except ValueError as error:
                raise ValueError(settings.remark(str(error), option, name)) from None
        remarks.append(settings.remark(f"{quote(name)} has gone.", option, name))
        return False

    stated = {name: given.get(name, settings.options.get(name)) for name in ("key", "order")}
    for option, names in stated.items():
        if not all(is_here(option, n) for n in (names if isinstance(names, list) else [names])):
            stated[option] = None
    for name in opened.options.text_columns if opened.options else ():
        is_here("as_text", name)
    limits = given.get("limits", {})
    if isinstance(limits, Mapping):
        limits = {**settings.options.get("limits", {}), **limits}
        limits = {name: pair for name, pair in limits.items() if is_here("limits", name)}
    items = [*settings.options.get("ignore", ()), *ignored_items(given.get("ignore"))]
    ignore = [each for each in items if (n := named_by(each)[0]) is None or str(n) in here]
    try:
        review = review_table(opened, references=references, limits=limits, ignore=ignore, **stated)
    except (ValueError, TypeError) as error:
        # Whether limits suit a column shows only once it has been read.
        for name in settings.options.get("limits", {}).keys() - {*given.get("limits", ())}:
            if quote(name) in str(error):
                raise ValueError(settings.remark(str(error), "limits", name)) from None
        raise
    for item in items:
        alone = accepting(review, [item] * (item in ignore))
        if "accepted" not in map(alone.status, review.observations):
            remark = f"Ignoring {quote(item)} matched nothing."
            remarks.append(settings.remark(remark, "ignore", item))
    return _remarked(review, *remarks)


def _remarked(review: TableReview, *remarks: str) -> TableReview:
    return replace(review, opened=replace(review.opened, remarks=review.opened.remarks + remarks))
