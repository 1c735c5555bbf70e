"""Labels such as "unknown", which stand for a gap without being counted as one."""

from collections.abc import Iterator

from knuth_widget._diagnosis.checks import Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import percent

# "None" and "other" are left out, since they are as often answers.
PLACEHOLDERS = frozenset(
    [
        "?",
        "??",
        "-",
        "--",
        ".",
        "n/a",
        "n.a.",
        "nan",
        "null",
        "missing",
        "unknown",
        "unk",
        "undefined",
        "unspecified",
        "undisclosed",
        "tbd",
        "tba",
        "no data",
        "not available",
        "not applicable",
        "not known",
        "not specified",
        "not stated",
        "not given",
        "not recorded",
        "not reported",
        "not provided",
        "blank",
        "empty",
    ]
)
LONGEST_CHARACTERS = max(map(len, PLACEHOLDERS)) + 4
SHOWN_LABELS = 3


def is_placeholder(label: str) -> bool:
    if len(label) > LONGEST_CHARACTERS:
        return False
    return label.strip().strip("()[]<>").replace("_", " ").casefold() in PLACEHOLDERS


@table_check(Check("placeholder", "text"), needs_rows=False)
def check_placeholders(table: TableData) -> Iterator[Observation]:
    for column in table.columns:
        labels = column.labels
        if labels is None or not (
            at := [i for i, t in enumerate(labels.texts) if is_placeholder(t)]
        ):
            continue
        share = labels.counts[at].sum() / (labels.n + labels.missing)
        shown = sorted({*range(min(labels.common, SHOWN_LABELS)), at[0]})
        yield Observation(
            "placeholder",
            "info",
            f"{labels.quoted(at)} may stand for missing values, in {percent(share)} of the rows.",
            columns=(column.position,),
            rows=labels.rows(at),
            picture=labels.bars(shown, at),
        )
