"""Read Parquet and Feather, and take an Arrow table's rows with nothing lost."""

import io
import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.libraries import library
from knuth_widget._files.limits import check_size, check_table
from knuth_widget._files.meter import SPLIT, UNPACKED, Meter
from knuth_widget._files.notes import first_line
from knuth_widget._files.reading import Origin, text_column

# What pandas calls the column of an index without a name.
UNNAMED_INDEX = "__index_level_"


@dataclass
class ArrowOrigin(Origin):
    table: Any
    place, has_nulls = "", True

    def __post_init__(self) -> None:
        self.names, self.numbers = self.table.column_names, np.arange(len(self.table)) + 1

    def cells(self, fields: Sequence[int], numbers: Ints) -> list[pd.Series]:
        return [
            text_column(_texts(x))
            for x in take_rows(self.table.select(fields), numbers - 1).columns
        ]

    def as_arrow(self, numbers: Ints, names: list[str]) -> Any:
        return take_rows(self.table, numbers - 1)

    def restored(self, frame: pd.DataFrame, fields: Sequence[int], numbers: Ints) -> pd.DataFrame:
        whole = as_frame(self.table)
        levels = [name for name in self.names if name.startswith(UNNAMED_INDEX)]
        return whole.set_index(levels).rename_axis([None] * len(levels)) if levels else whole


def read_arrow(data: bytes, form: str, meter: Meter) -> ArrowOrigin:
    arrow = library("pyarrow", form, "parquet")
    # Arrow reads pandas' periods as bare counts until it has been handed one.
    arrow.array(pd.PeriodIndex([], freq="D").array)
    table = _parquet(arrow, data, meter) if form == "Parquet" else _feather(arrow, data)
    check_table(table.num_columns)
    return ArrowOrigin(_with_index(table))


def _parquet(arrow: Any, data: bytes, meter: Meter) -> Any:
    parquet = library("pyarrow.parquet", "Parquet", "parquet")
    # In nanoseconds, which is the default, an INT96 stamp outside 1678 to 2261 wraps around.
    file = parquet.ParquetFile(arrow.BufferReader(data), coerce_int96_timestamp_unit="us")
    groups = range(file.num_row_groups)
    check_table(len(file.schema_arrow), file.metadata.num_rows)
    check_size(sum(file.metadata.row_group(at).total_byte_size for at in groups))
    parts = []
    for at in groups:
        meter.reach(at / len(groups), UNPACKED, SPLIT)
        parts.append(file.read_row_group(at))
    table = arrow.concat_tables(parts) if parts else file.read()
    for name in {x.path for x in file.schema if x.physical_type == "INT96"} & {*table.column_names}:
        with suppress(ValueError):
            table[name].cast(arrow.timestamp("ns"))  # Where that fits, no digit need be lost.
            fine = parquet.read_table(arrow.BufferReader(data), columns=[name])
            table = table.set_column(table.column_names.index(name), fine.field(0), fine[0])
    return table


def _feather(arrow: Any, data: bytes) -> Any:
    if data.startswith(b"FEA1"):
        return library("pyarrow.feather", "Feather", "parquet").read_table(arrow.BufferReader(data))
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
    return arrow.Table.from_batches(kept, file.schema)


def as_frame(table: Any) -> pd.DataFrame:
    """Without pandas' metadata, so that an index is an ordinary column."""
    frame = pd.DataFrame(dict(enumerate(map(_as_series, table.columns))), copy=False)
    return frame.set_axis(table.column_names, axis=1)


def _as_series(column: Any) -> pd.Series:
    arrow = sys.modules["pyarrow"]
    if arrow.types.is_integer(column.type) and column.null_count:
        # The default conversion goes through float64, which rounds beyond 2^53.
        dtype = pd.UInt64Dtype() if column.type == arrow.uint64() else pd.Int64Dtype()
        return pd.Series(dtype.__from_arrow__(column))
    try:
        return column.to_pandas(date_as_object=False)
    except (arrow.ArrowInvalid, NotImplementedError):  # Such as Polars' lists of text.
        return text_column(_texts(column))


def take_rows(table: Any, rows: Ints) -> Any:
    """These rising rows of a table or a batch, under its own schema."""
    table = _with_index(table)
    return type(table).from_arrays(
        [take_cells(x, rows) for x in table.columns], schema=table.schema
    )


def take_cells(column: Any, rows: Ints) -> Any:
    try:
        return column.take(rows)
    except NotImplementedError:  # As for Polars' text. Any type can be sliced.
        runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
        parts = (column.slice(run[0], len(run)) for run in runs if len(run))
        pieces = [piece for part in parts for piece in getattr(part, "chunks", [part])]
        arrow = sys.modules["pyarrow"]
        whole = arrow.concat_arrays([arrow.nulls(0, column.type), *pieces])
        return arrow.chunked_array([whole]) if hasattr(column, "chunks") else whole


def with_column(table: Any, name: str, values: Any, kind: str = "string") -> Any:
    arrow = sys.modules["pyarrow"]
    schema = table.schema.append(arrow.field(name, kind))
    return type(table).from_arrays([*table.columns, arrow.array(values, kind)], schema=schema)


def _with_index(table: Any) -> Any:
    """pandas stores ids such as 1000 to 1199 by their ends alone. Here they become a column."""
    about = table.schema.pandas_metadata or {}
    index = next((each for each in about.get("index_columns", ()) if isinstance(each, dict)), None)
    if index is None:
        return table
    ids, name = range(index["start"], index["stop"], index["step"]), index["name"]
    if len(ids) != len(table) or (name is None and ids == range(len(table))):
        return table
    field = f"{UNNAMED_INDEX}0__" if name is None or str(name) in table.schema.names else str(name)
    about["index_columns"] = [field]
    types = {"pandas_type": "int64", "numpy_type": "int64", "metadata": None}
    about["columns"].append({"name": name, "field_name": field, **types})
    metadata = table.schema.metadata | {b"pandas": json.dumps(about)}
    return with_column(table, field, ids, "int64").replace_schema_metadata(metadata)


def as_bytes(table: Any, form: str) -> bytes:
    """The table as a "parquet" or a "feather" file."""
    module, file = library(f"pyarrow.{form}", form.title(), "parquet"), io.BytesIO()
    try:
        (module.write_table if form == "parquet" else module.write_feather)(table, file)
    except NotImplementedError as error:
        raise ValueError(f"{form.title()} cannot hold a column: {first_line(error)}.") from None
    return file.getvalue()


def _texts(column: Any) -> list[str | None]:
    types = sys.modules["pyarrow"].types
    if getattr(column.type, "extension_name", "").startswith("pandas."):  # Periods and intervals.
        return [None if pd.isna(cell) else str(cell) for cell in column.to_pandas()]
    # Python's floats would add digits to these, and its times and dates have too few.
    if not (
        types.is_float32(column.type) or types.is_time(column.type) or types.is_date(column.type)
    ):
        with suppress(OverflowError):
            return [cell if cell is None else _text(cell) for cell in column.to_pylist()]
    return list(column.cast("string").to_pylist())


def _text(cell: Any) -> str:
    if isinstance(cell, list | dict):
        return json.dumps(cell, ensure_ascii=False, default=_text)
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return f"\\x{cell.hex()}" if isinstance(cell, bytes) else str(cell)
