"""Work out what separates the fields of a text file."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from math import inf

from knuth_widget._files.layout.cells import COMMENT, CellKind, Record, is_enough, longest_run
from knuth_widget._files.limits import check_table
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.text.splitting import NO_DELIMITER, WHITESPACE, records
from knuth_widget._files.text.splitting import split as split_lines
from knuth_widget._files.values.numerals import is_number, parse_number
from knuth_widget._wording import quote

# In order of preference: the later ones turn up more often inside cells.
CANDIDATES = ("\t", ";", "|", ",", WHITESPACE)
# A delimiter fits if it gives this share of the lines one number of fields. Tuned.
AGREEMENT = 0.8
# The width of a line is unknown until it is split, so it is estimated from a usual cell.
CELL_CHARACTERS = 4
# A quoted cell that is longer than this, such as a polygon, would outvote the rest of the sample.
LONG_CELL_CHARACTERS = 1000
_QUOTED = re.compile(r'(?:"[^"]*")+')
_NUMERALS_ONLY = re.compile(r"[-+\d.eE]+[, ][-+\d.eE, ]*")


class _Split:
    """The first lines as one delimiter splits them."""

    def __init__(self, lines: list[str], mark: str, missing: frozenset[str]) -> None:
        rows = [row for row in records(lines, mark, missing) if row.filled] or [Record(1, [""])]
        run = longest_run(rows)
        # Titles above a table and remarks below it must not outvote it.
        rows = rows[: rows.index(next((r for r in rows[::-1] if r.values), rows[-1])) + 1]
        self.later = run[len(run) // 2 :]
        self.width = sorted(len(row.cells) for row in self.later)[len(self.later) // 2]
        self.has_values = self.later[0].values > 0
        self.has_words = any(CellKind.WORD in row.kinds for row in self.later)
        data = [row for row in rows[len(rows) // 2 :] if row.values or not self.has_values]
        self.is_even = sum(len(row.cells) == self.width for row in data) >= AGREEMENT * len(data)
        self.rows = sum(len(row.cells) == self.width for row in rows if row.values)
        extent = min(row.extent for row in self.later)
        above = rows[: max(rows.index(run[0]), 1)]
        names = [row.extent for row in above if not row.values and row.extent >= extent]
        self.has_header, self.has_wide_header = min(names, default=inf) <= self.width, bool(names)
        cells = [cell for row in self.later for cell in zip(row.cells, row.kinds, strict=True)]
        digits = [(sum(map(str.isdigit, text)), kind) for text, kind in cells]
        lost = sum(count for count, kind in digits if kind is CellKind.WORD)
        self.digits_kept = 1 - lost / (sum(count for count, _ in digits) or 1)


def find_delimiter(text: Iterable[str], options: ReadOptions, notes: list[str]) -> str:
    """Pick the delimiter under which the first lines look most like a table."""
    lines = _sample_lines(text, options.header)
    sample, missing = [line for _, line in lines], options.missing_marks
    if (mark := _obvious_delimiter(sample)) and mark != options.decimal:
        return mark
    splits = {mark: _Split(sample, mark, missing) for mark in CANDIDATES if mark in "".join(sample)}
    splits = {mark: split for mark, split in splits.items() if split.width > 1}
    if (spaced := splits.get(WHITESPACE)) and spaced.has_words:
        has_rival = any(each.has_values for each in splits.values() if each is not spaced)
        if not spaced.has_values or not (spaced.has_header or (spaced.is_even and not has_rival)):
            del splits[WHITESPACE]
    if not splits:
        return NO_DELIMITER
    most = max(split.rows for split in splits.values())
    best = max(splits, key=lambda mark: _rank(splits[mark], mark, most))
    split = splits[best]
    whole = [Record(number, [line.strip().strip('"')], missing) for number, line in lines]
    later = whole[len(whole) // 2 :]
    if best not in (",", WHITESPACE) or any(map(_is_several_numbers, whole)):
        # A title may hold a delimiter that the values below it do not.
        return (
            NO_DELIMITER
            if 2 * sum(row.values for row in later) > len(later) and not split.has_values
            else best
        )
    if 2 * sum(is_number(row.cells[0]) for row in later) > len(later):
        return _split_or_single(best, whole, split.width, options.decimal, notes)
    # "2024-01-15 10:30" and "12 kg" are one cell each, whatever the spaces in their name.
    kinds = {row.kinds[0] for row in later}
    names_each_value = split.has_header and not split.has_words
    is_single = CellKind.WORD not in kinds and (CellKind.TIME in kinds or not names_each_value)
    return NO_DELIMITER if is_single else best


def _obvious_delimiter(lines: list[str]) -> str | None:
    """The only one in a first line of names, if it splits every other line into as many fields."""
    marks = [mark for mark in CANDIDATES[:-1] if lines and mark in lines[0]]
    if len(marks) != 1 or f"{marks[0]} " in lines[0]:
        return None
    names, *rows = split_lines(lines, marks[0])
    is_even = len(names) > 1 and all(len(row) == len(names) for row in rows)
    check_table(len(names))
    return marks[0] if is_even and not Record(1, names).values else None


def _sample_lines(text: Iterable[str], header: int | None) -> list[tuple[int, str]]:
    lines = []
    for number, line in _abridged(
        islice(enumerate(text, start=1), max((header or 0) - 1, 0), None)
    ):
        if not line.isspace() and not COMMENT.match(line.lstrip()):
            lines.append((number, line))
            if is_enough(len(lines), len(line) // CELL_CHARACTERS):
                break
    return lines


def _abridged(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """The numbered lines, with a word in place of each long quoted cell, which may span many."""

    def short(cell: re.Match[str]) -> str:
        return '"text"' if len(cell[0]) > LONG_CELL_CHARACTERS else cell[0]

    for first in lines:
        held, is_open = [first], first[1].count('"') % 2 and not COMMENT.match(first[1])
        while is_open and (following := next(lines, None)):
            held.append(following)
            is_open = not following[1].count('"') % 2
        whole = "".join(line for _, line in held)
        cut = _QUOTED.sub(short, whole) if len(whole) > LONG_CELL_CHARACTERS else whole
        if cut == whole:
            yield from held
        else:
            yield first[0], cut


def _rank(split: _Split, mark: str, most_rows: int) -> tuple[float, ...]:
    """Prefer values, even widths, a header that fits, and then digits that end up in values."""
    is_table = split.is_even and split.rows > AGREEMENT * most_rows
    # Whitespace splits at tabs too, but also inside cells, so a table of tabs wins.
    is_tabbed = is_table and mark == "\t"
    return is_table, is_tabbed, split.has_header, split.digits_kept, split.has_wide_header


def _is_several_numbers(line: Record) -> bool:
    """Whether the line is numerals that cannot be one number, such as "1,2.5" or "3,-4"."""
    return bool(_NUMERALS_ONLY.fullmatch(line.cells[0])) and not is_number(line.cells[0])


def _split_or_single(
    mark: str, whole: list[Record], width: int, decimal: str | None, notes: list[str]
) -> str:
    """Decide whether lines like "3,6" or "1 234" are one number or two."""
    first = next(at for at, row in enumerate(whole) if is_number(row.cells[0]))
    numerals = [row.cells[0] for row in whole[first:] if is_number(row.cells[0])]
    name = whole[first - 1].cells[0] if first else None
    some_unsplit = any(mark not in numeral for numeral in numerals)
    delimiter = Remedy("delimiter", "space" if mark == WHITESPACE else mark)
    if decimal == "," == mark:
        return NO_DELIMITER
    if numerals[0] == ",0":  # pandas' header for a Series without a name.
        return mark
    if name is not None and mark in name:
        # "Weight, kg" above "3,6" and "4" is one name, while "x,y" is two.
        is_one_name = some_unsplit and (mark == WHITESPACE or ", " in name)
        if not is_one_name:
            return mark
    elif decimal is not None:
        fits = all(parse_number(numeral, decimal) is not None for numeral in numerals)
        return NO_DELIMITER if fits else mark
    zero_padded = any(re.search(rf"{mark}0\d", numeral) for numeral in numerals)
    if name is None and not some_unsplit and not zero_padded:
        one = "." if any(parse_number(numeral, ",") is None for numeral in numerals) else ","
        line = f"line {whole[first].number} ({quote(numerals[0])})"
        doubt = f"{line} could be one number or {width} columns; pass "
        raise ValueError(Note(doubt, Remedy("decimal", one), " for one, or ", delimiter))
    if not some_unsplit and not zero_padded:
        took = f"Lines like {quote(numerals[0])} were read as one number, as there is one column"
        notes.append(Note(f"{took} name; to split them, pass ", delimiter, "."))
    return NO_DELIMITER
