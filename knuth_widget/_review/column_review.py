"""One column examined alone: what it holds, its picture, and what its values show."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.checks import VALUE_CHECKS
from knuth_widget._diagnosis.diagnose import observe
from knuth_widget._diagnosis.finding_rows import rows_of
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.column_profile import profile_of
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_checks import NotChecked, crash
from knuth_widget._diagnosis.table_data import ColumnData
from knuth_widget._diagnosis.timeline.clocks import TIME_OF_DAY
from knuth_widget._files import Note, read_text_column
from knuth_widget._input.cells import as_labels
from knuth_widget._input.cleaning import NoValuesError
from knuth_widget._input.column import Column, as_chunks
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._review.dask_passes import is_binnable, labels_alone
from knuth_widget._review.open_table import OpenTable
from knuth_widget._review.thumbnail import Thumbnail, make_thumbnail
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import quote

# The digits of a least or greatest value: enough for a glance, or all that a float is sure of.
FEW_DIGITS = 6
ALL_DIGITS = 15
_NONE_LEFT = "The data has no values to bin: all were left out"
VALUE_CODES = tuple(each.code for each in VALUE_CHECKS)


class Extreme(NamedTuple):
    """A column's least or greatest value, of the user's type and as it reads."""

    value: Any
    text: str


@dataclass(frozen=True)
class Summary:
    """What is shown of a column that is binned."""

    least: Extreme
    greatest: Extreme
    best: int
    resolution: Any
    step: str
    thumbnail: Thumbnail


@dataclass(frozen=True)
class ColumnReview:
    data: ColumnData
    summary: Summary | None = None
    omitted: tuple[NotChecked, ...] = ()

    @property
    def position(self) -> int:
        return self.data.position

    @property
    def name(self) -> Any:
        return self.data.name


def examine(opened: OpenTable, position: int, ready: Analysis | Labels | None) -> ColumnReview:
    """`ready` is what the shared passes over a Dask table have already learnt of the column."""
    data = ColumnData(position, opened.table.names[position], "other")
    try:
        values = ready if isinstance(ready, Analysis) else _read(opened, data, ready)
    except NoValuesError as error:
        return _empty(data, str(error).replace(_NONE_LEFT, "It has no values"))
    except Exception as error:
        # Reading a column may run any code of the user's, and Dask's errors run to many lines.
        message = " ".join(str(error).split())
        if opened.is_dask and not is_binnable(opened, position):
            # Dask parses every column of a file to give one, so the fault may be another's.
            data.reason = "Its labels could not be counted."
            codes = ("spelling", "placeholder", "garbled", "pattern")
            reason = f"Dask could not read it ({quote(message)})"
            return ColumnReview(data, omitted=(NotChecked(reason, (position,), codes=codes),))
        if not isinstance(error, TypeError | ValueError):
            return _unreadable(data, f"{type(error).__name__}: {message}")
        if isinstance(error, ValueError) or data.cells is None:
            return _unreadable(data, message)
        data.reason, data.missing = message, int((data.codes < 0).sum())
        data.n = len(data.codes) - data.missing
        return ColumnReview(data)
    if values is None:
        return _of_text(opened, data)
    try:
        return _of_values(data, values if isinstance(values, Analysis) else Analysis(values))
    except Exception as error:
        failure = crash(error, VALUE_CODES, (position,))
        data.kind, data.domain, data.observations = "other", None, ()
        data.reason = f"It was not drawn, because {failure.reason}."
        return ColumnReview(data, omitted=(failure,))


def _read(opened: OpenTable, data: ColumnData, labels: Labels | None) -> Column | None:
    """Fills in what the column holds, and gives its clean values if it has any to bin."""
    position, reading = data.position, opened.reading
    if opened.is_dask:
        data.labels = labels or labels_alone(opened, position)
        return None if data.labels is not None else opened.source(position).read()
    column = opened.table.at(position)
    if as_chunks(column) is not None:
        return opened.source(position).read()
    data.cells = data.values = column
    text = as_labels(column)
    if text is None:
        return opened.source(position).read()
    data.values, data.labels = None, Labels.of_cells(text)
    if reading is not None and position in reading.untrimmed:
        data.untrimmed = Labels.of_cells(reading.untrimmed[position])
    if data.labels.is_boolean or not data.labels.n:
        return None
    parsed = read_text_column(text) if reading is None else reading.partly_read.get(position)
    return None if parsed is None else _read_partly(opened, data, parsed)


def _read_partly(opened: OpenTable, data: ColumnData, parsed: pd.Series) -> Column:
    assert data.labels is not None and data.labels.codes is not None
    is_unread = parsed.isna().to_numpy() & (data.labels.codes >= 0)
    unread = data.labels.among(is_unread)
    data.values, data.labels, data.untrimmed, data.unread = parsed, None, None, unread
    values = opened.source(data.position, parsed).read()
    # The cells that did not read are not missing.
    dropped = replace(values.dropped, missing=values.dropped.missing - unread.n)
    return replace(values, dropped=dropped, rows=replace(values.rows, weighted=~is_unread))


def _of_text(opened: OpenTable, data: ColumnData) -> ColumnReview:
    labels, reading = data.labels, opened.reading
    assert labels is not None
    data.n, data.missing = labels.n, labels.missing
    if not labels.n:
        return _empty(data, f"It has no values ({labels.missing:,} missing).")
    data.kind = labels.kind
    data.reason = "It holds true and false." if labels.is_boolean else "It is text."
    is_partly_read = reading is not None and data.position in reading.partly_read
    # The reader takes 18.00.00 for a date that is wrong.
    is_clock = all(map(TIME_OF_DAY.fullmatch, labels.texts)) and ".00." in "".join(labels.texts)
    if reading and data.position in reading.unreadable and not (is_partly_read or is_clock):
        reason = Note(reading.unreadable[data.position])
        (first, *rest), stop = reason.parts, "" if reason.endswith(".") else "."
        opening = f"{str(first)[:1].upper()}{str(first)[1:]}"
        return _unreadable(data, Note(opening, *rest, stop, spell=opened.spell))
    return ColumnReview(data)


def _empty(data: ColumnData, reason: str) -> ColumnReview:
    data.kind, data.reason, data.labels = "empty", reason, None
    rows = None if data.cells is None else np.arange(len(data.cells))
    data.missing = data.missing if rows is None else len(rows)
    seen = Observation("dropped", "warning", reason, extent=1, columns=(data.position,), rows=rows)
    picture = Bars(["values", "none"], [0, data.missing], [False, True])
    data.observations = (replace(seen, picture=picture),)
    return ColumnReview(data)


def _unreadable(data: ColumnData, reason: str) -> ColumnReview:
    data.kind, data.reason, here = "other", reason, (data.position,)
    data.observations = (Observation("unreadable", "warning", reason, columns=here),)
    omitted = NotChecked(
        "it could not be read", here, is_expected=True, is_routine=True, codes=VALUE_CODES
    )
    return ColumnReview(data, omitted=(omitted,))


def _of_values(data: ColumnData, analysis: Analysis) -> ColumnReview:
    ruler, grid, here = analysis.ruler, analysis.grid, (data.position,)
    omitted: tuple[NotChecked, ...] = ()
    try:
        data.observations = tuple(replace(each, columns=here) for each in observe(analysis))
    except Exception as error:
        omitted = (crash(error, VALUE_CODES, here),)
    profile = profile_of(analysis)
    data.kind, data.role, data.domain = profile.kind, profile.role, ruler.domain
    data.n, data.missing = analysis.sample.n, analysis.dropped.missing
    data.to_numbers, data.rows_of = partial(_to_numbers, ruler), partial(rows_of, analysis.column)
    data.distribution = Distribution.of(analysis.sample, data.to_numbers)
    resolution = None if grid is None else ruler.outward_length(grid.step)
    if resolution is not None:
        size = resolution / np.timedelta64(1, "s") if data.time else resolution
        data.step = min(float(size), float(np.finfo(np.float64).max))
    sample = analysis.sample
    # A constant's one bin is wider than its value.
    ends = np.array([sample.lo, sample.hi]) if sample.tally is None else sample.tally[0][[0, -1]]
    data.ends = tuple(data.to_numbers(ends).tolist())
    summary = Summary(
        *_extremes(ruler, ends),
        analysis.search().best,
        resolution,
        "" if grid is None else ruler.describe_step(grid.step),
        make_thumbnail(analysis, data.to_numbers),
    )
    return ColumnReview(data, summary, omitted)


def _to_numbers(ruler: Ruler, places: Floats) -> Floats:
    values = ruler.outward(np.asarray(places, dtype=np.float64))
    if ruler.domain.time is None:
        return np.asarray(values, dtype=np.float64)
    times = np.asarray(values if ruler.domain.zone is None else values.tz_convert(None))
    return np.asarray(
        times.astype(ruler.domain.dtype).view(np.int64) / ruler.domain.ticks_per_second
    )


def _extremes(ruler: Ruler, ends: Floats) -> tuple[Extreme, Extreme]:
    low, high = ends.tolist()
    is_narrow = high - low < max(abs(low), abs(high)) * 10.0 ** (2 - FEW_DIGITS)
    texts = [
        ruler.describe(z, ALL_DIGITS if is_narrow or z % 1 == 0 else FEW_DIGITS)
        for z in (low, high)
    ]
    days = [each.partition(" ")[0] for each in texts]
    if ruler.domain.time == "date" and days[0] != days[1]:
        texts = days
    least, greatest = map(Extreme, ruler.outward(ends), texts)
    return least, greatest
