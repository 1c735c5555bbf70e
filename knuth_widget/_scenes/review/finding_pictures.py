"""The picture of a finding's evidence, coarse enough that it holds no row."""

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars, Outlined, Plot
from knuth_widget._review.column_review import ColumnReview
from knuth_widget._review.result import TableReview
from knuth_widget._review.thumbnail import TALLEST_OUTLINE, Thumbnail
from knuth_widget._scenes.payload import review as payload
from knuth_widget._wording import printable

# The side of a picture. It fits a byte, and most small numbers of bars divide it.
SIDE = 240
# The y that breaks a line.
BREAK = 255
# A plot keeps only which cells of this grid hold a row. It is drawn at about two pixels a cell.
PLOT_CELLS = (80, 30)
# A strip that shows where some rows lie cuts the table into this many parts.
STRIP_PARTS = 40
# As many bars as fit beside a sentence, and as many marks as can be told apart.
MOST_BARS = 4
MOST_MARKS = 60
LONGEST_LABEL_CHARACTERS = 80


def pack_evidence(
    review: TableReview, seen: Observation, column: ColumnReview | None, outline: Floats | None
) -> payload.Evidence | None:
    """Without a picture of its own, a finding is shown on its main `column`, or by its rows."""
    picture, summary = seen.picture, column and column.summary
    packed: payload.Evidence = {"bars": [], "sketch": None, "histogram": None, "captions": []}
    if isinstance(picture, Bars):
        return packed | {"bars": _bars(picture)}
    if isinstance(picture, Plot) and len(picture.x):
        captions = [printable(picture.y_label), printable(picture.x_label)]
        return packed | {"sketch": _sketch(picture), "captions": captions}
    if isinstance(picture, Outlined):
        edges = np.linspace(0, 1, len(picture.heights) + 1)
        shape = Thumbnail(edges, picture.heights, edges, picture.is_log)
        histogram = pack_thumbnail(shape, outline=picture.outline)
        return packed | {"histogram": histogram, "captions": list(picture.ends)}
    places = review.table.places_of(seen)
    if seen.rows is not None and len(seen.rows) and not (summary and len(places)):
        ends = ["row 0", f"{review.table.rows - 1:,}"]
        return packed | {"histogram": _strip(seen.rows, review.table.rows), "captions": ends}
    if summary:
        histogram = pack_thumbnail(summary.thumbnail, places, outline)
        ends = [summary.least.text, summary.greatest.text]
        return packed | {"histogram": histogram, "captions": ends}
    if column and (labels := column.data.labels) and labels.common:
        return packed | {"bars": _bars(labels.bars(range(min(labels.common, MOST_BARS)), ()))}
    return None


def pack_thumbnail(
    shape: Thumbnail, places: Floats | None = None, outline: Floats | None = None
) -> payload.Thumbnail:
    """`places` are the stretches to mark, a row for each, in the terms of `shape.values`."""
    outline = np.zeros(0) if outline is None else outline
    tallest = max(shape.heights.max(), outline.max(initial=0))
    tallest = min(tallest, TALLEST_OUTLINE * shape.heights.max()) or tallest or 1
    marks = _bytes(shape.place(np.zeros(0) if places is None else places.ravel()))
    return {
        "edges": _bytes(shape.edges).tobytes(),
        # Rounded up, so that a bar with one value in it is not lost.
        "heights": np.ceil(shape.heights / tallest * SIDE).astype(np.uint8).tobytes(),
        "outline": _bytes(outline / tallest).tobytes(),
        "marks": np.unique(marks.reshape(-1, 2), axis=0)[:MOST_MARKS].tobytes(),
        "is_log": shape.is_log,
        "is_levels": shape.is_levels,
        "towers": _bytes(shape.place(np.array(shape.towers))).tobytes(),
        "has_far": list(shape.has_far),
    }


def shown_label(label: str) -> str:
    """Spaces at either end would not be seen, and they may be what a finding is about."""
    text = printable(label[:LONGEST_LABEL_CHARACTERS])
    return text if text == text.strip() and text else f"“{text}”"


def _bars(picture: Bars) -> list[payload.LabelBar]:
    longest = max(picture.sizes, default=0) or 1
    texts = picture.texts or [f"{each:,.0f}" for each in picture.sizes]
    parts = zip(picture.labels, picture.sizes, texts, picture.marked, strict=True)
    return [
        {
            "label": shown_label(label),
            "size": round(float(size / longest), 4),
            "error": 0,
            "outline": None,
            "text": text,
            "is_marked": bool(is_marked),
        }
        for label, size, text, is_marked in parts
    ]


def _strip(rows: Ints, length: int) -> payload.Thumbnail:
    parts = min(STRIP_PARTS, length)
    counts = np.bincount(rows * parts // length, minlength=parts)
    sizes = np.diff(-(-np.arange(parts + 1) * length // parts))
    edges = np.linspace(0, 1, parts + 1)
    return pack_thumbnail(Thumbnail(edges, counts / sizes, edges))


def _sketch(plot: Plot) -> payload.Sketch:
    shaded = np.array(plot.shaded, dtype=np.float64).ravel()
    across = _cells(np.r_[plot.x, shaded], PLOT_CELLS[0])
    cells = np.column_stack([across[: len(plot.x)], _cells(plot.y, PLOT_CELLS[1])])
    is_drawn = cells[:, 1] != BREAK
    plain = _thinned(cells) if plot.is_line else np.unique(cells[is_drawn & ~plot.marked], axis=0)
    return {
        "cells": plain.tobytes(),
        "marked": np.unique(cells[is_drawn & plot.marked], axis=0).tobytes(),
        "shaded": across[len(plot.x) :].tobytes(),
        "is_line": plot.is_line,
    }


def _cells(values: Floats, count: int) -> Array:
    """Halves, since the span of values beside a fill value of 1e308 may overflow."""
    is_known = np.isfinite(values)
    known = values[is_known] / 2
    span = np.ptp(known) if len(known) else 0
    cells = np.full(len(values), BREAK, dtype=np.uint8)
    cells[is_known] = _bytes(np.rint((known - known.min()) / span * count) / count if span else 0.5)
    return cells


def _thinned(cells: Array) -> Array:
    """Of each run of a line within one column of cells: its first, lowest, highest and last."""
    x, y = cells.T
    starts = np.flatnonzero(np.r_[True, (x[1:] != x[:-1]) | np.diff(y == BREAK)])
    lasts = np.r_[starts[1:], len(y)] - 1
    ys = [y[starts], np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts), y[lasts]]
    kept = np.column_stack([x[starts].repeat(len(ys)), np.column_stack(ys).ravel()])
    return np.asarray(kept[np.r_[True, (kept[1:] != kept[:-1]).any(axis=1)]])


def _bytes(shares: Floats | float) -> Array:
    return np.asarray(np.rint(np.clip(shares, 0, 1) * SIDE).astype(np.uint8))
