"""Recognise rows among the data that add up the rows beside them, by doing the sums."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._files.layout.cells import SAMPLE_ROWS
from knuth_widget._files.layout.total_rows import MOST_PROVING_COLUMNS, TOTAL

# The terms of a printed sum are rounded, so it may miss by this share of itself. A convention.
SUM_TOLERANCE = 0.002
# This share of the labelled rows must be sums. The rest may have a term withheld or mistyped.
PROVEN_SHARE = 0.75
# For rows with no label, it takes this many sums to rule out chance.
FEWEST_UNNAMED_SUMS = 3

_WORD = rf"(?:sub[- ]?|zwischen)?(?:{TOTAL})"
_NAMED = re.compile(rf"\b(?:{_WORD}|all)\b", re.I)
_PLAIN = re.compile(rf"{_WORD}[ .:]*", re.I)


@dataclass(frozen=True)
class Subtotals:
    rows: Ints
    #: That of the first row. It may be empty.
    label: str
    #: False for rows that are only labelled as totals.
    are_sums: bool


def find_subtotals(frame: pd.DataFrame) -> Subtotals | None:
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
        named = columns if any(map(_NAMED.search, seen)) else []
        unnamed = [x for x, top in zip(columns, tops, strict=True) if not top]
        if not named and not unnamed:
            continue
        codes, uniques = pd.factorize(cells)
        labels = [*map(str, uniques), ""]
        is_named = np.array([bool(_NAMED.search(label)) for label in labels])[codes]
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
        rows = np.flatnonzero(np.array([bool(_PLAIN.fullmatch(x)) for x in labels])[codes])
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
