"""One column on its way from cells to numbers, times, booleans or trimmed text."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._files.layout.cells import CellKind, kind_of
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.values.codes import PADDED, are_codes, is_calendar
from knuth_widget._files.values.dates import TimeColumn, is_zero_date, spelt
from knuth_widget._files.values.entries import Entries
from knuth_widget._files.values.missing import ANSWERS, NEVER_ANSWERS, labels_among
from knuth_widget._files.values.numerals import (
    LIMIT,
    OTHER_MARK,
    MarkEvidence,
    are_lists,
    choose_mark,
    is_number,
    parse_number,
    to_ascii,
    weigh_marks,
)
from knuth_widget._files.values.time_fields import AsciiCells, as_ascii_cells
from knuth_widget._files.values.units import bare_numerals
from knuth_widget._input.containers.objects import EXACT_INTEGERS
from knuth_widget._wording import quote

# A column is numbers with some text, not text with some numbers, from this share of its cells.
# Above it, they are drawn without the others. A limit such as <0.5 counts as a number.
NUMBER_SHARE = 0.5
# This many cells are sampled, so that a column of words need not be parsed whole.
SAMPLE_CELLS = 200
# A column is words if under this share of its sample is numbers: 7 SDs below NUMBER_SHARE.
SAMPLED_NUMBER_SHARE = 0.25

_BOOLEANS = {"true": True, "false": False}


class AmbiguousNumberError(ValueError):
    """Nothing shows which mark a column has. `row` is the position of the cell that is quoted."""

    def __init__(self, text: str, row: int) -> None:
        doubt = f"{quote(text)} could be {parse_number(text, ',')} or {parse_number(text, '.')}"
        comma, point = (Remedy("decimal", mark) for mark in ",.")
        super().__init__(
            Note(f"{doubt}; pass ", comma, " for the first, or ", point, " for the second")
        )
        self.row = row


@dataclass(frozen=True)
class Locale:
    """What the columns of one file prove about how it writes numbers and dates."""

    marks: set[str] = field(default_factory=set)
    orders: set[str] = field(default_factory=set)
    delimiter: str | None = None


@dataclass
class Draft:
    """Call `survey` on every column, then `convert`. It may come with finished values."""

    values: pd.Series
    evidence: MarkEvidence = field(default_factory=MarkEvidence)
    #: The orders of day, month and year that it proves.
    orders: set[str] = field(default_factory=set)
    #: A phrase for each choice made.
    remarks: list[str] = field(default_factory=list)
    name: str = ""
    #: These three become the fields of `Reading` with the same names.
    unreadable: str | None = None
    untrimmed: pd.Series | None = None
    partly_read: pd.Series | None = None
    #: In a column of text: the words that were taken for missing values, and may be answers.
    blanked: Counter[str] = field(default_factory=Counter)
    #: Whether the file stores its cells as text, although it has numbers elsewhere.
    is_stored_text: bool = False
    #: Whether it stays text, whatever its cells look like.
    is_code: bool = False
    #: In place of `values`, for cells that a sample showed to be times.
    time_cells: AsciiCells | None = None
    _is_surveyed: bool = False
    # Between `survey` and `convert`: the distinct cells, and those as bare numerals or as times.
    # A column that came as `time_cells` has no need of distinct cells.
    _waiting: tuple[Entries | None, list[str] | TimeColumn] | None = None

    @property
    def is_empty(self) -> bool:
        return self.time_cells is None and not self.values.count()

    def survey(self, options: ReadOptions) -> None:
        """Finish a column of text or booleans, and weigh one of numbers or times."""
        if self._is_surveyed:
            return
        self._is_surveyed = True
        if self.time_cells is not None:
            times = TimeColumn(self.time_cells)
            if times.set_gaps_aside(options.missing_marks):
                self._waiting, self.orders = (None, times), times.proven_orders
                return
        self._survey_values(options)

    def _survey_values(self, options: ReadOptions) -> None:
        if self.time_cells is not None:
            cells, self.time_cells = self.time_cells.tolist(), None
            self.values = pd.Series([cell.decode() for cell in cells], dtype=object)
        if self.values.dtype.kind == "O" and not self.looks_like_values(options):
            self._finish_text(options)

    def looks_like_values(self, options: ReadOptions) -> bool:
        missing = options.missing_marks
        sample = _sample(self.values, missing)
        kinds = list(map(kind_of, sample))
        times = kinds.count(CellKind.TIME)
        numbers = kinds.count(CellKind.NUMBER) + kinds.count(CellKind.MEASURE)
        zeros = sum(is_zero_date(spelt(cell)) for cell in sample) if times else 0
        if times and times >= NUMBER_SHARE * (len(sample) - zeros):
            entries = Entries.of(self.values, missing)
            column = TimeColumn(as_ascii_cells([*entries.texts, *map(spelt, entries.stored)]))
            self._waiting, self.orders = (entries, column), column.proven_orders
        elif numbers and numbers >= SAMPLED_NUMBER_SHARE * len(sample):
            # A sample shows most codes, which spares a column of ids from being parsed whole.
            if len(sample) < len(self.values) and self._has_codes(Counter(map(str, sample))):
                return False
            entries = Entries.of(self.values, missing)
            if self._has_codes(entries.by_text()):
                return False
            self._weigh_numbers(entries)
            is_spoilt = not self._waiting and numbers >= NUMBER_SHARE * len(sample)
            if is_spoilt and CellKind.MEASURE in kinds:
                example = quote(sample[kinds.index(CellKind.MEASURE)])
                self.unreadable = f"its numbers differ in unit or form, as {example} does"
        return self._waiting is not None

    def _has_codes(self, counts: Mapping[str, int]) -> bool:
        self.is_code = are_codes(counts, self.name, is_stored_text=self.is_stored_text)
        return self.is_code

    def convert(self, options: ReadOptions, locale: Locale) -> None:
        """Raises `AmbiguousNumberError` if neither the options nor the locale settle a number."""
        if self._waiting is None:
            return
        (entries, cells), self._waiting = self._waiting, None
        if isinstance(cells, list):
            assert entries is not None
            self._convert_numbers(entries, cells, options, locale)
            return
        times = cells.read(options.dates, locale.orders, self.name)
        values = times.values.take(entries.codes, allow_fill=True) if entries else times.values
        if times.problem is None:
            self.values, self.remarks = pd.Series(values, copy=False), times.remarks
        elif entries is None:
            self._survey_values(options)
            self.convert(options, locale)
        else:
            self.unreadable = times.problem
            self._finish_text(options)
            if entries.share(list(~times.values.isna())) > NUMBER_SHARE:
                self.partly_read = pd.Series(values)

    def _weigh_numbers(self, entries: Entries) -> None:
        texts = entries.texts
        if are_lists(texts):
            return
        numerals, remarks = bare_numerals(texts, has_numbers=bool(entries.stored))
        are_numbers = [*map(is_number, numerals), *map(_is_stored_number, entries.stored)]
        if _share_with_limits(entries, are_numbers) >= NUMBER_SHARE:
            self._waiting, self.remarks = (entries, numerals), remarks
            self.evidence = weigh_marks(numerals, entries.counts())

    def _convert_numbers(
        self, entries: Entries, numerals: list[str], options: ReadOptions, locale: Locale
    ) -> None:
        option, evidence = options.decimal, self.evidence
        mark = option or choose_mark(evidence, locale.marks, locale.delimiter)
        if mark is None:
            text = evidence.ambiguous[0]
            code = list(map(to_ascii, numerals)).index(text)
            raise AmbiguousNumberError(text, int((entries.codes == code).argmax()))
        parsed = [parse_number(numeral, mark) for numeral in numerals]
        parsed += [value if _is_stored_number(value) else None for value in entries.stored]
        cells = entries.texts + entries.stored
        share = _share_with_limits(entries, [number is not None for number in parsed])
        other = Remedy("decimal", OTHER_MARK[mark])
        if evidence.may_be_lists and not option and locale.marks == {"."}:
            example = quote(next(text for text in numerals if "," in text))
            self.unreadable = Note(
                f"cells like {example} look like lists, beside numbers with a decimal point; "
                "if they are numbers, pass ",
                Remedy("decimal", ","),
            )
        elif option and share < NUMBER_SHARE:
            example = quote(cells[parsed.index(None)])
            self.unreadable = Note(
                f"{example} is not a number with the decimal mark {quote(mark)}; pass ", other
            )
        if self.unreadable:
            self.remarks = []
            self._finish_text(options)
            return
        if None in parsed:
            mixed = [str(cells[at]) if x is None else x for at, x in enumerate(parsed)]
            self.values = entries.spread(mixed, None, object)
            if share > NUMBER_SHARE:
                self.partly_read = _numeric_series(parsed, entries)
        else:
            self.values = _numeric_series(parsed, entries)
        doubtful = filter(str.isdigit if self.is_stored_text else PADDED.fullmatch, entries.texts)
        if (cell := next(doubtful, None)) and not is_calendar(self.name):
            took = f"text like {quote(cell)} was read as a number; if it is a code, pass "
            self.remarks.append(Note(took, Remedy("as_text", [self.name])))
        if not option:
            self._explain_mark(mark, numerals, locale, other)

    def _explain_mark(self, mark: str, numerals: list[str], locale: Locale, other: Remedy) -> None:
        """Say so where the mark is borrowed, or is a comma in a file that gives cause to doubt."""
        is_odd = mark == "," and (locale.delimiter == "," or "." in locale.marks)
        if not self.evidence.proven:
            doubtful = (text for text in self.evidence.ambiguous if is_odd or mark not in text)
            why = "going by the other columns"
        else:
            is_odd = is_odd and (self.evidence.may_be_lists or "." in locale.marks)
            doubtful = (x for x in numerals if is_odd and "," in x and parse_number(x, mark))
            why = "with a decimal comma"
        if text := next(doubtful, None):
            reading = f"{quote(text)} was read as {parse_number(text, mark)}, {why}"
            self.remarks.append(Note(f"{reading}; otherwise pass ", other))

    def _finish_text(self, options: ReadOptions) -> None:
        written = self.values
        if written.dtype == object:  # In the string type that this pandas prefers.
            texts = written.map(str, na_action="ignore")
            written = pd.Series(texts.to_numpy(object, na_value=None))
        if not written.count():
            self.values = pd.Series(np.nan, written.index)
            return
        trimmed = written.str.strip()
        is_mark = trimmed.isin(options.missing_marks)
        values = trimmed.mask(is_mark) if is_mark.any() else trimmed
        marks = Counter[str](trimmed[is_mark].value_counts().to_dict())
        labels = _sample(values, frozenset())
        kept = labels_among(marks.keys() - set(options.own_marks), set(labels))
        if not labels:
            values = pd.Series(np.nan, written.index)
            self.blanked = Counter({x: marks[x] for x in marks if x in ANSWERS})
        elif (flags := _as_booleans(values, labels)) is not None:
            values = flags
        else:
            if kept:
                values = trimmed.mask(is_mark & ~trimmed.isin(kept))
            # Beside even one label such as EU, blanking NA is worth a note.
            is_doubtful = any(len(text) == len("NA") and text.isupper() for text in labels)
            silent = (NEVER_ANSWERS - {"NA"} if is_doubtful else NEVER_ANSWERS).union(
                options.own_marks, kept
            )
            self.blanked = Counter({x: marks[x] for x in marks if x not in silent})
            for mark in sorted(filter(str.isalpha, kept - ANSWERS)):
                took = f"{quote(mark)} ({marks[mark]:,}) was kept as a label like the others"
                self.remarks.append(
                    Note(f"{took}; if it marks a gap, pass ", Remedy("missing", [mark]))
                )
            if not trimmed.equals(written) and (trimmed.ne(written) & values.notna()).any():
                self.untrimmed = written.where(values.notna())
        self.values = values


def read_text_column(cells: pd.Series) -> pd.Series | None:
    """The numbers or times in a column of text, by position, if most of it reads as one of those.

    They are missing where a cell does not read. Ordinary text is known from a sample, and gives
    None. So do cells such as 1,234 and 01/02/2024, if no other cell shows what they mean.
    """
    if isinstance(cells.dtype, pd.CategoricalDtype):
        cells = cells.astype(object)
    if cells.dtype == object and np.str_ in set(map(type, cells.to_numpy())):
        cells = cells.map(lambda cell: str(cell) if isinstance(cell, str) else cell)
    draft, options = Draft(cells.reset_index(drop=True), name=str(cells.name)), ReadOptions()
    try:
        if not draft.looks_like_values(options) or draft.evidence.may_be_lists:
            return None
        draft.convert(options, Locale())
    except (AmbiguousNumberError, TypeError):  # A TypeError is from a cell such as a list.
        return None
    return draft.values if draft.values.dtype.kind in "iufmM" else draft.partly_read


def _sample(column: pd.Series, missing: frozenset[str]) -> list[Any]:
    """Trimmed cells that are not missing, from all over the column."""

    def drawn(cells: pd.Series, size: int) -> list[Any]:
        # Random places, because a fixed stride can fall in step with a pattern in the rows.
        if len(cells) > size:
            # One at a time, since Arrow's `take` would first join the whole column.
            places = np.random.default_rng(0).integers(len(cells), size=size).tolist()
            cells = pd.Series(list(map(cells.array.__getitem__, places)), dtype=object)
        trimmed = (cell.strip() if type(cell) is str else cell for cell in cells.dropna().tolist())
        return [cell for cell in trimmed if cell not in missing]

    sample = drawn(column, SAMPLE_CELLS)
    if 2 * len(sample) < SAMPLE_CELLS < len(column):
        present = column.dropna()
        marks = [x for x in present.unique().tolist() if type(x) is str and x.strip() in missing]
        sample = drawn(present[~present.isin(marks)], SAMPLE_CELLS)
    return sample


def _as_booleans(texts: pd.Series, sample: list[str]) -> pd.Series | None:
    if not all(text.lower() in _BOOLEANS for text in sample):
        return None
    codes, words = pd.factorize(texts)
    flags = [_BOOLEANS.get(word.lower()) for word in words]
    if None in flags:
        return None
    values = pd.Series(pd.array(flags, dtype="boolean").take(codes, allow_fill=True))
    return values if values.hasnans else values.astype(bool)


def _share_with_limits(entries: Entries, are_numbers: list[bool]) -> float:
    """Limits alone, as in <=50 and >50, are labels."""
    chosen = are_numbers.copy()
    for at, text in enumerate(entries.texts if any(are_numbers) else ()):
        chosen[at] = chosen[at] or bool(LIMIT.match(text))
    return entries.share(chosen)


def _is_stored_number(value: object) -> bool:
    return isinstance(value, int | float)


def _numeric_series(parsed: list[int | float | None], entries: Entries) -> pd.Series:
    numbers = [number for number in parsed if number is not None]
    integers = [number for number in numbers if isinstance(number, int)]
    is_large = max(map(abs, integers), default=0) > EXACT_INTEGERS
    # pandas gives integers with gaps as floats, so there only the first cell shows their type.
    is_gappy = bool(integers) and isinstance(numbers[0], int) and (entries.codes < 0).any()
    if (is_large or is_gappy) and all(
        isinstance(number, int) or number.is_integer() for number in numbers
    ):
        integers = [int(number) for number in numbers]
        is_whole = is_large or max(map(abs, integers)) < EXACT_INTEGERS
        integers = integers if is_whole else []
    if len(integers) < len(numbers) and not is_large:
        return entries.spread([np.nan if x is None else x for x in parsed], np.nan, "float64")
    if len(integers) == len(numbers):
        for dtype in ("Int64", "UInt64"):
            limits = np.iinfo(dtype.lower())
            if limits.min <= min(integers) and max(integers) <= limits.max:
                values = entries.spread([x if x is None else int(x) for x in parsed], None, dtype)
                return values if values.hasnans else values.astype(limits.dtype)
    # No machine type holds these exactly.
    return entries.spread(parsed, None, object)
