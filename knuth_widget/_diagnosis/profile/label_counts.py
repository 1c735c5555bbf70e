"""The distinct labels of a column of text, and whether they are categories, names or prose."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints, Mask
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._input.cells import factorize
from knuth_widget._wording import listing, plural, quote

TextKind = Literal["category", "identifier", "text", "flag"]

# Categories recur: at least this share of the rows have a label that another row has too.
RECURRING_SHARE = 0.5
# A label has a few words. Longer cells are prose, however often they are repeated.
LONGEST_CATEGORY_CHARACTERS = 80
# How many labels are looked at to tell identifiers, which are one word, from prose.
GLANCE_LABELS = 200
# A label on fewer rows than this may point at a person, so it is neither drawn nor stored.
COMMON_ROWS = 3
# A report keeps this many of the common labels, each cut to this length.
MOST_STORED = 200
LONGEST_STORED_CHARACTERS = 200


@dataclass(frozen=True)
class Labels:
    """The commonest comes first. A cell of nothing but white space is empty."""

    texts: list[str]
    counts: Ints
    missing: int
    # Each row's index into `texts`, and −1 where it is empty. None for a Dask table.
    codes: Ints | None = None
    is_boolean: bool = False

    @classmethod
    def of_cells(cls, cells: pd.Series) -> "Labels":
        codes, distinct = factorize(cells)
        counts = np.bincount(codes + 1, minlength=len(distinct) + 1)
        return cls.of_counts(distinct, counts[1:], int(counts[0]), codes)

    @classmethod
    def of_counts(
        cls, distinct: Any, counts: Ints, missing: int, codes: Ints | None = None
    ) -> "Labels":
        cells = distinct.tolist()
        is_boolean = bool(cells) and all(isinstance(each, bool | np.bool_) for each in cells)
        texts = [each if type(each) is str else _as_text(each) for each in cells]
        # 1 and "1" are one label.
        merged, unique = pd.factorize(np.array(texts, dtype=object))
        totals = np.bincount(merged, weights=counts, minlength=len(unique)).astype(np.int64)
        is_blank = np.array([not each or each.isspace() for each in unique], dtype=bool)
        order = np.argsort(-totals, kind="stable")
        order = order[~is_blank[order] & (totals[order] > 0)]
        rank = np.full(len(unique), -1)
        rank[order] = np.arange(len(order))
        codes = None if codes is None else np.append(rank[merged], -1)[codes]
        missing += int(totals[is_blank].sum())
        return cls(unique[order].tolist(), totals[order], missing, codes, is_boolean)

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def kind(self) -> TextKind:
        if self.is_boolean:
            return "flag"
        some = self.texts[:: len(self.texts) // GLANCE_LABELS + 1]
        recurs = self.counts[self.counts > 1].sum() >= RECURRING_SHARE * self.n
        if recurs and np.median([len(each) for each in some]) <= LONGEST_CATEGORY_CHARACTERS:
            return "category"
        is_one_word = np.mean([len(each.split()) == 1 for each in some]) > 0.9
        return "identifier" if is_one_word else "text"

    @property
    def digits(self) -> int:
        """The length of the shortest, if all are numerals as postcodes are. Otherwise zero."""
        is_numeral = (each.replace(".", "", 1).isdecimal() for each in self.texts)
        return min(map(len, self.texts), default=0) if all(is_numeral) else 0

    @property
    def common(self) -> int:
        """How many of the first labels are common enough to be shown."""
        return int((self.counts >= (1 if self.is_boolean else COMMON_ROWS)).sum())

    def by_text(self) -> dict[str, int]:
        """The counts of the common labels, which are all that is ever stored."""
        kept = range(min(self.common, MOST_STORED))
        return {self.texts[i][:LONGEST_STORED_CHARACTERS]: int(self.counts[i]) for i in kept}

    def shares(self) -> dict[str, float]:
        n = self.n
        return {text: count / n for text, count in self.by_text().items()}

    def among(self, rows: Mask) -> "Labels":
        """The labels of some rows. The others count as empty."""
        assert self.codes is not None
        codes = np.where(rows, self.codes, -1)
        used = np.unique(codes[codes >= 0])
        texts = np.array([self.texts[i] for i in used], dtype=object)
        codes = np.where(codes < 0, -1, used.searchsorted(codes))
        counts = np.bincount(codes + 1, minlength=len(used) + 1)
        return Labels.of_counts(texts, counts[1:], int(counts[0]), codes)

    def quoted(self, indices: Sequence[int], most: int = 5) -> str:
        """As in `'cash' (14) and 'CASH ' (2)`."""
        shown = indices[: most + (len(indices) == most + 1)]
        parts = [f"{quote(self.texts[i])} ({self.counts[i]:,})" for i in shown]
        others = len(indices) - len(shown)
        return listing(parts + [plural(others, "other")] * bool(others))

    def bars(self, indices: Sequence[int], marked: Container[int]) -> Bars:
        return Bars(
            [self.texts[i] for i in indices],
            [int(self.counts[i]) for i in indices],
            [i in marked for i in indices],
        )

    def rows(self, indices: Any) -> Ints | None:
        """The positions of the rows that have one of these labels."""
        return None if self.codes is None else np.flatnonzero(np.isin(self.codes, indices))


def _as_text(cell: Any) -> str:
    return cell.decode(errors="backslashreplace") if isinstance(cell, bytes) else str(cell)
