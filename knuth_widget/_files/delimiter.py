"""Work out what separates the fields of a text file."""

import re
from itertools import islice
from statistics import median_high

from knuth_widget._files.dates import is_date
from knuth_widget._files.messages import as_option
from knuth_widget._files.numerals import is_number, parse_number
from knuth_widget._files.records import COMMENT, Look, Record, is_enough
from knuth_widget._files.splitting import NO_DELIMITER, WHITESPACE, records
from knuth_widget._wording import quote

# In order of preference: the later ones turn up more often inside cells.
CANDIDATES = ("\t", ";", "|", ",", WHITESPACE)
# Prose has spaces too, so they count as the delimiter only if nearly all rows agree in width.
WHITESPACE_AGREEMENT = 0.8
# The width of a line is unknown until it is split, so it is estimated from a usual cell.
CELL_CHARACTERS = 4


def find_delimiter(text: str, decimal: str | None, header: int | None, notes: list[str]) -> str:
    """Pick the delimiter under which the first lines look most like a table."""
    lines = _sample_lines(text, header)
    whole = [Record(number, [line.strip().strip('"')]) for number, line in lines]
    if not whole:
        return NO_DELIMITER
    tables = {mark: rows for mark in CANDIDATES if (rows := _split(lines, mark))}
    if WHITESPACE in tables and not _is_spaced_table(tables[WHITESPACE], len(tables) > 1):
        del tables[WHITESPACE]
    if not tables:
        return NO_DELIMITER
    best = max(tables, key=lambda mark: _rank(tables[mark]))
    if best not in (",", WHITESPACE):
        return best
    values = [row.cells[0] for row in _later(whole)]
    if 2 * sum(map(is_number, values)) > len(values) and _is_uniform(whole):
        return _split_or_single(best, whole, tables[best], decimal, notes)
    is_single = _is_uniform(whole) and all(row.looks[0] is not Look.WORD for row in _later(whole))
    # "2024-01-15 10:30" and "12 kg" are one cell each, whatever the spaces in their name.
    if is_single and (any(map(is_date, values)) or not _names_each_value(tables[best])):
        return NO_DELIMITER
    return best


def _sample_lines(text: str, header: int | None) -> list[tuple[int, str]]:
    lines = []
    numbered = enumerate((line[0] for line in re.finditer(r".*\n", text)), start=1)
    for number, line in islice(numbered, max((header or 0) - 1, 0), None):
        if line.strip() and not COMMENT.match(line.lstrip()):
            lines.append((number, line))
            if is_enough(len(lines), len(line) // CELL_CHARACTERS):
                break
    return lines


def _later(rows: list[Record]) -> list[Record]:
    return rows[len(rows) // 2 :]


def _width(rows: list[Record]) -> int:
    return median_high(len(row.cells) for row in _later(rows))


def _split(lines: list[tuple[int, str]], mark: str) -> list[Record]:
    """Split the sample, or give nothing if ``mark`` does not make it a table."""
    try:
        rows = [row for row in records("".join(line for _, line in lines), mark) if row.filled]
    except ValueError:
        return []
    if not rows:
        return []
    # Remarks below a short table must not outvote it.
    data = [row for row in rows if Look.VALUE in row.looks] or rows
    return rows[: rows.index(data[-1]) + 1] if _width(data) > 1 else []


def _has_header(rows: list[Record]) -> bool:
    """Whether a row of words, as wide as the data, comes before them."""
    later = _later(rows)
    extent = median_high(row.extent for row in later)
    widest = max(len(row.cells) for row in later)
    first = next(row for row in rows if row.extent >= extent)
    return len(first.cells) <= widest and Look.VALUE not in first.looks


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def _rank(rows: list[Record]) -> tuple[bool, float, bool]:
    """Prefer a header that fits, then digits that end up in values, then even widths."""
    cells = [cell for row in _later(rows) for cell in zip(row.cells, row.looks, strict=True)]
    digits = sum(_digits(text) for text, _ in cells)
    in_values = sum(_digits(text) for text, kind in cells if kind is Look.VALUE)
    is_even = len({len(row.cells) for row in _later(rows)}) == 1
    return _has_header(rows), in_values / (digits or 1), is_even


def _names_each_value(rows: list[Record]) -> bool:
    return _has_header(rows) and not any(Look.WORD in row.looks for row in _later(rows))


def _is_spaced_table(rows: list[Record], has_rival: bool) -> bool:
    later = _later(rows)
    width = _width(rows)
    looks = {kind for row in later for kind in row.looks}
    if Look.WORD not in looks:
        return True
    is_even = sum(len(row.cells) == width for row in later) >= WHITESPACE_AGREEMENT * len(later)
    if _has_header(rows):
        return Look.VALUE in looks
    return is_even and Look.VALUE in looks and not has_rival


def _is_uniform(whole: list[Record]) -> bool:
    """Whether no line is several numbers, as "1,2.5" or "3,-4" are."""
    return not any(
        re.fullmatch(r"[-+\d.eE]+(?:[, ]+[-+\d.eE]*)+", row.cells[0])
        and not is_number(row.cells[0])
        for row in whole
    )


def _split_or_single(
    mark: str, whole: list[Record], rows: list[Record], decimal: str | None, notes: list[str]
) -> str:
    """Decide whether lines like "3,6" or "1 234" are one number or two."""
    first = next(at for at, row in enumerate(whole) if is_number(row.cells[0]))
    numerals = [row.cells[0] for row in whole[first:] if is_number(row.cells[0])]
    name = whole[first - 1].cells[0] if first else None
    some_unsplit = any(mark not in numeral for numeral in numerals)
    delimiter = as_option("delimiter", "space" if mark == WHITESPACE else mark)
    if decimal == "," == mark:
        return NO_DELIMITER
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
        raise ValueError(
            f"line {whole[first].number} ({quote(numerals[0])}) could be one number or "
            f"{_width(rows)} columns; pass {as_option('decimal', one)} for one, or {delimiter}"
        )
    if not some_unsplit and not zero_padded:
        notes.append(
            f"Lines like {quote(numerals[0])} were read as one number, as there is one column "
            f"name; to split them, pass {delimiter}."
        )
    return NO_DELIMITER
