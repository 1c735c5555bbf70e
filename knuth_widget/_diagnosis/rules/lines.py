"""Finds pairs of columns that lie along a line, and the rows that lie far from it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.rules.orders import SCREEN_ROWS, Order
from knuth_widget._diagnosis.rules.rule import (
    EVERY_ROW,
    Rows,
    Rule,
    is_time_of_day,
    logarithm,
    quantity,
)
from knuth_widget._diagnosis.sampling import percentile
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.timeline import sample_rows

TIGHT_CORRELATION = 0.85  # Tuned on the raw tables.
PARTNERS = 2  # Each column is tried with so many of those that it follows most closely.
FEWEST_ROWS = 50
# A row is far from the line at this many times the distance that 98% of the rows are within,
# which for Gaussian scatter is 8 standard deviations. Tuned on the raw tables.
BEYOND_SCATTER = 3.5
# Between near copies even a slight difference is far, so it must also be this share of the
# column's own interquartile range.
BEYOND_SPREAD = 0.2
EXACT_SCATTER = 0.02  # With less scatter than this share of that range, one column gives the other.
# A relation may bend, so a row's ranks in the two columns must differ by this share of the rows.
RANK_GAP = 0.25


@dataclass(frozen=True)
class Line(Rule):
    """The last column lies near a straight line in the first, on linear or on log axes.

    With three columns, the first two are dates, and stand for the time between them.
    """

    # For each of the two axes.
    log: tuple[bool, bool]
    slope: float
    intercept: float
    # How far from the line a row may lie.
    reach: float

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        across, up = (
            (f"{name} (log)", logarithm(values)) if is_log else (name, values)
            for (name, values), is_log in zip(Rule.sides(self, rows), self.log, strict=True)
        )
        return across, up

    def distances(self, rows: Rows = EVERY_ROW) -> Floats:
        (_, x), (_, y) = self.sides(rows)
        return np.asarray(np.abs(y - self.slope * x - self.intercept))

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        distances = self.distances(rows)
        return distances > self.reach, distances <= self.reach

    @property
    def breach(self) -> str:
        *first, last = self.columns
        return f"{last.name} far out of line with {quantity(first, slice(0))[0]}"


def kept_lines(table: TableData, orders: Sequence[Order]) -> list[Line]:
    """The tightest first. The time between two dates that keep an order counts as a column."""
    spans = [each.columns for each in orders if each.columns[0].time == "date"]
    rows, sample = sample_rows(table, SCREEN_ROWS), sample_rows(table)
    plain = [(each,) for each in table.quantities if not is_time_of_day(each, sample)]
    terms = [*spans[: len(table.columns)], *plain]
    if len(terms) < 2 or table.rows < FEWEST_ROWS:
        return []
    closeness = np.abs(_rank_correlations(np.column_stack([quantity(t, rows)[1] for t in terms])))
    np.fill_diagonal(closeness, 0)
    pairs = {
        (min(at, other), max(at, other))
        for at in range(len(terms))
        for other in np.argsort(-closeness[at], kind="stable")[:PARTNERS].tolist()
        if closeness[at, other] >= TIGHT_CORRELATION
    }
    ordered = sorted(pairs, key=lambda pair: (-closeness[pair], pair))
    fitted = (_fitted((*terms[a], *terms[b]), sample) for a, b in ordered if len(terms[b]) == 1)
    return [each for each in fitted if each is not None]


def _rank_correlations(values: Floats) -> Floats:
    """Of each pair of columns, over the rows that have both."""
    ranks = pd.DataFrame(values).rank(pct=True).to_numpy(dtype=np.float64) - 0.5
    has = (~np.isnan(ranks)).astype(np.float64)
    ranks = np.nan_to_num(ranks)
    counts, sums = has.T @ has, ranks.T @ has
    variances = np.square(ranks).T @ has - sums**2 / counts
    correlations = (ranks.T @ ranks - sums * sums.T / counts) / np.sqrt(variances * variances.T)
    return np.where(counts >= FEWEST_ROWS, np.nan_to_num(correlations, posinf=0, neginf=0), 0)


def _fitted(columns: tuple[ColumnData, ...], rows: Ints) -> Line | None:
    """On whichever axes leave the scatter most even."""
    across, up = quantity(columns[:-1], rows)[1], columns[-1].numbers[rows]
    whole, fits = np.count_nonzero(np.isfinite(across + up)), []
    for is_log in ((False, False), (True, True), (True, False), (False, True)):
        x, y = logarithm(across) if is_log[0] else across, logarithm(up) if is_log[1] else up
        x, y = x[np.isfinite(x + y)], y[np.isfinite(x + y)]
        if len(x) < max(FEWEST_ROWS, 0.9 * whole):
            continue
        spreads = [percentile(each, 0.9) - percentile(each, 0.1) for each in (x, y)]
        # The two columns are on an equal footing, so the slope is the ratio of their spreads.
        rising = np.sum(np.sign(x - np.median(x)) * np.sign(y - np.median(y)))
        slope = float(np.copysign(np.divide(spreads[1], spreads[0]), rising))
        intercept = float(np.median(y - slope * x))
        distances = np.abs(y - slope * x - intercept)
        scatter, spread = percentile(distances, 0.98), percentile(y, 0.75) - percentile(y, 0.25)
        reach = max(BEYOND_SCATTER * scatter, BEYOND_SPREAD * spread)
        if spread > 0 and np.isfinite([slope, intercept, reach]).all():
            fits.append(
                (scatter / spreads[1], Line(columns, "line", is_log, slope, intercept, reach))
            )
    return min(fits, key=lambda each: each[0])[1] if fits else None


def far_rows(line: Line, sample: Ints) -> Ints:
    """Real scatter thins out gradually. Mistakes stand apart from it, or some of them do."""
    broken, _ = line.outcome
    if not len(broken):
        return broken
    (_, x), (_, y) = line.sides(sample)
    x, y = (np.sort(each[np.isfinite(x + y)]) for each in (x, y))
    across, up = (
        np.searchsorted(usual, own) / len(usual)
        for usual, (_, own) in zip((x, y), line.sides(broken), strict=True)
    )
    is_across = np.abs(up - (across if line.slope > 0 else 1 - across)) >= RANK_GAP
    distances, spread = line.distances(), percentile(y, 0.75) - percentile(y, 0.25)
    if percentile(distances[sample], 0.98) < EXACT_SCATTER * spread:
        # Beyond the others in both columns, a row says nothing of whether the line goes on.
        is_inside = np.minimum(np.abs(across - 0.5), np.abs(up - 0.5)) < 0.48
        return np.asarray(broken[is_inside])
    reach = max(line.reach, spread)
    own, tail = distances[broken], np.sort(distances[distances > reach / 2])
    # The rows beyond a distance outnumber those between it and half of it. On a log axis the
    # scatter does not fan out, and twice the reach is enough.
    nearer = np.searchsorted(tail, own)
    is_apart = len(tail) - nearer > nearer - np.searchsorted(tail, own / 2)
    is_apart |= line.log[1] & (own > 2 * reach)
    is_far = is_across & (own > reach)
    return np.asarray(broken[is_far & (is_far & is_apart).any()])
