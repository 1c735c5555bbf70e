"""Read the formats that declare their columns' types: Parquet, Feather, Stata, SPSS and SAS."""

import datetime as dt
import io
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._files.binary.stored_times import as_displayed
from knuth_widget._files.libraries import blaming_the_file, library
from knuth_widget._files.limits import check_size, check_table
from knuth_widget._files.meter import SPLIT, UNPACKED
from knuth_widget._files.reading import ReadContext, Reading, as_texts
from knuth_widget._files.values.dates import as_duration
from knuth_widget._files.values.missing import blank_marks
from knuth_widget._internals import stata_formats

# pyreadstat's function for each format, and the extra that installs it.
_READSTAT = {
    "SPSS": ("read_sav", "spss"),
    "SPSS portable": ("read_por", "spss"),
    "SAS": ("read_sas7bdat", "sas"),
    "SAS transport": ("read_xport", "sas"),
}


def read_declared(data: bytes, form: str, context: ReadContext) -> Reading:
    """Take the columns with the types that the file declares."""
    read = {"Parquet": _parquet, "Feather": _feather, "Stata": _stata}.get(form, _readstat)
    with blaming_the_file(form):
        frame = read(data, form, context)
    if frame.empty:
        raise ValueError("the file has no data rows")
    for at in np.flatnonzero(frame.dtypes.eq(object)):
        frame.isetitem(at, _typed_times(frame.iloc[:, at]))
    frame = blank_marks(frame, context.options.own_marks)
    for at in np.flatnonzero(frame.columns.isin(context.options.text_columns)):
        frame.isetitem(at, pd.Series(as_texts(frame.iloc[:, at]), frame.index))
    return Reading(frame, tuple(context.notes), {})


def _arrow(form: str) -> Any:
    arrow = library("pyarrow", form, "parquet")
    # Arrow reads pandas' periods as bare counts until it has been handed one.
    arrow.array(pd.PeriodIndex([], freq="D").array)
    return arrow


def _parquet(data: bytes, form: str, context: ReadContext) -> pd.DataFrame:
    arrow, parquet = _arrow(form), library("pyarrow.parquet", form, "parquet")
    # In nanoseconds, which is the default, an INT96 stamp outside 1678 to 2261 wraps around.
    file = parquet.ParquetFile(arrow.BufferReader(data), coerce_int96_timestamp_unit="us")
    groups = range(file.num_row_groups)
    check_table(len(file.schema_arrow), file.metadata.num_rows)
    check_size(sum(file.metadata.row_group(at).total_byte_size for at in groups))
    parts = []
    for at in groups:
        context.meter.reach(at / len(groups), UNPACKED, SPLIT)
        parts.append(file.read_row_group(at))
    frame = _from_arrow(arrow, arrow.concat_tables(parts) if parts else file.read())
    for name in (each.path for each in file.schema if each.physical_type == "INT96"):
        with suppress(KeyError, ValueError, AttributeError):
            frame[name].dt.as_unit("ns")  # Where that fits, no digit need be lost.
            frame[name] = parquet.read_table(arrow.BufferReader(data), columns=[name])[
                0
            ].to_pandas()
    return frame


def _feather(data: bytes, form: str, context: ReadContext) -> pd.DataFrame:
    arrow = _arrow(form)
    if data.startswith(b"FEA1"):
        feather = library("pyarrow.feather", form, "parquet")
        return _from_arrow(arrow, feather.read_table(arrow.BufferReader(data)))
    if data.startswith(b"ARROW1"):
        file = arrow.ipc.open_file(data)
        batches = map(file.get_batch, range(file.num_record_batches))
    else:
        batches = file = arrow.ipc.open_stream(data)
    check_table(len(file.schema))
    kept, size = [], 0
    for batch in batches:
        check_size(size := size + batch.nbytes)
        kept.append(batch)
    return _from_arrow(arrow, arrow.Table.from_batches(kept, file.schema))


def _from_arrow(arrow: Any, table: Any) -> pd.DataFrame:
    check_table(table.num_columns)
    # Without pandas' metadata an index is an ordinary column, so a time index is kept.
    frame = table.to_pandas(ignore_metadata=True, date_as_object=False)
    for position, column in enumerate(table.columns):
        if arrow.types.is_integer(column.type) and column.null_count:
            # The default conversion goes through float64, which rounds beyond 2^53.
            dtype = pd.UInt64Dtype() if column.type == arrow.uint64() else pd.Int64Dtype()
            frame.isetitem(position, dtype.__from_arrow__(column))
        elif isinstance(frame.dtypes.iloc[position], pd.PeriodDtype):
            frame.isetitem(position, frame.iloc[:, position].dt.to_timestamp())
        elif arrow.types.is_decimal(column.type):
            exact = frame.iloc[:, position]
            frame.isetitem(position, pd.to_numeric(exact.map(str, na_action="ignore")))
    return frame.loc[
        :, [not str(name).startswith("__index_level_") for name in frame.columns]
    ].copy(deep=False)


def _stata(data: bytes, form: str, context: ReadContext) -> pd.DataFrame:
    # A label names a code such as 9, "refused", and would turn the numbers beside it into text.
    with (
        warnings.catch_warnings(),
        pd.read_stata(
            io.BytesIO(data), convert_dates=False, convert_categoricals=False, iterator=True
        ) as file,
    ):
        warnings.simplefilter("ignore")  # About the encoding of labels.
        check_table(len(file.variable_labels()))
        return _with_times(file.read(), "Stata", stata_formats(file), context)


def _readstat(data: bytes, form: str, context: ReadContext) -> pd.DataFrame:
    function, extra = _READSTAT[form]
    read = getattr(library("pyreadstat", form, extra), function)
    encoding = context.options.encoding
    settings = {"encoding": encoding} if encoding and function != "read_por" else {}
    _, about = read(io.BytesIO(data), metadataonly=True, **settings)
    check_table(about.number_columns, about.number_rows or 0)
    # pyreadstat knows only some formats of dates, and wraps durations around at 24 hours.
    frame, about = read(io.BytesIO(data), disable_datetime_conversion=True, **settings)
    formats = [about.original_variable_types.get(name) or "" for name in frame.columns]
    return _with_times(frame, form.split()[0], formats, context)


def _with_times(
    frame: pd.DataFrame, program: str, formats: list[str], context: ReadContext
) -> pd.DataFrame:
    for at, display in enumerate(formats):
        column = frame.iloc[:, at]
        if (times := as_displayed(column, program, display, context.notes)) is not column:
            frame.isetitem(at, times)
    return frame


def _typed_times(column: pd.Series) -> pd.Series:
    """Libraries give dates that might not fit nanoseconds, and times of day, as objects."""
    is_present = column.notna().to_numpy()
    present = column.to_numpy()[is_present]
    types = set(map(type, present))
    if types == {dt.time}:
        values = np.full(len(column), "NaT", "timedelta64[us]")
        values[is_present] = list(map(as_duration, present))
    elif types and types <= {dt.date, dt.datetime}:
        values = np.full(len(column), "NaT", "datetime64[us]")
        values[is_present] = present
    else:
        return column
    return pd.Series(values, column.index)
