"""Frequency weights."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._input.containers import to_chunk
from knuth_widget._wording import number

# The posterior is a difference of terms near N log N. Here their rounding reaches 0.01 nat.
MAX_TOTAL = 10**12

_REASON = "The posterior counts observations, so a weight is how many times a value was seen."


def read_weights(given: Any, rows: int) -> Ints:
    try:
        chunk = to_chunk(given)
    except (TypeError, ValueError) as error:
        raise type(error)(f"weights must be one column of whole numbers. {error}") from None
    if chunk.domain.time:
        raise TypeError(f"weights must be whole numbers, not times. {_REASON}")
    if len(chunk.values) != rows:
        raise ValueError(f"weights has {len(chunk.values):,} entries for {rows:,} values.")
    weights = chunk.values.astype(np.float64)
    if chunk.missing is not None:
        weights[chunk.missing] = np.nan
    bad = ~(np.isfinite(weights) & (weights >= 0) & (weights == np.floor(weights)))
    if bad.any():
        row = int(bad.argmax())
        raise ValueError(
            "weights must be whole-number frequencies, zero or more, but position "
            f"{row} has {number(weights[row], 15)}. {_REASON}"
        )
    if weights.max(initial=0) > MAX_TOTAL or weights.sum() > MAX_TOTAL:
        raise ValueError(f"weights add up to more than the limit of {MAX_TOTAL:,}.")
    return weights.astype(np.int64)
