"""Packs many histograms at once, for any edges and any number of series."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import xlogy

from knuth_widget._arrays import Array, Floats
from knuth_widget._input.ruler import Axis, Ruler
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._scenes.payload.parts import pack_counts, pack_floats, pack_positives
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.bins import Bins

LINEAR: payload.Scale = {"type": "linear", "constant": 0}


def pack_histograms(
    each_m: Sequence[Bins], series: Sequence[tuple[str, Array]], ruler: Ruler, axis: Axis
) -> payload.Histograms:
    """`each_m` share their two ends. A series is a name, and its counts in them end to end.

    Scores are summed over the series.
    """
    first, ms = each_m[0], np.array([len(bins) for bins in each_m])
    starts, length = counting.starts(ms), first.hi - first.lo
    is_even = all(bins.is_even for bins in each_m)
    widths = np.repeat(1 / ms, ms) if is_even else _joined(b.widths for b in each_m) / length
    gains, scores = np.zeros(len(ms)), np.zeros(len(ms))
    packed: list[payload.Series] = []
    for name, counts in series:
        n = counts[: ms[0]].sum().item()
        narrowness = -np.add.reduceat(counts * np.log(widths), starts)
        terms = np.add.reduceat(posterior.count_terms(counts, n), starts)
        scores += posterior.log_posterior(n, ms, terms, narrowness)
        gains += np.add.reduceat(xlogy(counts, counts / n), starts) + narrowness
        share, std = posterior.mass_moments(counts, n, np.repeat(ms, ms))
        packed.append(
            {
                "name": name,
                "total": n,
                "counts": pack_counts(counts),
                "share": pack_positives(share),
                "std": pack_positives(std),
            }
        )
    lefts = None if is_even else (_joined(b.edges[:-1] for b in each_m) - first.lo) / length
    return {
        "scale": LINEAR,
        "lo": axis.place(first.lo),
        "hi": axis.place(first.hi),
        "length": length / axis.density(1),
        "bins": ms.tolist(),
        "edges": None if lefts is None else pack_floats(lefts),
        "width": [ruler.describe_length(bins.mean_width, 3) for bins in each_m],
        "log_posterior": scores.round(4).tolist(),
        "gain": gains.round(2).tolist(),
        "series": packed,
    }


def _joined(parts: Iterable[Floats]) -> Floats:
    return np.concatenate(list(parts))
