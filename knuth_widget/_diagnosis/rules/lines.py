"""Finds pairs of columns that lie along a line, and the rows that lie far from it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.rules.rule import Line, Order, logarithm, quantity
from knuth_widget._diagnosis.sampling import percentile, quantities, sample_of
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
BEYOND_SPREAD = 0.2
CLEAN_GAP = 3  # Rows this many times as far as any other are mistakes, wherever they lie. Tuned.
# Others must be a whole interquartile range away and, since a relation may bend, their ranks in
# the two columns must differ by this share of the rows.
RANK_GAP = 0.25
END_SHARE = 0.02  # Rows within this share of an end of both columns say nothing of a bend.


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
    """Real scatter thins out gradually, and mistakes stand apart from it."""
    broken, _ = line.outcome
    if not len(broken):
        return broken
    (_, x), (_, y) = line.sides(sample_of(len(line.columns[0].numbers)))
    x, y = (np.sort(each[np.isfinite(x + y)]) for each in (x, y))
    across, up = (
        np.searchsorted(usual, own) / len(usual)
        for usual, (_, own) in zip((x, y), line.sides(broken), strict=True)
    )
    distances = line.distances()
    own, tail = distances[broken], np.sort(distances[distances > line.reach / CLEAN_GAP])
    nearer = np.searchsorted(tail, own)
    is_clean = own >= own[nearer == np.searchsorted(tail, own / CLEAN_GAP)].min(initial=np.inf)
    is_clean &= np.minimum(np.abs(across - 0.5), np.abs(up - 0.5)) < 0.5 - END_SHARE
    # Failing a clean gap, the rows beyond a distance outnumber those between it and half of it.
    # On a log axis the scatter does not fan out, and twice the reach is enough.
    reach = max(line.reach, percentile(y, 0.75) - percentile(y, 0.25))
    is_apart = len(tail) - nearer > nearer - np.searchsorted(tail, own / 2)
    is_apart |= line.is_log[1] & (own > 2 * reach)
    is_far = own >= own[is_apart & (own > reach)].min(initial=np.inf)
    is_far &= np.abs(up - (across if line.slope > 0 else 1 - across)) >= RANK_GAP
    return np.asarray(broken[is_clean | is_far])
