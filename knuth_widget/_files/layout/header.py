"""Find the column names, which are the first full row above the data."""

import re
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from math import inf

import pandas as pd

from knuth_widget._files.layout.cells import VALUES, CellKind, Record, Shape, describe
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.values.numerals import parse_number
from knuth_widget._files.values.time_fields import YEAR
from knuth_widget._files.values.units import NO_UNIT, is_unit

# Groups of columns within groups are seldom nested deeper than this many rows.
MOST_NAME_ROWS = 4
# Numbers that name columns have steps whose SD is under this share of their mean, given rounding.
EVEN_STEPS = 0.05
# Fewer cells than these have even steps, or are in order, by chance too often.
FEWEST_EVEN, FEWEST_SORTED = 4, 5
# It takes this many rows to show what a row of numbers is like.
FEWEST_MODEL_ROWS = 5
# The first cell of the line on which a Campbell Scientific logger describes itself.
LOGGER_FORMAT = "TOA5"
_COMMENT_SIGN = re.compile(r"^(?:(?:#+|//|%+)(?:\s+(?!of )|$)|#+(?=[^\W\d]))")
# A sentence has this many more words without a capital than the labels below it.
PROSE_WORDS = 3
_REMARK = re.compile(r"[(\[].*[)\]]|(?:\*|\w+: ).*", re.DOTALL)
_ANY_HEADER = (Remedy("header"), ", or ", Remedy("header", 0), " for none")


@dataclass(frozen=True)
class Outline:
    """Where a table starts among the rows of a file, and what its rows look like."""

    names: list[str] | None
    #: The rows that name or describe the columns, as the file has them.
    headings: list[Record]
    #: The number of the first row of data.
    start: int
    shape: Shape
    #: The numbers of the rows above the header that look like data.
    strays: list[int]


def find_outline(
    sample: list[Record], header: int | None, place: str, notes: list[str], *, spaced: bool = False
) -> Outline:
    """Outline a table from its first rows. `spaced` is for cells that only spaces separate."""
    rows = [row for row in sample if row.filled]
    content = [row for row in rows if not row.is_comment and row.number > (header or 0)] or rows
    if not content:
        raise ValueError("the file has no data rows")
    shape = Shape(content, prefer_first=header is not None)
    if header is None:
        stack, data = _split_at_data(rows, shape)
        chosen = _choose_names(stack, data, shape, spaced)
    else:
        stack, chosen = rows, [_as_names(row, shape) for row in rows if row.number == header]
        if header and not chosen:
            cause = f"{place} {header} is empty or past the end, so it has no column names"
            raise ValueError(Note(f"{cause}; pass another {place} as ", *_ANY_HEADER))
    if chosen:
        below = [
            row for row in rows if row.number > chosen[-1].number and not shape.is_comment(row)
        ]
    else:
        loose = (row for row in stack if header == 0 or shape.could_be_data(row))
        first = next(loose, rows[len(stack) % len(rows)])
        below = [row for row in content if row.number >= first.number]
    if not below:
        cause = f"the file has no data rows below {describe(chosen or rows[-1:], place)}"
        raise ValueError(Note(f"{cause}; if that is data, pass ", Remedy("header", 0)))
    top = (chosen or below)[0].number
    if header is None:
        _explain([row for row in rows if row.number < top], chosen, below, shape, place, notes)
    start = 0
    while (
        chosen
        and start + 1 < len(below)
        and _describes_columns(below[start], shape, is_further=start > 0)
    ):
        start += 1
    if start:
        notes.append(f"Skipped {describe(below[:start], place)}, as units, descriptions or a rule.")
    headings = [row for row in rows if top <= row.number < below[start].number]
    strays = [row.number for row in rows if row.number < top and shape.is_data(row)]
    return Outline(
        _joined(chosen) if chosen else None, headings, below[start].number, shape, strays
    )


def _split_at_data(rows: list[Record], shape: Shape) -> tuple[list[Record], list[Record]]:
    """For the table that holds the longest run: the rows above its data, and the rest."""
    anchor = next(filter(shape.is_data, shape.run), shape.run[len(shape.run) // 2])
    top, first = 0, None
    for at, row in enumerate(rows[: rows.index(anchor) + 1]):
        if row is anchor or shape.is_data(row):
            first = at if first is None else first
        elif first is not None and shape.is_heading(row) and not shape.recurs(row):
            # A heading starts a new table if a gap precedes it, or the rows above had no heading.
            earlier, last = rows[top:first], rows[at - 1]
            is_apart = row.number - last.number > shape.spacing or len(last.filled) == 1
            is_first = not any(map(shape.clashes, earlier)) and last.kinds[0] is CellKind.WORD
            if (is_apart or is_first) and all(row.cells != other.cells for other in earlier):
                top, first = at, None
    return rows[top:first], rows[first:]


def _choose_names(
    stack: list[Record], data: list[Record], shape: Shape, spaced: bool
) -> list[Record]:
    """The row of names, or several rows that name the columns together, or none."""
    if not shape.columns:
        full = (row for row in stack if len(row.filled) >= shape.breadth and not row.is_comment)
        return [next(full, (stack or data)[0])]
    extents = {row.extent for row in data if row.values}
    widths = {len(row.cells) for row in data if row.values}
    ranked, is_lesser = [], False
    for raw, previous in zip(stack, [None, *stack], strict=False):
        row = _as_names(raw, shape)
        is_comment = raw.is_comment and (spaced or len(raw.cells[0]) > 1 or row is not raw)
        fits = bool({row.extent, row.extent + 1} & extents) or row.extent in widths
        fits = fits or not (spaced or is_comment)
        is_prose = is_comment and (row.values or row.extent not in extents | widths)
        is_title = row.extent <= 1 < shape.breadth and not (spaced and shape.breadth == 2)
        is_title = is_title or row.cells[:1] == [LOGGER_FORMAT]
        is_below_units, is_lesser = is_lesser, False
        if fits and shape.clashes(row) and not is_title and not is_prose:
            is_second = previous is not None and len(previous.filled) >= len(row.filled)
            is_data = is_second and (shape.recurs(row) or row.values > 0)
            is_distinct = len(set(row.filled)) == len(row.filled) and NO_UNIT.isdisjoint(row.cells)
            is_lesser = is_data or (is_second and _is_units(row, shape))
            is_lesser = is_lesser or (is_below_units and not (is_distinct and all(row.cells)))
            is_label = any(cell.endswith((":", "=")) for cell in row.cells[:2])
            # Rows are compared by these in turn, and True is better.
            rank = (_is_full(row.cells, shape), not is_label, not is_comment, not is_lesser)
            ranked.append(((*rank, row.extent in extents, is_distinct or not is_second), row))
    best = max((rank for rank, _ in ranked), default=(False,))
    is_sure = all(best[:3])
    if not is_sure and _is_numbered_header(data[0], data[1:]):
        return data[:1]
    if not is_sure and stack and not stack[-1].cells[0] and _is_numbered_header(stack[-1], data):
        return stack[-1:]
    rows = [row for rank, row in ranked if rank == best]
    # Of adjacent rows that rank alike, the first has the names and the rest describe them. In a
    # narrow or spaced table a title can rank as high by chance, so there the last row is taken.
    is_wide = not spaced and shape.breadth > 2 and is_sure
    while is_wide and rows[1:] and rows[-1].number - rows[-2].number <= shape.spacing:
        rows.pop()
    return _with_groups([row for _, row in ranked], rows[-1], shape) if rows else []


def _with_groups(rows: list[Record], best: Record, shape: Shape) -> list[Record]:
    """The fewest adjacent rows, `best` among them, that give each column a name of its own."""
    for count in range(1, MOST_NAME_ROWS + 1):
        at = rows.index(best)
        for start in range(max(at + 1 - count, 0), min(at, len(rows) - count) + 1):
            run = rows[start : start + count]
            is_grouped = all(
                lower.number - upper.number <= shape.spacing
                and upper.filled[1:]
                and not _is_complete(upper.cells, shape)
                and not _is_units(lower, shape)
                for upper, lower in pairwise(run)
            )
            if is_grouped and _is_complete(_joined(run), shape):
                return run
    return [best]


def _is_full(names: list[str], shape: Shape) -> bool:
    """Whether each column of values has a name. The first may be an index, or have no field."""
    names = [""] * (len(names) + 1 == shape.extent and 0 not in shape.columns) + names
    return all(at < len(names) and names[at] for at in shape.columns if at)


def _is_complete(names: list[str], shape: Shape) -> bool:
    filled = list(filter(None, names))
    return _is_full(names, shape) and len(set(filled)) == len(filled)


def _joined(rows: list[Record]) -> list[str]:
    """Put the name of a group of columns, which is written once, before each of their names."""
    names, groups = [], list[str]()
    for cells in zip_longest(*(row.cells for row in rows), fillvalue=""):
        # A column stays in the groups of the one before it, down to the first row that names it.
        level = next((at for at, cell in enumerate(cells[:-1]) if cell), len(cells) - 1)
        groups = [*groups[:level], *[""] * (level - len(groups)), *cells[level:]]
        names.append(" ".join(filter(None, groups)))
    return names


def _is_numbered_header(row: Record, below: list[Record]) -> bool:
    """Recognise names that look like data: years, months, wavelengths, and pandas' "0,1,2"."""
    places = [at for at, kind in enumerate(row.kinds) if kind in VALUES]
    labels = [row.cells[at] for at in places]
    rows = [
        [other.cells[at] for at in places]
        for other in below
        if other.extent > max(places, default=inf)
    ]
    under = [cell for cells in rows for cell in cells]
    if len(set(labels)) < len(labels) or not under:
        return False
    is_named = _names_words(row, below)
    if not row.cells[0] and all(other.cells[0] for other in below):  # An unnamed index.
        return len(labels) > 1 or labels == ["0"] or bool(YEAR.fullmatch(labels[0]))
    are_years = all(map(YEAR.fullmatch, labels)) and (len(labels) > 1 or is_named)
    if are_years and 2 * sum(bool(YEAR.fullmatch(cell)) for cell in under) < len(under):
        return True
    counts_up = labels == [str(number) for number in range(len(labels))]
    is_labelled = row.kinds[0] is CellKind.WORD and all(map(str.isdigit, labels))
    is_whole = (counts_up or is_labelled) if labels[1:] else counts_up and is_named
    if is_whole and not any(map(str.isdigit, under)):
        return True
    return (is_named or CellKind.WORD not in row.kinds) and _is_scale(labels, rows, is_named)


def _names_words(row: Record, below: list[Record]) -> bool:
    """Whether the row has words, and none of them comes again in its column."""
    words = {(at, row.cells[at]) for at, kind in enumerate(row.kinds) if kind is CellKind.WORD}
    return bool(words) and all(words.isdisjoint(enumerate(other.cells)) for other in below)


def _is_scale(labels: list[str], rows: list[list[str]], is_named: bool) -> bool:
    """Whether numbers are in order, and in some way unlike the rows below. A word beside them
    that `is_named` makes a header likelier, so then less evidence will do."""
    table = [[parse_number(x.replace(",", "."), ".") for x in cells] for cells in [labels, *rows]]
    if None in table[0] or len(labels) < 2 or len(rows) < FEWEST_MODEL_ROWS:
        return False
    values = pd.DataFrame(table, dtype=float).clip(-1e150, 1e150)
    steps = values.diff(axis=1).iloc[:, 1:]
    is_sorted = (steps > 0).all(axis=1) | (steps < 0).all(axis=1)
    is_even = steps.std(axis=1) < EVEN_STEPS * steps.mean(axis=1).abs()
    low, high, top = values[1:].min(), values[1:].max(), values.iloc[0]
    # In a table that is sorted by a column, the first row of data lies just outside the rest.
    is_ranked = any(
        x.is_monotonic_increasing or x.is_monotonic_decreasing for _, x in values.items()
    )
    margin = 0 if is_named and not is_ranked else high - low
    is_outside = ((top < low - margin) | (top > high + margin)) & (high > low)
    return bool(is_sorted[0]) and any(
        [
            is_outside.mean() > 0.5,
            len(labels) + is_named >= FEWEST_EVEN and is_even[0] and is_even.mean() < 0.5,
            len(labels) >= FEWEST_SORTED and is_named and is_sorted[1:].mean() < 1 / len(labels),
        ]
    )


def _is_units(row: Record, shape: Shape) -> bool:
    clashes = shape.clashes(row)
    return 2 * sum(map(is_unit, clashes)) > len(clashes) and not shape.agreements(row)


def _describes_columns(row: Record, shape: Shape, *, is_further: bool) -> bool:
    """Whether a row below the names is no data. Below a row of units, any row of words will do."""
    row = _as_names(row, shape)
    clashes = shape.clashes(row)
    is_wordy = len(clashes) > 1 and shape.is_heading(row)
    is_wordy = is_wordy or (is_further and bool(clashes) and not shape.agreements(row))
    has_no_units = shape.breadth > 1 and set(row.filled) <= NO_UNIT
    is_known = (is_wordy and not shape.recurs(row)) or has_no_units or _is_units(row, shape)
    return is_known or (shape.breadth > 1 and not row.values and _is_aside(row, shape))


def _is_aside(row: Record, shape: Shape) -> bool:
    """Whether a row without values is a remark, or a survey's second row of names."""
    if len(row.filled) == 1 and not shape.recurs(row):
        text, at = row.filled[0], row.extent - 1
        usual = max(_plain_words("".join(other.cells[at : at + 1])) for other in shape.run)
        is_prose = _plain_words(text) + text.endswith(".") >= usual + PROSE_WORDS
        if is_prose or _REMARK.fullmatch(text) or (" " in text and shape.clashes(row)):
            return True
    # A survey leaves this row empty above the respondent's number, and says what the rest hold.
    lacks_id = not row.cells[0] and all(other.cells[0] for other in shape.run[1:])
    is_repeated = len(set(row.filled)) < len(row.filled) and not shape.recurs(row)
    is_varied = bool(shape.clashes(row)) and len(row.filled) > 1
    return lacks_id and (is_varied or is_repeated or "Response" in row.cells)


def _plain_words(text: str) -> int:
    return sum(word.islower() for word in text.split())


def _as_names(row: Record, shape: Shape) -> Record:
    """Take off a comment sign and single quotes, and keep "(s)" with the name before it."""
    cells = [re.sub(r"^'(.+)'$", r"\1", cell) for cell in row.cells]
    first = cells[0] if row.kinds[0] is CellKind.MISSING else _COMMENT_SIGN.sub("", cells[0])
    # A lone "#" may be the name of a column of row numbers.
    is_name = len(row.cells) == len(shape.run[-1].cells) or row.extent == shape.extent
    cells[:1] = [first] if first or not cells[0] else cells[:1] * is_name
    if len(cells) > len(shape.run[-1].cells):
        cells = re.sub(r"\0(?=[(\[])", " ", "\0".join(cells)).split("\0")
    return row if cells == row.cells else Record(row.number, cells)


def _explain(
    above: list[Record],
    chosen: list[Record],
    below: list[Record],
    shape: Shape,
    place: str,
    notes: list[str],
) -> None:
    remedy = Note(f"to name the columns from another {place}, pass ", Remedy("header"))
    if above:
        tables = (
            a for a, b in pairwise(above) if b.values > 0 == a.values and a.extent == b.extent
        )
        other = next((row.number for row in tables if not row.is_comment), None)
        advice = Note("for a table among them, pass ", Remedy("header", other)) if other else remedy
        notes.append(Note(f"Skipped {describe(above, place)} above the table; ", advice, "."))
    # pandas names a lone column "0", which only the reader can tell from a first value of zero.
    may_be_name = below[0].cells == ["0"] and not any(row.cells[0].isdigit() for row in below[1:])
    if not chosen and (shape.breadth > 1 or (may_be_name and len(below) > 1)):
        notes.append(
            Note(f"No header was found, so {describe(below[:1], place)} is data; ", remedy, ".")
        )
    if len(chosen) > 1 or any(
        row.kinds[at] in VALUES for row in chosen for at in range(row.extent) if at in shape.columns
    ):
        took = f"Took {describe(chosen, place)} as the column names"
        notes.append(Note(f"{took}; if that is wrong, pass ", *_ANY_HEADER, "."))
