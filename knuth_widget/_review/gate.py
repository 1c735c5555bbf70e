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
    lines = why_it_fails(review, Guard([SUSPECT]))
    if not lines:
        return None
    lines.append("Mend the table, or name what you accept in ignore=.")
    findings = tuple(each for each in review.findings if each.suspect and not each.accepted)
    return ReviewError("\n".join(lines), findings)


def why_it_fails(review: TableReview, guard: Guard) -> list[str]:
    """A heading, and a line for each cause. There are none for a review that passes."""
    lines = [f"  {review.handle(each)}  {each.finding.message}" for each in guard.failures(review)]
    lines += [f"  {each}" for each in about_omissions(review, guard.unmet(review))]
    title = " · ".join(filter(None, [review.opened.title, heading(review)]))
    return [*map(printable, [title, *lines])] if lines else []
