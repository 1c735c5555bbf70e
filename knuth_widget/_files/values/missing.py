"""The marks of a missing value."""

import re
from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from knuth_widget._files.values.numerals import parse_number

# "n.d." and "<5" are left out on purpose: they report a measurement, below a detection limit.
_WORDS = ("", "NA", "N/A", "N.A.", "NaN", "-NaN", "NaT", "null", "None", "nil", "missing")
_PROGRAM_OUTPUT = ("#NA", "#N/A N/A", "<NA>", "(null)", "\\N", "1.#QNAN", "-1.#IND")
# What a failed formula shows, in English and the commonest other languages of spreadsheets.
_FORMULA_ERRORS = (
    *("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
    *("#ERROR!", "Err:502", "#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#VALEUR!", "#NOMBRE!", "#NOM?"),
    *("#N/D", "#¡DIV/0!", "#¡VALOR!", "#¡REF!", "#¡NUM!", "#VALOR!", "#VALORE!", "#ДЕЛ/0!", "#Н/Д"),
)
_PLACEHOLDERS = ("-", "--", "\N{EN DASH}", "\N{EM DASH}", ".", "..", "...", "…", "?", ":")
#: Fortran fills a field with stars when it has no number to put there. Among words they are text.
STARS = frozenset("*" * count for count in range(3, 17))

MISSING = STARS.union(
    spelling
    for word in _WORDS + _PROGRAM_OUTPUT + _FORMULA_ERRORS + _PLACEHOLDERS
    for spelling in (word, word.lower(), word.upper(), word.capitalize())
)
#: In a column of words these are kept, since they answer a question such as "damage?".
ANSWERS = frozenset(("None", "none", "NONE", "Nil", "nil", "NIL"))
#: The marks that only programs write. In a column of words, blanking any other gets a note.
NEVER_ANSWERS = frozenset(("", "NA", "NaN", "nan", "NaT", "null", "NULL")).union(
    _PROGRAM_OUTPUT, _FORMULA_ERRORS
)
# A column is abbreviations if this share of its labels are in one case, and no longer than LATAM.
ABBREVIATED_SHARE, LONGEST_ABBREVIATION = 0.8, 5
_YES_NO = ("yes", "no", "ok", "on", "off")


def labels_among(marks: set[str], labels: set[str]) -> set[str]:
    """Those of the marks in a column of text that could well be labels like these others."""
    signs = {label for label in labels if not any(map(str.isalnum, label))}
    short = {label for label in labels if len(label) <= LONGEST_ABBREVIATION}

    def is_label(mark: str) -> bool:
        if mark in _PLACEHOLDERS or mark in STARS:  # A strand, a test's result, or significance.
            is_minus = mark.strip("-\N{EN DASH}") == "" and not labels.isdisjoint({"+", "++"})
            return is_minus or 2 * len(signs) > len(labels)
        if mark in ANSWERS or not mark.isalpha() or mark in NEVER_ANSWERS - {"NA"}:
            return mark in ANSWERS
        case = str.isupper if mark.isupper() else str.islower if mark.islower() else str.istitle
        alike = set(filter(case, labels))
        if mark.istitle() or mark.lower() == "missing":  # Na, Nan and Null are names too.
            return 2 * len(alike) > len(labels)
        # NA is a continent, a country and a region, among other abbreviations as long.
        is_matched = any(
            len(x) == len(mark) and x.isalpha() and x.lower() not in _YES_NO for x in alike
        )
        is_matched = is_matched or (mark == "NA" and not alike.isdisjoint({"EMEA", "APAC"}))
        return is_matched and len(alike & short) >= ABBREVIATED_SHARE * len(labels)

    return set(filter(is_label, marks))


def blank_marks(frame: pd.DataFrame, marks: Sequence[str]) -> pd.DataFrame:
    """Blank the values that equal a mark, so that "-999" also stands for a stored -999.0."""
    if not marks:
        return frame
    parsed = (parse_number(mark, "." if "." in mark else ",") for mark in marks)
    numbers = [number for number in parsed if number is not None]
    frame = frame.copy(deep=False)
    for at in range(frame.shape[1]):
        column = frame.iloc[:, at]
        kind = column.dtype.kind
        if kind == "M":
            is_mark = _is_marked_date(column, marks)
        elif kind == "f":  # A float32 holds only the nearest value to -99.9.
            is_mark = column.isin(pd.array(numbers, dtype=column.dtype))
        elif kind in "iuO":
            is_mark = column.isin([*numbers, *marks] if kind == "O" else numbers)
        else:
            continue
        if is_mark.any():
            frame.isetitem(at, (column.convert_dtypes() if kind in "iu" else column).mask(is_mark))
    return frame


def _is_marked_date(column: pd.Series, marks: Sequence[str]) -> pd.Series:
    is_mark = pd.Series(False, column.index)
    for mark in marks:
        if re.match(r"\d{4}-\d\d-\d\d", mark):
            with suppress(ValueError, TypeError):
                is_mark |= column == pd.Timestamp(mark, tz=column.dt.tz)
    return is_mark
