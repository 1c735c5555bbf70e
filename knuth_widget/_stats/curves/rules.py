"""The number of bins that other rules choose."""

import math

import numpy as np
from scipy.special import xlogy

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.options import DEFAULT_LIMIT, MAX_BINS
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.samples.sample import Sample

# NumPy tries Stone's rule up to the larger of this and √N bins. The other rules are capped at the
# larger of this and N, since one far value would make them ask for millions.
SMALL_SAMPLE_BINS = 100


def rival_rules(sample: Sample, max_bins: int) -> dict[str, int]:
    """Widths become bin counts as in `np.histogram_bin_edges`, so the two agree."""
    n, span = sample.size, sample.hi - sample.lo
    most = min(max(int(n), SMALL_SAMPLE_BINS), MAX_BINS)

    def bins(width: float) -> int:
        return math.ceil(min(span / width, most)) if width > 0 else 1

    stone_reach = min(max(SMALL_SAMPLE_BINS, math.isqrt(int(n))), DEFAULT_LIMIT)
    risks, scores, best = [], [], -math.inf
    for ms, counts in sample.sweep(1, max(stone_reach, max_bins)):
        starts = counting.starts(ms)
        risks.append(stone_risk(n, ms, np.add.reduceat((counts / n) ** 2, starts)))
        if ms[0] <= max_bins:
            gain = posterior.log_likelihood_gain(
                n, ms, np.add.reduceat(xlogy(counts, counts), starts)
            )
            scores.append(gain - ms)
            best = max(best, scores[-1].max())
        if ms[-1] >= max(stone_reach, n) and _akaike_ceiling(counts[starts[-1] :]) < best:
            break
    low, high = _quartiles(sample)
    return {
        "scott": bins((24 * math.sqrt(math.pi) / n) ** (1 / 3) * sample.std),
        "freedman_diaconis": bins(2 * (high - low) * n ** (-1 / 3)),
        "sturges": bins(span / (math.log2(n) + 1)),
        "stone": bins(span / (int(np.concatenate(risks)[:stone_reach].argmin()) + 1)),
        "akaike": int(np.concatenate(scores)[:max_bins].argmax()) + 1,
    }


def stone_risk(n: float, m: Ints, summed_squared_shares: Floats) -> Floats:
    """Stone's cross-validated risk, M (2 − (N + 1) Σ (n_k/N)²): equation 4, up to a factor."""
    return m * (2 - (n + 1) * summed_squared_shares)


def _akaike_ceiling(counts: Ints) -> float:
    """No finer equal bins have a higher Akaike score, given these M ≥ N counts.

    A finer bin lies within a bin and its two neighbours, so it holds no more than they do. Its
    score is then at most Σ n_k log(that · M/N) − M, which falls once M is past N.
    """
    most = np.convolve(counts, np.ones(3), "same")
    return float(xlogy(counts, most * len(counts) / counts.sum()).sum()) - len(counts)


def _quartiles(sample: Sample) -> tuple[float, float]:
    """With linear interpolation, as `np.percentile` has by default."""
    places = np.array([0.25, 0.75]) * (sample.size - 1)
    ranks = np.concatenate([np.floor(places), np.ceil(places)]).astype(np.int64)
    under, over = sample.at_ranks(ranks).reshape(2, 2)
    low, high = under + (over - under) * (places % 1)
    return float(low), float(high)
