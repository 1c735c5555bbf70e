"""Find the column names, and the row on which the data start."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_high

from knuth_widget._files.messages import as_option
from knuth_widget._files.missing import MISSING
from knuth_widget._files.numerals import is_number
from knuth_widget._files.records import Look, Record, describe
from knuth_widget._files.units import is_unit

_YEAR = re.compile(r"(?:19|20)\d\d")


@dataclass(frozen=True)
class Outline:
    """Where the table is among the rows of a file."""

    header: Record | None
    #: The number of the first row of data.
    start: int
    #: The columns that hold numbers or dates.
    value_columns: frozenset[int]
    #: How many cells a usual row of data has filled.
    breadth: int


def find_outline(sample: list[Record], header: int | None, place: str, notes: list[str]) -> Outline:
    """Lay out a table from its first rows, given the ``header`` option."""
    rows = [row for row in sample if row.filled]
    content = [row for row in rows if not row.is_comment and row.number > (header or 0)] or rows
    if not content:
        raise ValueError("the file has no data rows")
    # Titles are at the top, so the later rows show what data look like.
    later = content[len(content) // 2 :]
    columns = _value_columns(later)
    breadth = median_high(len(row.filled) for row in later)

    if header is None:
        names = _find_header(rows, columns, breadth)
    elif header == 0:
        names = None
    else:
        extent = max(row.extent for row in later)
        names = next((_uncommented(row, extent) for row in rows if row.number == header), None)
        if names is None:
            raise ValueError(
                f"{place} {header} is empty or past the end, so it has no column names; "
                f"pass another {place} as {as_option('header', 'N')}, or 0 for none"
            )

    if names:
        below = [row for row in rows if row.number > names.number and not row.is_comment]
    elif header == 0:
        below = content
    else:
        first = next((row for row in content if _could_be_data(row, columns, breadth)), content[0])
        below = content[content.index(first) :]
    if not below:
        raise ValueError(
            f"the file has no data rows below {describe([names or rows[-1]], place)}; "
            f"if that is data, pass {as_option('header', 0)}"
        )

    remedy = f"to name the columns from another {place}, pass {as_option('header', 'N')}"
    above = [row for row in rows if row.number < (names or below[0]).number]
    if header is None and above:
        notes.append(f"Skipped {describe(above, place)} above the table; {remedy}.")
    # pandas names a lone column "0", which only the reader can tell from a first value of zero.
    may_be_name = below[0].cells == ["0"] and not any(row.cells[0].isdigit() for row in below[1:])
    if header is None and names is None and (breadth > 1 or (may_be_name and len(below) > 1)):
        notes.append(f"No header was found, so {describe(below[:1], place)} is data; {remedy}.")
    if header is None and names and names.count(Look.VALUE, columns):
        notes.append(
            f"Took {describe([names], place)} as the column names; "
            f"if it is data, pass {as_option('header', 0)}."
        )
    if names and len(below) > 1 and _is_units_row(below[0], columns):
        notes.append(f"Skipped {describe(below[:1], place)}, which holds units or a rule.")
        below = below[1:]
    return Outline(names, below[0].number, columns, breadth)


def _value_columns(rows: list[Record]) -> frozenset[int]:
    counts = Counter(cell for row in rows for cell in enumerate(row.looks))
    return frozenset(
        at
        for at, kind in counts
        if kind is Look.VALUE and counts[at, kind] >= counts[at, Look.WORD]
    )


def _find_header(rows: list[Record], columns: frozenset[int], breadth: int) -> Record | None:
    content = [row for row in rows if not row.is_comment]
    if not columns:
        return next((row for row in content if len(row.filled) >= breadth), rows[0])
    content = _without_details(content, columns, breadth)
    end = next((at for at, row in enumerate(content) if _is_data(row, columns, breadth)), None)
    if end is None:
        end = len(content) // 2
    candidates = [row for row in content[:end] if _could_be_names(row, columns, breadth)]
    if candidates:
        return _best_names(candidates, content[end:], columns)
    if content and _is_numbered_header(content[end], content[end + 1 :]):
        return content[end]
    # numpy.savetxt and gnuplot put the names in the last comment above the data.
    comments = [row for row in rows if content and row.number < content[end].number]
    if comments and comments[-1].is_comment and not comments[-1].cells[0].startswith("`"):
        names = _uncommented(comments[-1], content[end].extent)
        if names.extent == content[end].extent and Look.VALUE not in names.looks:
            return names
    return None


def _without_details(rows: list[Record], columns: frozenset[int], breadth: int) -> list[Record]:
    """Drop "Samples,40" details, which look like data above a narrow table."""
    for at, row in enumerate(rows[:-1]):
        if len(row.filled) >= breadth and row.count(Look.WORD, columns) == len(columns):
            details = rows[:at]
            if details and row.number > details[-1].number + 1:
                labelled = all(detail.looks[0] is Look.WORD for detail in details)
                narrower = all(len(detail.filled) < breadth for detail in details)
                if labelled and (narrower or at <= len(rows) // 2):
                    return rows[at:]
            break
    return rows


def _could_be_data(row: Record, columns: frozenset[int], breadth: int) -> bool:
    is_label = row.filled[0].endswith((":", "="))
    is_narrow = len(row.cells) < breadth and (len(row.cells) == 1 or Look.WORD in row.looks)
    is_title = Look.WORD in row.looks and len(row.filled) == 1
    return not (is_label or is_narrow or is_title or row.count(Look.WORD, columns))


def _is_data(row: Record, columns: frozenset[int], breadth: int) -> bool:
    return (
        _could_be_data(row, columns, breadth)
        and row.count(Look.VALUE, columns) > 0
        and 2 * len(row.filled) > breadth
    )


def _could_be_names(row: Record, columns: frozenset[int], breadth: int) -> bool:
    is_title = breadth > 1 and row.extent == 1
    return not is_title and row.count(Look.WORD, columns) > 0


def _best_names(candidates: list[Record], data: list[Record], columns: frozenset[int]) -> Record:
    """Take the fullest row of words; of equals the lowest, since titles come first."""
    seen = {cell for row in data for cell in enumerate(row.cells)}
    others = [
        row
        for previous, row in pairwise(candidates)
        if not (_is_units_row(row, columns) and len(previous.filled) >= len(row.filled))
        # Names differ from one another, unlike the cells of "pending,pending".
        and len(set(row.filled)) == len(row.filled)
        # A word that comes back among the data, such as "refused", is not a name.
        and not any((at, row.cells[at]) in seen for at in columns if at < len(row.cells))
    ]
    return max(
        [candidates[0], *others],
        key=lambda row: (len(row.filled) + row.looks.count(Look.WORD), row.number),
    )


def _is_numbered_header(row: Record, below: list[Record]) -> bool:
    """Recognise years, dates or "10m,20m" above plain numbers, and pandas' default "0,1,2"."""
    at = [at for at, kind in enumerate(row.looks) if kind is Look.VALUE]
    labels = [row.cells[position] for position in at]
    under = [other.cells[position] for other in below for position in at if position < other.extent]
    if len(labels) <= 1 or not under:
        return False
    if not any(is_number(label) or label[0] in "<>" for label in labels):
        return all(is_number(cell) or cell in MISSING for cell in under)
    if all(map(_YEAR.fullmatch, labels)):
        years_under = sum(bool(_YEAR.fullmatch(cell)) for cell in under)
        return len(set(labels)) == len(labels) and 2 * years_under < len(under)
    counts_up = labels == [str(number) for number in range(len(labels))]
    return counts_up and (not row.cells[0] or not any(map(str.isdigit, under)))


def _is_units_row(row: Record, columns: frozenset[int]) -> bool:
    words = [row.cells[at] for at in columns if row.looks[at : at + 1] == [Look.WORD]]
    return bool(words) and all(map(is_unit, words)) and not row.count(Look.VALUE, columns)


def _uncommented(row: Record, extent: int) -> Record:
    if not row.is_comment:
        return row
    first = row.cells[0].lstrip("#/% ")
    if first:
        return Record(row.number, [first, *row.cells[1:]])
    # A lone "#" may be the name of a column of row numbers.
    return row if row.extent == extent else Record(row.number, row.cells[1:])
