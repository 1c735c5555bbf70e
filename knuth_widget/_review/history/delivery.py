"""From what the user gave to its review, by way of the references and the history."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from knuth_widget._diagnosis.profile.reference import Reference
from knuth_widget._files import Remedy
from knuth_widget._files.notes import Spelling
from knuth_widget._review.accepting import parted
from knuth_widget._review.history.folder import History
from knuth_widget._review.history.settings import READ_OPTIONS
from knuth_widget._review.index_levels import index_levels
from knuth_widget._review.open_table import OpenTable, open_table
from knuth_widget._review.references import read_references, refuse_unrelated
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
    files = [data, *(against if isinstance(against, list | tuple) else [against])]
    is_file = [isinstance(each, str | os.PathLike) for each in files]
    # With no file at all, an option for reading one is refused.
    own = how_to_read if is_file[0] else {n: given.get(n) for n in READ_OPTIONS if not any(is_file)}
    opened = open_table(data, may_lack_columns=history is not None, **own).worded(spell)
    key, order = options.get("key"), options.get("order")
    references = [] if against is None else read_references(against, how_to_read, key, order)
    refuse_unrelated(references, opened)
    if history is None:
        return review_table(opened, references=references, only=only, **options)
    return _under_history(opened, references, history, given)


def _under_history(
    opened: OpenTable, older: list[Reference], history: History, given: Mapping[str, Any]
) -> TableReview:
    def judged(references: list[Reference]) -> tuple[TableReview, list[str]]:
        stated, notes = _stated(opened, references, history, given)
        try:
            return review_table(opened, references=references, **stated), notes
        except (ValueError, TypeError) as error:
            # Whether limits suit a column shows only once it has been read.
            for name in history.settings.options.get("limits", ()):
                if quote(name) in str(error) and name not in given.get("limits", ()):
                    raise ValueError(f"{history.settings.place('limits', name)}: {error}") from None
            raise

    references, accepted = [*older, *history.references()], []
    review, notes = judged(references)
    if copies := history.copies(review):
        copy = copies[-1].read()
        if history.is_retry(review, copies[-1]):
            review, notes = judged([*older, *history.references(before=copies[-1])])
            accepted = _accepted_in(copy, review)
            notes.append(f"It is recorded already{f': {copy.reason}' if copy.reason else '.'}")
        else:
            # It may be older than any of the references.
            titles = [each.title for each in references]
            at = titles.index(copy.title) if copy.title in titles else 0
            references[at : at + (copy.title in titles)] = [replace(copy, is_copy=True)]
            review, notes = judged(references)
    elif not history.records:
        notes.append("The history has no record yet.")

    for item in [*history.settings.options.get("ignore", ()), *ignored_items(given.get("ignore"))]:
        column = named_by(item)[0] if parted([item])[0] else None
        usable = [item] if column is None or str(column) in map(str, review.table.names) else []
        accepted += usable
        if "accepted" not in map(accepting(review, usable).status, review.observations):
            notes.append(
                history.settings.remark(f"Ignoring {quote(item)} matched nothing.", "ignore", item)
            )
    return replace(accepting(review, accepted), opened=replace(opened, remarks=tuple(notes)))


def _stated(
    opened: OpenTable, references: list[Reference], history: History, given: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The limits, the key and the order, with a note on each that names a column of the past."""
    settings, notes = history.settings, []
    here = {*map(str, opened.table.names), *(str(each.name) for each in index_levels(opened.frame))}
    here |= {column.name for each in references[-1:] for column in each.columns}

    def is_here(option: str, name: Any) -> bool:
        if not isinstance(name, str) or name in here:
            return True
        if history.ever_had(name):
            notes.append(
                settings.remark(
                    f"{quote(name)} has gone, so {option} is not applied.", option, name
                )
            )
            return False
        if option not in given:
            with settings.blaming(option, name):
                opened.table.matches(name)
        return True

    stated = {name: given.get(name, settings.options.get(name)) for name in ("key", "order")}
    for name in opened.options.text_columns if opened.options else ():
        if is_here("as_text", name) and name not in here:
            opened.table.matches(name)
    for option, names in stated.items():
        if not all(is_here(option, n) for n in (names if isinstance(names, list) else [names])):
            stated[option] = None
    limits = given.get("limits", {})
    if isinstance(limits, Mapping):
        limits = {**settings.options.get("limits", {}), **limits}
        limits = {name: pair for name, pair in limits.items() if is_here("limits", name)}
    return stated | {"limits": limits}, notes


def _accepted_in(record: Reference, review: TableReview) -> list[str]:
    """A delivery that was accepted stays so when its job runs again."""
    faults = {(each.code, each.columns) for each in record.findings if each.was_fault}
    return [
        review.handles(seen)[0]
        for seen in (review.suspects if record.reason else ())
        if (seen.code, tuple(map(str, review.names_of(seen.columns)))) in faults
    ]
