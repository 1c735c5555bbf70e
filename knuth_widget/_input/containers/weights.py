"""Frequency weights, which count repeats, and sampling weights, which do not."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.containers.chunk import Chunk, to_chunk
from knuth_widget._wording import number, quote

# The most that weights may add up to. The posterior is a difference of terms near N log N, and at
# this N their rounding error reaches 0.01 nat.
MAX_TOTAL = 10**12

_REASON = "The posterior counts observations, so a weight is how many times a value was seen."


def read_weights(given: Any, values: Chunk) -> Ints:
    weights = _numbers("weights", given, values)
    bad = ~(np.isfinite(weights) & (weights >= 0) & (weights == np.floor(weights)))
    if bad.any():
        row = int(bad.argmax())
        advice = "Give a row the weight 0 to leave it out."
        if 0 < weights[row] < np.inf:
            advice = "For survey or Monte Carlo weights, use sampling_weights=."
        elif weights[row] < 0:
            advice = f"It cannot be negative. {advice}"
        raise ValueError(
            "weights must be whole-number frequencies, zero or more, but position "
            f"{row} has {number(weights[row], 15)}. {_REASON} {advice}"
        )
    if weights.max(initial=0) > MAX_TOTAL or weights.sum() > MAX_TOTAL:
        raise ValueError(f"weights add up to more than the limit of {MAX_TOTAL:,}.")
    return weights.astype(np.int64)


def read_sampling_weights(given: Any, values: Chunk) -> Floats:
    weights = _numbers("sampling_weights", given, values)
    bad = ~(np.isfinite(weights) & (weights >= 0))
    if bad.any():
        row = int(bad.argmax())
        fault = "negative" if weights[row] < 0 else "infinite" if weights[row] > 0 else "missing"
        raise ValueError(
            f"sampling_weights must be finite and zero or more, but the one at position {row} is "
            f"{fault} ({number(weights[row], 15)}). Give a row the weight 0 to leave it out."
        )
    if len(weights) and not weights.any():
        raise ValueError("sampling_weights are all zero. At least one must be above zero.")
    return weights


def _numbers(name: str, given: Any, values: Chunk) -> Floats:
    """A new array, with NaN for what is missing. A row with no value either counts once."""
    rows = len(values.values)
    if isinstance(given, str):
        raise TypeError(f"{name}={quote(given)} names a column, but the data is not a table.")
    try:
        chunk = to_chunk(given)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name} must be one column of numbers. {error}") from None
    if chunk.domain.time:
        raise TypeError(f"{name} must be numbers, not times.")
    if len(chunk.values) != rows:
        raise ValueError(f"{name} has {len(chunk.values):,} entries for {rows:,} values.")
    weights = chunk.values.astype(np.float64)
    if chunk.missing is not None:
        weights[chunk.missing] = np.nan
    if (is_unknown := np.isnan(weights)).any():
        weights[is_unknown & values.absent] = 1
    return weights
