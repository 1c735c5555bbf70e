"""Finds pairs of columns that lie along a line, and the rows that lie far from it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.order.columns import percentile, quantities, sample_of
from knuth_widget._diagnosis.table.relations.rules import Line, Order, logarithm, quantity
from knuth_widget._diagnosis.table_data import ColumnData, TableData

SCREEN_ROWS = 500  # Rank correlations are taken on so many rows, good to 0.01 near the threshold.
TIGHT_CORRELATION = 0.85  # Tuned on the raw tables.
PARTNERS = 2  # Each column is tried with so many of those that it follows most closely.
FEWEST_ROWS = 50
FEWEST_DISTINCT = 15  # Ratings and small counts make a lattice, and not a line.
# A row is far from the line at this many times the distance that 98% of the rows are within,
# which for Gaussian scatter is 8 standard deviations. Tuned on the raw tables.
BEYOND_SCATTER = 3.5
SET_ASIDE_ROWS = 3  # In a small table, that distance leaves out so many rows.
# Between near copies even a slight difference is far, so it must also be this share of the
# column's own interquartile range.
BEYOND_SPREAD = 1.0
# A relation may bend at its ends, so the row's ranks in the two columns must differ by this share
# of the rows too.
RANK_GAP = 0.25


def kept_lines(table: TableData, orders: Sequence[Order]) -> list[Line]:
    """The tightest first. The time between two dates that keep an order counts as a column."""
    spans = [each.columns for each in orders if each.columns[0].time == "date"]
    terms = [*spans[: len(table.columns)], *((each,) for each in table.once(quantities))]
    rows = sample_of(table.rows, SCREEN_ROWS)
    terms = [each for each in terms if len(np.unique(quantity(each, rows)[1])) > FEWEST_DISTINCT]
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
    fitted = (_fitted((*terms[a], *terms[b])) for a, b in ordered if len(terms[b]) == 1)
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


def _fitted(columns: tuple[ColumnData, ...]) -> Line | None:
    """On whichever axes leave the scatter most even."""
    rows = sample_of(len(columns[0].numbers))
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
        scatter, spread = (
            percentile(distances, min(0.98, 1 - SET_ASIDE_ROWS / len(x))),
            percentile(y, 0.75) - percentile(y, 0.25),
        )
        reach = max(BEYOND_SCATTER * scatter, BEYOND_SPREAD * spread)
        if spread > 0 and np.isfinite([slope, intercept, reach]).all():
            fits.append((scatter / spreads[1], Line(columns, is_log, slope, intercept, reach)))
    return min(fits, key=lambda each: each[0])[1] if fits else None


def far_rows(line: Line) -> Ints:
    """Those that are off the line, and out of order too."""
    broken = _set_apart(line)
    some = line.sides(sample_of(len(line.columns[0].numbers)))
    ranks = []
    for (_, usual), (_, own) in zip(some, line.sides(broken), strict=True):
        usual = np.sort(usual[np.isfinite(some[0][1] + some[1][1])])
        ranks.append(np.searchsorted(usual, own) / max(len(usual), 1))
    gaps = np.abs(ranks[1] - (ranks[0] if line.slope > 0 else 1 - ranks[0]))
    return broken[gaps >= RANK_GAP]


def _set_apart(line: Line) -> Ints:
    """Real scatter thins out gradually, and mistakes stand apart from it.

    So the rows beyond some distance must outnumber those between it and half of it, unless
    it is twice the line's reach on a log axis, where the scatter does not fan out.
    """
    broken, _ = line.outcome
    if not len(broken):
        return broken
    distances = line.distances()
    tail = np.sort(distances[distances > line.reach / 2])
    cuts = tail[tail > line.reach]
    within = np.searchsorted(tail, cuts)
    is_apart = len(tail) - within > within - np.searchsorted(tail, cuts / 2)
    is_apart |= line.is_log[1] & (cuts > 2 * line.reach)
    return broken[distances[broken] >= float(cuts[is_apart].min(initial=np.inf))]
