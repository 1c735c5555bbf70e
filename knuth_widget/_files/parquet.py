"""Read a Parquet file."""

import importlib

import pandas as pd

from knuth_widget._files.messages import first_line
from knuth_widget._files.reading import Reading


def read_parquet(data: bytes) -> Reading:
    """Take the columns with the types that the file declares."""
    try:
        arrow = importlib.import_module("pyarrow")
        parquet = importlib.import_module("pyarrow.parquet")
    except ImportError as error:
        raise ImportError(
            'reading Parquet needs pyarrow: install the "parquet" extra, or: pip install pyarrow'
        ) from error
    try:
        table = parquet.ParquetFile(arrow.BufferReader(data)).read()
        # Without pandas' metadata an index is an ordinary column, so a time index is kept.
        frame = table.to_pandas(ignore_metadata=True, date_as_object=False)
        for position, column in enumerate(table.columns):
            if arrow.types.is_integer(column.type) and column.null_count:
                # The default conversion goes through float64, which rounds beyond 2^53.
                dtype = pd.UInt64Dtype() if column.type == arrow.uint64() else pd.Int64Dtype()
                frame.isetitem(position, dtype.__from_arrow__(column))
            elif arrow.types.is_decimal(column.type):
                exact = frame.iloc[:, position]
                frame.isetitem(position, pd.to_numeric(exact.map(str, na_action="ignore")))
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise ValueError(f"the file is not readable as Parquet: {first_line(error)}") from error
    if frame.empty:
        raise ValueError("the file has no data rows")
    unnamed_index = [str(name).startswith("__index_level_") for name in frame.columns]
    return Reading(frame.loc[:, [not skip for skip in unnamed_index]], (), {})
