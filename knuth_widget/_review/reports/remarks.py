"""What a review says besides its findings, in the same words wherever it is shown."""

from collections.abc import Sequence

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_checks import NotChecked
from knuth_widget._files import Note
from knuth_widget._review.column_review import VALUE_CODES, ColumnReview
from knuth_widget._review.result import TableReview
from knuth_widget._wording import listing, percent, plural, printable


def size(review: TableReview) -> str:
    """The part of the heading that accepting a finding does not change."""
    references = review.table.references
    against = references[0].title if len(references) == 1 else f"{len(references)} references"
    parts = [plural(review.table.rows, "row"), plural(len(review.columns), "column")]
    parts += [f"against {against}"] * bool(references)
    known = sum(each.is_known for each in review.observations)
    return " · ".join(parts + [plural(known, "known finding")] * bool(known))


def heading(review: TableReview) -> str:
    things = sum(any(review.status(seen) == "suspect" for seen in each) for each in review.things)
    accepted = sum(review.status(each) == "accepted" for each in review.observations)
    parts = [
        size(review),
        f"{plural(things, 'thing')} to look at" if things else "nothing suspect",
        f"{plural(accepted, 'finding')} accepted" if accepted else "",
        "not fully checked" if review.shown_omissions else "",
    ]
    return " · ".join(filter(None, parts))


def subject(review: TableReview, seen: Observation) -> str:
    return ", ".join(map(str, review.names_of(seen.columns))) or "whole table"


def notes(review: TableReview) -> list[Observation]:
    """Findings that are not suspect, and that a reader of the whole table should still see."""
    return [
        each
        for each in review.observations
        if not each.suspect
        and (each.is_known or not each.columns or each.check.scope in ("reference", "text"))
    ]


def about_omissions(review: TableReview, omitted: Sequence[NotChecked]) -> list[str]:
    """A sentence for each reason."""
    reasons: dict[str, list[NotChecked]] = {}
    for each in omitted:
        reasons.setdefault(each.reason, []).append(each)
    sentences = []
    for reason, alike in reasons.items():
        codes = tuple(dict.fromkeys(code for each in alike for code in each.codes))
        columns = tuple(dict.fromkeys(at for each in alike for at in each.columns))
        what = "the values" if codes == VALUE_CODES else listing(codes)
        where = f" of {listing(list(map(str, review.names_of(columns))))}" if columns else ""
        sentences.append(f"Not checked: {what}{where}, because {reason}.")
    return sentences


def missing_share(column: ColumnReview) -> float:
    data = column.data
    return data.missing / (data.n + data.missing + (data.unread.n if data.unread else 0) or 1)


def missing_text(column: ColumnReview) -> str:
    share = missing_share(column)
    return percent(share).replace("under ", "<").replace("over ", ">") if share else "0"


def label_count(column: ColumnReview) -> str:
    labels = column.data.labels
    return plural(len(labels.texts), "label") if labels else ""


def about_no_column(review: TableReview) -> str | None:
    """The error for a file that was probably misread, since it gave nothing to draw."""
    reading, columns = review.opened.reading, review.columns
    if reading is None or review.binned or reading.codes:
        return None
    kinds = [each.data.kind for each in columns]
    if len(kinds) > 1 and not {"category", "flag"}.isdisjoint(kinds):
        return None
    reason = reading.why_no_column or (columns[0].data.reason if columns else "")
    start = f"No column to review in {printable(review.opened.title)}."
    return Note(f"{start} ", reason) if reason else start
