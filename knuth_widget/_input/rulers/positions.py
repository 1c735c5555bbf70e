"""Places on a column's axis, given in the user's terms."""

from dataclasses import replace
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.containers import units
from knuth_widget._input.containers.chunk import to_chunk
from knuth_widget._input.rulers.ruler import Ruler


def read_positions(x: Any, ruler: Ruler) -> Floats:
    """`x` on the internal ruler, in its own shape, with NaN for what is missing."""
    if ruler.domain.scale is not None and hasattr(x, "light_travel_time"):
        x = getattr(x, ruler.domain.scale)
    is_flat_list = isinstance(x, list | tuple) and any(map(units.is_quantity, x[:1]))
    shape = (len(x),) if is_flat_list else np.shape(x)
    chunk = to_chunk(np.ravel(x) if len(shape) > 1 else x)
    if chunk.domain.time != ruler.domain.time and len(chunk.values):
        raise TypeError(f"x must be {ruler.domain.time or 'number'}s, as the data is.")
    if ruler.domain.unit is not None and chunk.domain.is_quantity:
        quantity = chunk.domain.with_unit(chunk.values)
        chunk = replace(chunk, values=units.in_unit("x", quantity, ruler.domain.unit))
    if ruler.is_identity:
        z = chunk.values.astype(np.float64)
    else:
        # Python's own numbers neither wrap around nor round, wherever x lies.
        ticks = (ruler.domain.ticks_per_second, chunk.domain.ticks_per_second)
        stored = chunk.values.tolist()
        stored = [each * ticks[0] // ticks[1] for each in stored] if chunk.domain.time else stored
        z = np.array([ruler.position(each) for each in stored], dtype=np.float64)
    if chunk.missing is not None:
        z[chunk.missing] = np.nan
    return z.reshape(shape)
