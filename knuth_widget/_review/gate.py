"""`Review.check`: an error that lists what is suspect, for a test or a loading job."""

from knuth_widget._diagnosis.findings import Finding
from knuth_widget._review.guard import SUSPECT, Guard
from knuth_widget._review.reports.remarks import about_omissions, heading
from knuth_widget._review.result import TableReview
from knuth_widget._wording import printable


class ReviewError(ValueError):
    """A review has suspect findings that are not accepted, or checks that could not run.

    `findings` holds the former.
    """

    __module__ = "knuth_widget"

    def __init__(self, message: str, findings: tuple[Finding, ...] = ()) -> None:
        super().__init__(message)
        self.findings = findings


def failure_of(review: TableReview) -> ReviewError | None:
    guard = Guard([SUSPECT])
    failures, unmet = guard.failures(review), guard.unmet(review)
    if not failures and not unmet:
        return None
    lines = [" · ".join(filter(None, [review.opened.title, heading(review)]))]
    lines += [f"  {review.handle(each)}  {each.message}" for each in failures]
    lines += [f"  {each}" for each in about_omissions(review, unmet)]
    lines.append("Mend the table, or name what you accept in ignore=.")
    findings = tuple(each for each in review.findings if each.suspect and not each.accepted)
    return ReviewError("\n".join(map(printable, lines)), findings)
