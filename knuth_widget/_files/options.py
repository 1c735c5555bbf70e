"""The options that settle how a file is read."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

from knuth_widget._files.values.missing import MISSING
from knuth_widget._wording import listing, quote

DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_DATES = re.compile("(?:dmy|mdy|ymd)(?:,(?:ms|hm))?|ms|hm")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. `None` means "work it out"."""

    encoding: str | None = None
    #: One character, or "tab" or "space". A space stands for any run of spaces and tabs.
    delimiter: str | None = None
    #: "." or ",".
    decimal: str | None = None
    #: The 1-based line or sheet row of the column names, or 0 if there are none.
    header: int | None = None
    sheet: str | None = None
    #: "dmy", "mdy", or "ymd" for a two-digit year that comes first. "ms" or "hm", alone or
    #: after a comma, says whether 5:47 is minutes and seconds, or hours and minutes.
    dates: str | None = None
    #: One or more marks of a missing value, besides the usual ones. Held as a tuple of texts.
    missing: str | float | Sequence[str | float] | None = None
    #: The names of one or more columns that stay as typed. Held as a tuple.
    as_text: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise ValueError(
                    f"encoding {quote(self.encoding)} is unknown; use a name like utf-8 or cp1252"
                ) from None
        mark = self.delimiter_character
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark in '"\r\n\0'):
            raise ValueError(
                'delimiter must be "tab", "space" or one ASCII character other than a quote or '
                f"a line end, not {quote(mark)}"
            )
        if self.decimal not in (None, ".", ","):
            raise ValueError(f'decimal must be "." or ",", not {quote(self.decimal)}')
        if self.dates is not None and not _DATES.fullmatch(str(self.dates)):
            raise ValueError(
                'dates must be "dmy", "mdy" or "ymd", or "ms" or "hm" for times like 5:47, or one '
                f'of each as in "dmy,ms", not {quote(self.dates)}'
            )
        if self.header is not None and (type(self.header) is not int or self.header < 0):
            raise ValueError(
                f"header must be a line number from 1, or 0 for none, not {quote(self.header)}"
            )
        object.__setattr__(self, "missing", self.own_marks or None)
        object.__setattr__(self, "as_text", self.text_columns or None)

    @property
    def own_marks(self) -> tuple[str, ...]:
        """The marks of a missing value that the user gave."""
        return _as_texts(
            self.missing, 'missing must be a mark or a list of marks, such as ["-999", "n.d."]'
        )

    @property
    def text_columns(self) -> tuple[str, ...]:
        names = _as_texts(
            self.as_text, 'as_text must be a name or a list of names, such as ["zip"]'
        )
        return tuple(unicodedata.normalize("NFC", name) for name in names)

    def check_names(self, names: Sequence[str]) -> None:
        """Refuse a name in `as_text` that the table does not have."""
        if unknown := [name for name in self.text_columns if name not in names]:
            raise ValueError(
                f"there is no column {quote(unknown[0])} to keep as text; the file has "
                f"{listing([*map(quote, names)])}"
            )

    @cached_property
    def missing_marks(self) -> frozenset[str]:
        """Every text that stands for a missing value."""
        return MISSING.union(self.own_marks)

    @property
    def delimiter_character(self) -> str | None:
        """The delimiter, with its spelled-out names resolved."""
        if self.delimiter is None:
            return None
        return DELIMITER_NAMES.get(self.delimiter.lower(), self.delimiter)


def _as_texts(given: object, rule: str) -> tuple[str, ...]:
    if given is None:
        return ()
    is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes | dict)
    items = list(given) if is_many else [given]  # type: ignore[call-overload]
    if not all(isinstance(each, str | Real) for each in items):
        raise ValueError(f"{rule}, not {quote(given)}")
    return tuple(str(each).strip() for each in items)
