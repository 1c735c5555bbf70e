"""`read_table`: the review's file reader, for those who want the table itself."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from knuth_widget._wording import printable, quote

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    dates: str | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    as_text: str | Sequence[str] | None = None,
) -> "pd.DataFrame":
    """Read a local file as `review` does, into a pandas DataFrame.

    The format is recognised from the content, and each option is worked out unless it is given.

    Parameters
    ----------
    path
        Delimited text, JSON, a workbook, Parquet, Feather, or a Stata, SPSS or SAS file.
        It may be packed with gzip, bz2, xz or zip.
    encoding
        Such as "utf-8" or "cp1252".
    delimiter
        One character, "tab", or "space" for any run of spaces and tabs.
    decimal
        The decimal mark, "." or ",".
    header
        The line or sheet row of the column names, counted from 1. Use 0 for none.
    sheet
        The name of a workbook's sheet, or of one file in a zip of several.
    dates
        The order of day, month and year: "dmy", "mdy", or "ymd" for dates like 24/01/31.
        "ms" reads 5:47 as minutes and seconds, and "hm" as hours and minutes. Both kinds may be
        given, as in "dmy,ms".
    missing
        One or more marks of a missing value, such as -999 or "n.d.", besides the usual ones.
    as_text
        One or more columns that stay as typed, such as postcodes or account numbers.

    Returns
    -------
    pandas.DataFrame
        `frame.attrs["notes"]` lists what the reader skipped, assumed or had to leave as text.
        If there are any notes, they are also shown in one `UserWarning`.

    Raises
    ------
    ValueError
        If the file is broken, ambiguous or too large, or gives nothing but one column of text.
        The message names the likely cause, and the option that mends it.
    """
    from knuth_widget import _files

    options = _files.ReadOptions(
        encoding, delimiter, decimal, header, sheet, dates, missing, as_text
    )
    reading = _files.read_table(path, options)
    name, frame = printable(Path(path).name), reading.frame
    options.check_names([*frame])
    # One column of text is most likely several, or values that did not read.
    if reading.why_no_column and frame.shape[1] == 1 and not (reading.partly_read or reading.codes):
        raise ValueError(f"No column of numbers or times in {name}. {reading.why_no_column}")
    notes = list(map(str, reading.notes))
    notes += [
        f"{quote(frame.columns[at])} was left as text: {reason}."
        for at, reason in reading.unreadable.items()
    ]
    frame.attrs["notes"] = notes
    if notes:
        warnings.warn(f"{name}: " + "\n".join(notes), stacklevel=2)
    return frame
