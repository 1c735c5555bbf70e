"""Labels such as "unknown", which stand for a gap without being counted as one."""

from collections.abc import Iterator
from dataclasses import replace

from knuth_widget._diagnosis.checks import Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.common import about_labels, text_columns
from knuth_widget._wording import percent

# "None" and "other" are left out, since they are as often answers.
_MARKS = {"?", "??", "-", "--", ".", "n/a", "n.a.", "nan", "null", "unk", "tbd", "tba"}
_WORDS = {"missing", "unknown", "undefined", "unspecified", "undisclosed", "blank", "empty"}
_AFTER_NOT = "available applicable known specified stated given recorded reported provided"
PLACEHOLDERS = {*_MARKS, *_WORDS, "no data", *(f"not {word}" for word in _AFTER_NOT.split())}
LONGEST_CHARACTERS = max(map(len, PLACEHOLDERS)) + 4


def is_placeholder(label: str) -> bool:
    if len(label) > LONGEST_CHARACTERS:
        return False
    return label.strip().strip("()[]<>").replace("_", " ").casefold() in PLACEHOLDERS


@table_check(Check("placeholder", "text"), needs_rows=False)
def check_placeholders(table: TableData) -> Iterator[Observation]:
    for column, labels in text_columns(table):
        marks = [i for i, text in enumerate(labels.texts) if is_placeholder(text)]
        # Beside +, a - is a label.
        if marks := [i for i in marks if labels.texts[i] != "-" or "+" not in labels.texts]:
            yield about_placeholders(column, labels, marks)


def about_placeholders(column: ColumnData, labels: Labels, marks: list[int]) -> Observation:
    share = percent(labels.counts[marks].sum() / (labels.n + labels.missing))
    fact = f"{labels.quoted(marks)} may stand for missing values, in {share} of the rows."
    seen = about_labels("placeholder", column, labels, dict.fromkeys(marks), fact)
    return replace(seen, severity="info", cells=None)
