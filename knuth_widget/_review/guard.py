"""A review as a pipeline's guard: the findings that are accepted, and those that fail it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from knuth_widget._diagnosis.checks import DECLARED
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.tables import Table
from knuth_widget._review.summaries import UNREADABLE, Reviewed, TableReview
from knuth_widget._wording import quote

CODES = (*DECLARED, "duplicates", UNREADABLE)
# The one finding that is about the table, and so is named without a column.
OF_TABLE = "duplicates"
SUSPECT = "suspect"

# The accepted codes of each column's position, and under None those of the table.
Accepted = dict[int | None, frozenset[str]]


def checked_code(code: Any, *more: str) -> str:
    if not isinstance(code, str) or code not in (*more, *CODES):
        choices = ", ".join([*more, *sorted(CODES)])
        raise ValueError(f"No finding has the code {quote(code)}. Choose from {choices}.")
    return code


def spelt(table: Table, name: Any) -> Any:
    """A column's own name, given that or its text, as "3" for 3."""
    if not isinstance(name, str) or any(str(each) == name == each for each in table.names):
        return name
    return next((each for each in table.names if str(each) == name), name)


def read_ignore(ignore: Any, table: Table) -> Accepted:
    """A finding that is named need not occur, or mending the data would break the pipeline."""
    accepted: Accepted = {}
    for item in _items(ignore):
        if item == OF_TABLE:
            accepted[None] = frozenset([OF_TABLE])
            continue
        # No code has a colon, so a name may.
        pair = item.rsplit(":", 1) if isinstance(item, str) else item
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise ValueError(
                f"Cannot ignore {quote(item)}. Write COLUMN:CODE, as in 'age:heaped', "
                f"or {OF_TABLE!r} for duplicated rows."
            )
        positions, code = table.matches(spelt(table, pair[0])), checked_code(pair[1])
        if code == OF_TABLE:
            raise ValueError(f"Duplicated rows belong to no column. Ignore {OF_TABLE!r} alone.")
        for position in positions:
            accepted[position] = accepted.get(position, frozenset()) | {code}
    return accepted


def _items(ignore: Any) -> Iterator[Any]:
    if isinstance(ignore, Mapping):
        for name, codes in ignore.items():
            yield from ((name, code) for code in _items(codes))
    elif isinstance(ignore, Iterable) and not isinstance(ignore, str | bytes):
        yield from ignore
    elif ignore is not None:
        yield ignore


def accept(review: TableReview, accepted: Accepted) -> TableReview:
    none: frozenset[str] = frozenset()
    columns = (replace(each, accepted=accepted.get(each.position, none)) for each in review.columns)
    skipped = (replace(each, accepted=accepted.get(each.position, none)) for each in review.skipped)
    return replace(
        review,
        columns=tuple(sorted(columns, key=lambda each: each.rank)),
        skipped=tuple(skipped),
        accepted=accepted.get(None, none),
    )


class Guard:
    """Which findings fail a run. An accepted one never does."""

    def __init__(self, fail_on: Iterable[str] = (), *, strict: bool = False) -> None:
        """Each of `fail_on` is "suspect" or a code, or several with commas between."""
        words = (word.strip() for each in fail_on for word in each.split(","))
        self._words = {checked_code(word, SUSPECT) for word in words}
        self._strict = strict

    def stops_at(self, part: Reviewed, seen: Observation) -> bool:
        return seen.code not in part.accepted and (
            seen.code in self._words
            or (seen.suspect and SUSPECT in self._words)
            or (seen.severity == "warning" and self._strict)
        )

    def failures(self, review: TableReview) -> list[str]:
        """Each is written as `--ignore` takes it."""
        parts = [("", review), *((f"{each.name}:", each) for each in review.every_column)]
        return [
            prefix + seen.code
            for prefix, part in parts
            for seen in part.observations
            if self.stops_at(part, seen)
        ]
