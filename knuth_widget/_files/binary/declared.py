"""Read the formats that declare their columns' types: Parquet, Feather, Stata, SPSS and SAS."""

import datetime as dt
import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.binary.arrow import UNNAMED_INDEX, as_frame, read_arrow
from knuth_widget._files.binary.stored_times import as_displayed
from knuth_widget._files.libraries import blaming_the_file, library
from knuth_widget._files.limits import check_table
from knuth_widget._files.reading import Origin, ReadContext, Reading, text_column
from knuth_widget._files.values.dates import as_duration
from knuth_widget._files.values.missing import blank_marks
from knuth_widget._internals import stata_formats

# pyreadstat's function for each format, the extra that installs it, and whether it gives codes.
_READSTAT = {
    "SPSS": ("read_sav", "spss", True),
    "SPSS portable": ("read_por", "spss", False),
    "SAS": ("read_sas7bdat", "sas", True),
    "SAS transport": ("read_xport", "sas", False),
}


@dataclass
class CodedOrigin(Origin):
    """A file of Stata, SPSS or SAS, with the codes that say why each value is missing."""

    data: bytes
    form: str
    encoding: str | None
    place, has_nulls = "", False

    def read(self, notes: list[str], *, keeps_codes: bool = False) -> pd.DataFrame:
        frame, formats = (self._stata if self.form == "Stata" else self._readstat)(keeps_codes)
        for at, display in enumerate(() if keeps_codes else formats):
            column = frame.iloc[:, at]
            if (times := as_displayed(column, self.form.split()[0], display, notes)) is not column:
                frame.isetitem(at, times)
        self.names, self.numbers = list(frame), np.arange(len(frame)) + 1
        return frame

    def cells(self, fields: Sequence[int], numbers: Ints) -> list[pd.Series]:
        columns = (self._whole.iloc[numbers - 1, at] for at in fields)
        return [text_column(x.astype(str).where(x.notna(), "")) for x in columns]

    def as_arrow(self, numbers: Ints, names: list[str]) -> Any:
        frame = self._whole.take(numbers - 1)
        mixed = {
            x: frame[x].map(str, na_action="ignore") for x in frame if frame[x].dtype == object
        }
        arrow = library("pyarrow", "Parquet", "parquet")
        return arrow.Table.from_pandas(frame.assign(**mixed), preserve_index=False)

    def restored(self, frame: pd.DataFrame, fields: Sequence[int], numbers: Ints) -> pd.DataFrame:
        return self._whole

    @cached_property
    def _whole(self) -> pd.DataFrame:
        frame, coded = self.read([]), self.read([], keeps_codes=True)
        for name, column in frame.items():
            # Stata's plain gap is ".", and its codes are ".a" to ".z".
            codes = coded[name][column.isna()].dropna().map(lambda x: getattr(x, "string", x))
            if len(codes := codes[codes != "."]):
                frame[name] = column.astype(object).mask(column.isna(), codes).infer_objects()
        return frame

    def _stata(self, keeps_codes: bool) -> tuple[pd.DataFrame, list[str]]:
        # A label names a code such as 9, "refused", and would turn the numbers beside it into text.
        settings = {"convert_dates": False, "convert_categoricals": False, "iterator": True}
        with (
            warnings.catch_warnings(),
            pd.read_stata(io.BytesIO(self.data), convert_missing=keeps_codes, **settings) as file,
        ):
            warnings.simplefilter("ignore")  # About the encoding of labels.
            check_table(len(file.variable_labels()))
            return file.read(), stata_formats(file)

    def _readstat(self, keeps_codes: bool) -> tuple[pd.DataFrame, list[str]]:
        function, extra, has_codes = _READSTAT[self.form]
        read = getattr(library("pyreadstat", self.form, extra), function)
        settings: dict[str, Any] = {"user_missing": True} if keeps_codes and has_codes else {}
        if self.encoding and function != "read_por":
            settings["encoding"] = self.encoding
        _, about = read(io.BytesIO(self.data), metadataonly=True, **settings)
        check_table(about.number_columns, about.number_rows or 0)
        # pyreadstat knows only some formats of dates, and wraps durations around at 24 hours.
        frame, about = read(io.BytesIO(self.data), disable_datetime_conversion=True, **settings)
        return frame, [about.original_variable_types.get(name) or "" for name in frame.columns]


def read_declared(data: bytes, form: str, context: ReadContext) -> Reading:
    """Take the columns with the types that the file declares."""
    origin: Origin
    with blaming_the_file(form):
        if form in ("Parquet", "Feather"):
            origin = stored = read_arrow(data, form, context.meter)
            frame = as_frame(stored.table)
        else:
            origin = coded = CodedOrigin(data, form, context.options.encoding)
            frame = coded.read(context.notes)
    fields = [at for at, name in enumerate(origin.names) if not name.startswith(UNNAMED_INDEX)]
    frame = frame.iloc[:, fields].copy(deep=False)
    if frame.empty:
        raise ValueError("the file has no data rows")
    for at in np.flatnonzero([dtype.kind == "O" for dtype in frame.dtypes]).tolist():
        frame.isetitem(at, _binnable(frame.iloc[:, at]))
    frame = blank_marks(frame, context.options.own_marks)
    codes = np.flatnonzero(frame.columns.isin(context.options.text_columns)).tolist()
    for at in codes:
        column, (cells,) = frame.iloc[:, at], origin.cells([fields[at]], origin.numbers)
        cells = (
            cells.map(lambda x: x.removesuffix(".0"), "ignore")
            if column.dtype.kind == "f"
            else cells
        )
        frame.isetitem(at, cells.where(column.notna()))
    return Reading(
        frame, origin, origin.numbers, fields, tuple(context.notes), {}, codes=frozenset(codes)
    )


def _binnable(column: pd.Series) -> pd.Series:
    """Libraries give periods, decimals, times of day and far dates as objects."""
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if column.dtype != object:
        return column
    is_present = column.notna().to_numpy()
    present = column.to_numpy()[is_present]
    types = set(map(type, present))
    if types == {Decimal}:
        return pd.to_numeric(column.map(str, na_action="ignore"))
    if types == {dt.time}:
        values = np.full(len(column), "NaT", "timedelta64[us]")
        values[is_present] = list(map(as_duration, present))
    elif types and types <= {dt.date, dt.datetime}:
        values = np.full(len(column), "NaT", "datetime64[us]")
        values[is_present] = present
    else:
        return column
    return pd.Series(values, column.index)
