"""Recognise the last rows of a table as statistics of the rows above, by doing the sums."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats
from knuth_widget._files.layout.cells import SAMPLE_ROWS

# Room for a count, a mean, an SD, a minimum, three quartiles, a maximum and a few more.
MOST_SUMMARY_ROWS = 12
# The sums are done in at most this many columns, which keeps a wide table quick.
MOST_PROVING_COLUMNS = 12
# A sum of fewer terms equals the next value by chance too often.
FEWEST_TERMS = 5
# A printed statistic is rounded. It may miss the true one by this many SDs of its column. Tuned.
ROUNDING_SDS = 0.1
# The same for a row whose label names no statistic, where chance must be ruled out. Tuned.
UNLABELLED_ROUNDING_SDS = 0.005

TOTAL = r"totals?|totale|totaal|sum|summe|suma|somme|gesamt|insgesamt|итого|всего|合計|合计"
_MEAN = r"mean|average|avg|mittelwert|moyenne|promedio|среднее|平均"
_SPREAD = r"st(?:andar)?d?\.? ?(?:dev|err)[a-z]{0,9}|variance"
# A last row with one of these labels is a summary, whatever its values.
_PLAIN = re.compile(
    rf"(?:grand |sub|overall |weighted )?(?:{TOTAL}|{_MEAN}|median|{_SPREAD})(?: value)?[ .:]*",
    re.I,
)
_STATISTICS: dict[str, Callable[[Floats], Any]] = {
    TOTAL: np.sum,
    f"{_MEAN}|all|overall": np.mean,
    "median": np.median,
    rf"s\.?[de]\.?m?|std|var|{_SPREAD}": lambda x: [x.std(), x.std(ddof=1)],
    "min(?:imum)?": np.min,
    "max(?:imum)?": np.max,
    "count|n$": len,
    r"q[13]|quartile|[257][05]%|cv|iqr|mode|range": lambda x: np.percentile(x, [25, 50, 75]),
}
_NAMED = {re.compile(rf"\b(?:{name})(?!\w)", re.I): rule for name, rule in _STATISTICS.items()}


def names_statistic(label: str) -> bool:
    """Whether a label might name a statistic. "SD" is also a state, and "Max" a person."""
    return any(name.search(label) for name in _NAMED)


def is_summary(label: str, others: set[str]) -> bool:
    """Whether the label alone shows a summary, given the `others` above it.

    "SD" does below "North" or "P01". Below "SC" and "NY" it does not, since it looks like them.
    """
    is_unlike = bool(others) and _form(label) not in set(map(_form, others))
    return bool(_PLAIN.fullmatch(label)) or (
        is_unlike and any(name.fullmatch(label.rstrip(".:")) for name in _NAMED)
    )


def _form(label: str) -> tuple[bool, bool]:
    return label.isupper(), any(map(str.isdigit, label))


def count_summary_rows(frame: pd.DataFrame) -> int:
    """How many of the last rows are statistics. The first must match one of the rows above."""
    is_number = np.array([dtype.kind in "iuf" for dtype in frame.dtypes], dtype=bool)
    texts = frame.tail(2 * MOST_SUMMARY_ROWS).loc[:, ~is_number].itertuples(index=False, name=None)
    labels = [next((cell for cell in row if isinstance(cell, str)), "") for row in texts]
    numbers = [frame.iloc[:, at] for at in np.flatnonzero(is_number)[:MOST_PROVING_COLUMNS]]
    found = 0
    for count in range(1, min(MOST_SUMMARY_ROWS, len(frame) // 2) + 1):
        # None for a label, even an empty one, that the rows of data have too.
        label = (
            labels[-count] if labels and labels[-count] not in labels[: len(labels) // 2] else None
        )
        columns = (each.to_numpy(float, na_value=np.nan) for each in numbers)
        with np.errstate(all="ignore"):
            proofs = [
                _is_statistic(x[-count], x[:-count], label)
                for x in columns
                if x[-count] == x[-count]
            ]
        if 2 * sum(proofs) >= max(len(proofs), 1):
            found = count
        elif label is None or (label and not names_statistic(label)):
            break
    return found


def _is_statistic(value: float, above: Floats, label: str | None) -> bool:
    if label is None and (np.abs(above[:SAMPLE_ROWS]) >= abs(value)).any():
        return False  # With no label it can only be a sum, which has to exceed every term.
    above = above[~np.isnan(above)]
    if len(above) <= 1:
        return False
    rules = [rule for name, rule in _NAMED.items() if name.search(label or "")]
    if np.sum in rules and above.max() < value >= above.sum() / 2:  # Some rows may be hidden.
        return True
    digits = len(f"{value:.10f}".rstrip("0").partition(".")[2])
    slack = min(
        0.51 * 10.0**-digits, above.std() * (ROUNDING_SDS if rules else UNLABELLED_ROUNDING_SDS)
    )
    rules += [np.mean] * (label == "")
    if np.count_nonzero(above) >= FEWEST_TERMS and abs(value) > np.abs(above).max():
        rules, slack = [*rules, np.sum], max(slack, 1e-9 * abs(value))
    return any((np.abs(np.subtract(rule(above), value)) < slack).any() for rule in rules)
