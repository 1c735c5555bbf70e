"""Recognise the rows that add up or summarise others, by doing the sums."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._files.layout.cells import SAMPLE_ROWS
from knuth_widget._wording import plural, quote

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
# The terms of a printed sum are rounded, so it may miss by this share of itself. A convention.
SUM_TOLERANCE = 0.002
# This share of the labelled rows must be sums. The rest may have a term withheld or mistyped.
PROVEN_SHARE = 0.75
# For rows with no label, it takes this many sums to rule out chance.
FEWEST_UNNAMED_SUMS = 3

_WORD = rf"(?:sub[- ]?|zwischen)?(?:{TOTAL})"
_SUBTOTAL = re.compile(rf"\b(?:{_WORD}|all)\b", re.I)
_PLAIN_SUBTOTAL = re.compile(rf"{_WORD}[ .:]*", re.I)


def rows_of_data(
    frame: pd.DataFrame, locate: Callable[[int], str], notes: list[str]
) -> Ints | None:
    """The rows that are no totals of other rows, or None if that is all of them."""
    rows = None
    if found := _find_subtotals(frame):
        label = f"labelled {quote(found.label)}" if found.label else "with no label"
        which = f"{plural(len(found.rows), 'row')} from {locate(found.rows[0])} ({label}) on"
        if found.are_sums:
            notes.append(f"Skipped {which}, as subtotals of the rows beside them.")
            rows = np.delete(np.arange(len(frame)), found.rows)
        else:
            notes.append(f"Kept {which}, which may be subtotals of other rows.")
    if count := _count_summary_rows(frame if rows is None else frame.take(rows)):
        rows = np.arange(len(frame)) if rows is None else rows
        notes.append(
            f"Skipped {plural(count, 'row')} from {locate(rows[-count])} on, "
            "as totals or other statistics of the rows above."
        )
        return rows[:-count]
    return rows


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


def _count_summary_rows(frame: pd.DataFrame) -> int:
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


@dataclass(frozen=True)
class Subtotals:
    rows: Ints
    #: That of the first row. It may be empty.
    label: str
    #: False for rows that are only labelled as totals.
    are_sums: bool


def _find_subtotals(frame: pd.DataFrame) -> Subtotals | None:
    """Go through the columns of text for labels, and let any column of numbers prove them."""
    kinds = [dtype.kind for dtype in frame.dtypes]
    texts = [at for at, kind in enumerate(kinds) if kind == "O"][:MOST_PROVING_COLUMNS]
    numeric = [at for at, kind in enumerate(kinds) if kind in "iuf"][-MOST_PROVING_COLUMNS:]
    if not texts or not numeric:
        return None
    columns = [frame.iloc[:, at] for at in numeric]
    # If there are subtotals, one is near the top or holds the greatest value of its column.
    greatest = list(map(_greatest, columns))
    labelled = None
    for at in texts:
        cells = frame.iloc[:, at]
        tops = ["" if pd.isna(cell := cells.array[row]) else str(cell) for row in greatest]
        seen = {*tops, *map(str, cells.iloc[:SAMPLE_ROWS].unique())}
        named = columns if any(map(_SUBTOTAL.search, seen)) else []
        unnamed = [x for x, top in zip(columns, tops, strict=True) if not top]
        if not named and not unnamed:
            continue
        codes, uniques = pd.factorize(cells)
        labels = [*map(str, uniques), ""]
        is_named = np.array([bool(_SUBTOTAL.search(label)) for label in labels])[codes]
        is_unnamed = np.array([not label for label in labels])[codes]
        for is_chosen, fewest, proofs in (
            (is_named, 1, named),
            (is_unnamed, FEWEST_UNNAMED_SUMS, unnamed),
        ):
            for column in proofs if fewest <= is_chosen.sum() <= len(frame) / 2 else ():
                values = column.to_numpy(float, na_value=np.nan)
                if len(rows := _sums(values, is_chosen, fewest)):
                    if is_chosen is is_named:  # Rows with the same label go too.
                        rows = np.flatnonzero(np.isin(codes, codes[rows]))
                    return Subtotals(rows, labels[codes[rows[0]]], are_sums=True)
        rows = np.flatnonzero(np.array([bool(_PLAIN_SUBTOTAL.fullmatch(x)) for x in labels])[codes])
        if labelled is None and 0 < len(rows) < len(frame):
            labelled = Subtotals(rows, labels[codes[rows[0]]], are_sums=False)
    return labelled


def _greatest(column: pd.Series) -> int:
    values = (
        column.to_numpy()
        if isinstance(column.dtype, np.dtype)
        else column.to_numpy(float, na_value=0)
    )
    at = int(values.argmax())
    return at if values[at] == values[at] else int(np.argmax(values == np.fmax.reduce(values)))


def _sums(values: Floats, is_chosen: Mask, fewest: int) -> Ints:
    """The chosen rows that add up the rows since the last one, or else those up to the next."""
    rows = np.flatnonzero(is_chosen)
    terms = np.where(is_chosen | ~np.isfinite(values), 0, values)
    starts = np.r_[0, rows]
    with np.errstate(all="ignore"):
        sums = np.add.reduceat(terms, starts)
        counts = np.add.reduceat(terms != 0, starts, dtype=int)
        lengths = np.diff(np.r_[-1, rows, len(values)]) - 1
        for side in (slice(None, -1), slice(1, None)):
            is_sum = np.isclose(values[rows], sums[side], rtol=SUM_TOLERANCE, atol=0)
            is_test = counts[side] > 1
            if (is_sum & is_test).sum() >= max(fewest, PROVEN_SHARE * is_test.sum()):
                # A total that adjoins another is the total of a larger group.
                return rows.compress(is_sum | (lengths[side] == 0))
    return rows[:0]
