"""The answer to a press of Rows: one page of the rows of a selection or a finding."""

from collections.abc import Callable

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._input.excerpt import MOST_ROWS, Excerpt
from knuth_widget._input.rows import NoRowsError
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._wording import plural


def pack_excerpt(
    first_rows: Callable[[Ints], Excerpt],
    find: Callable[[], Ints],
    request: str,
    start: int = 0,
    originals: Callable[[], Ints] | None = None,
) -> payload.Excerpt:
    """A page of the rows that `find` gives, or the reason that there are none to show.

    `originals` gives, for each of those rows, the earlier row that it repeats. Each original is
    then listed too, with its repeats under it.
    """
    try:
        found = find()
        listed, copied = (found, None) if originals is None else _grouped(found, originals())
        start = max(0, min(int(start), (len(listed) - 1) // MOST_ROWS * MOST_ROWS))
        page = first_rows(listed[start : start + MOST_ROWS])
    except NoRowsError as error:
        return no_excerpt(request, str(error))
    end = start + len(page.positions)
    caption = plural(len(listed), "row")
    if len(page.positions) < len(listed):
        caption = f"{f'{start + 1:,} to {end:,}' if start else f'The first {end}'} of {caption}"
    copies = None
    if copied is not None:
        first = len(listed) - len(found)
        caption += f" ({plural(len(found), 'repeat')} and {plural(first, 'original')})"
        copies = copied[start:end].tolist()
    caption += ", numbered from 0."
    if page.more_columns:
        caption += f" Not shown: {plural(page.more_columns, 'more column')}."
    packed = _packed(page, request, caption)
    packed["copies"] = copies
    packed["previous"] = max(start - MOST_ROWS, 0) if start else None
    packed["next"] = end if end < len(listed) else None
    return packed


def no_excerpt(request: str, reason: str) -> payload.Excerpt:
    return _packed(Excerpt([], [], [], 0, 0, [], []), request, reason)


def _packed(page: Excerpt, request: str, caption: str) -> payload.Excerpt:
    return {
        "request": request,
        "caption": caption,
        "names": page.names,
        "leads": page.leads,
        "positions": page.positions,
        "index_names": page.index_names,
        "index": page.index,
        "cells": page.cells,
        "copies": None,
        "previous": None,
        "next": None,
    }


def _grouped(repeats: Ints, originals: Ints) -> tuple[Ints, Ints]:
    """Each original followed by its repeats, and the row that each of those copies."""
    firsts = np.unique(originals)
    rows, copied = np.concatenate([firsts, repeats]), np.concatenate([firsts, originals])
    order = np.argsort(copied, kind="stable")
    return rows[order], copied[order]
