"""A column that has gone, has come, holds another sort of thing, or has changed places."""

from collections.abc import Iterator
from itertools import combinations

from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars, Picture
from knuth_widget._diagnosis.profile.reference import PastColumn
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.lineage import holds, lineages, namesakes
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData, positions_of
from knuth_widget._wording import quote

SCHEMA = Check("schema", "reference", WRONG + 1)
# Swapped columns are each at least this far from their own past, from 0 to 1,
SWAPPED_FAR = 0.3
# and this many times nearer to the other's.
SWAPPED_NEARER_BY = 3
# A column that has come is taken for one that has gone if it is no further from it than this.
RENAMED_NEAR = 0.15
# Only the columns that have moved most are tried in pairs.
MOST_TRIED_COLUMNS = 30


@table_check(SCHEMA, needs_rows=False)
def check_columns(table: TableData) -> Iterator[Observation | NotChecked]:
    last = {each.name: each for each in table.references[-1].columns}
    come = [column for column, past in table.once(namesakes) if not past]
    for i, name in enumerate(table.gone, len(table.columns)):
        heirs = [each for each in come if _apart(each, last[name]) <= RENAMED_NEAR]
        hint = f" The new column {quote(heirs[0].name)} has values like its own." if heirs else ""
        picture = Bars(["reference", "now"], [last[name].n or 1, 0], [False, True])
        yield _seen(f"This column has gone.{hint}", (i,), picture if last[name].n else None)
    for column in come:
        yield Observation("schema", "info", "This column is new.", columns=(column.position,))
    alike = {each.now.position for each in table.once(lineages)}
    for column, past in table.once(namesakes):
        filled = [each for each in past if each.holds != ("nothing",)]
        now = holds(column)
        if past and not filled and now != "nothing":
            codes = ("schema", "rescaled", "new_labels", "lost_labels", "shifted")
            reason = "the reference had no values there"
            yield NotChecked(reason, (column.position,), is_expected=True, codes=codes)
        if not filled or now == "nothing" or _are_same_codes(column, filled[-1]):
            continue
        if column.position not in alike:
            then = " or ".join(filled[-1].holds).replace("other", "something else")
            now_text = "something else" if now == "other" else now
            yield _seen(
                f"It holds {now_text}, where the reference held {then}.", (column.position,)
            )
        elif column.unread is not None and not column.unread.n and not _was_text(table, column):
            yield _seen(
                f"Its {now} are stored as text, as they were not before.", (column.position,)
            )


@table_check(SCHEMA, needs_rows=False)
def check_swaps(table: TableData) -> Iterator[Observation]:
    known = table.once(lineages)
    moved = [(_apart(each.now, each.past[-1]), each) for each in known if not each.moves_on]
    moved = sorted((each for each in moved if SWAPPED_FAR <= each[0] <= 1), key=lambda m: -m[0])
    taken: set[int] = set()
    for (far, one), (other_far, other) in combinations(moved[:MOST_TRIED_COLUMNS], 2):
        crossed = _apart(one.now, other.past[-1]), _apart(other.now, one.past[-1])
        pair = tuple(sorted((*one.here, *other.here)))
        if SWAPPED_NEARER_BY * max(crossed) <= min(far, other_far) and taken.isdisjoint(pair):
            taken.update(pair)
            first = one if one.now.position == pair[0] else other
            message = "These two have changed places: each holds the values that the other had."
            yield _seen(message, pair, measures.outlined(first.now, first.pooled))


@table_check(SCHEMA, needs_rows=False)
def check_what_is_told(table: TableData) -> Iterator[NotChecked]:
    """The columns of which only a report of an early release tells."""
    untold = [
        each.now for each in table.once(lineages) if not each.pooled and not each.past[-1].distinct
    ]
    for what, columns, codes in (
        ("histograms", [each for each in untold if each.is_binned], ("schema", "rescaled")),
        ("labels", [each for each in untold if each.labels], ("new_labels", "lost_labels")),
    ):
        reason = f"the reference is a report of an earlier release, which holds no {what}"
        if columns:
            yield NotChecked(
                reason, positions_of(columns), is_expected=True, codes=(*codes, "shifted")
            )


def _seen(message: str, columns: tuple[int, ...], picture: Picture | None = None) -> Observation:
    return Observation("schema", "warning", message, columns=columns, picture=picture, is_news=True)


def _are_same_codes(now: ColumnData, past: PastColumn) -> bool:
    """Codes are read as text on the days when one starts with a zero, which must not be lost."""
    if now.labels is not None:
        return "numbers" in past.holds and now.labels.digits > 0
    return holds(now) == "numbers" and 0 < past.digits <= len(f"{now.ends[0]:.0f}")


def _was_text(table: TableData, column: ColumnData) -> bool:
    past = (each for reference in table.references for each in reference.findings)
    return table.is_file or any(
        o.code == "unreadable" and str(column.name) in o.columns for o in past
    )


def _apart(now: ColumnData, past: PastColumn) -> float:
    """From 0 to 1, or 2 if they cannot be compared."""
    if holds(now) not in past.holds:
        return 2
    if now.distribution is not None and past.distribution is not None:
        return measures.gap(now.distribution, past.distribution)
    if now.labels is None or not past.labels:
        return 2
    return measures.labels_moved(now.labels.shares(), past.shares)
