"""What a review says besides its table of columns, in the same words wherever it is shown."""

from typing import NamedTuple

from knuth_widget._review.summaries import SkippedColumn, TableReview
from knuth_widget._wording import listing, printable, quote


class Remark(NamedTuple):
    status: str
    # Empty where there is nothing to accept or to fail on.
    code: str
    message: str
    # The skipped column that it is about, if that has spoilt rows to show.
    position: int | None = None


def about_rows(review: TableReview) -> list[Remark]:
    return [Remark(review.status(each), each.code, each.message) for each in review.observations]


def about_skipped(review: TableReview, name_form: str = "{}") -> list[Remark]:
    """One for all the columns that were skipped for the same reason, the suspect ones first."""
    groups: dict[Remark, list[str]] = {}
    for column in sorted(review.skipped, key=lambda each: not each.suspects):
        groups.setdefault(_remark(column), []).append(name_form.format(column.name))
    remarks = []
    for (status, code, reason, position), names in groups.items():
        if len(names) > 1 and reason.startswith("It "):
            reason = f"Each {reason.removeprefix('It ')}"
        # A reviewer needs the name of every column with a fault, and not of every one of text.
        named = ", ".join(names) if code else listing(names)
        remarks.append(Remark(status, code, f"{named}: {reason}", position))
    return remarks


def about_no_column(review: TableReview) -> str:
    """The error for a file that gave nothing to review."""
    opened = review.opened
    lead = f"No column to review in {printable(opened.title)}."
    cause = opened.why_no_column or (cannot_bin(review.skipped[0]) if review.skipped else "")
    return f"{lead} {cause}".rstrip()


def cannot_bin(column: SkippedColumn) -> str:
    return f"Column {quote(column.name)} cannot be binned. {column.reason}"


def _remark(column: SkippedColumn) -> Remark:
    for seen in column.observations:
        position = column.position if column.spoilt else None
        return Remark(column.status(seen), seen.code, column.reason, position)
    return Remark("info", "", column.reason)
