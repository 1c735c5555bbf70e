"""A review as a pipeline's gate: which findings fail it, and which checks that did not run."""

from collections.abc import Iterable

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.registry import declared
from knuth_widget._diagnosis.table_checks import NotChecked
from knuth_widget._review.result import TableReview
from knuth_widget._review.stated_options import checked_code

SUSPECT = "suspect"


class Guard:
    """Which findings fail a run. An accepted one never does."""

    def __init__(self, fail_on: Iterable[str] = (), *, strict: bool = False) -> None:
        """Each of `fail_on` is "suspect" or a code, or several with commas between."""
        words = (word.strip() for each in fail_on for word in each.split(","))
        self._words = {checked_code(word, SUSPECT) for word in words}
        self._strict = strict

    def failures(self, review: TableReview) -> list[Observation]:
        return [
            seen
            for seen in review.observations
            if review.status(seen) != "accepted"
            and (
                seen.code in self._words
                or (seen.suspect and SUSPECT in self._words)
                or (seen.severity == "warning" and self._strict)
            )
        ]

    def unmet(self, review: TableReview) -> list[NotChecked]:
        """The checks that this guard relies on, and that did not run."""

        def relies_on(code: str, omission: NotChecked) -> bool:
            is_wanted = self._strict or (SUSPECT in self._words and declared()[code].can_be_suspect)
            return code in self._words or (is_wanted and not omission.is_expected)

        return [
            each
            for each in review.omitted
            # Accepting that a column cannot be read accepts that its values are not checked.
            if (
                each.is_crash
                or not (each.columns and review.is_accepted("unreadable", each.columns))
            )
            and any(
                relies_on(code, each) and not review.is_accepted(code, each.columns)
                for code in each.codes
            )
        ]
