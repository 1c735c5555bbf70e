"""Places on a column's axis, given in the user's terms."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.raw import to_raw
from knuth_widget._input.scale import Scale


def read_positions(x: Any, scale: Scale) -> Floats:
    """`x` on the internal scale, in its own shape, with NaN for what is missing."""
    if scale.kind.unit is not None and hasattr(x, "to_value"):
        x = x.to_value(scale.kind.unit)
    shape = np.shape(x)
    raw = to_raw(np.ravel(x) if len(shape) > 1 else x)
    if raw.kind.time != scale.kind.time and len(raw.values):
        raise TypeError(f"x must be {scale.kind.time or 'number'}s, as the data is.")
    if scale.is_identity:
        z = raw.values.astype(np.float64)
    else:
        # Python's own numbers neither wrap around nor round, wherever x lies.
        ticks = (scale.kind.ticks_per_second, raw.kind.ticks_per_second)
        stored = raw.values.tolist()
        stored = [each * ticks[0] // ticks[1] for each in stored] if raw.kind.time else stored
        z = np.array([scale.position(each) for each in stored], dtype=np.float64)
    if raw.missing is not None:
        z[raw.missing] = np.nan
    return z.reshape(shape)
