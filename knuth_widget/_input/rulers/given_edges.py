"""`edges=`: bins of the user's own."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.options import MAX_HISTOGRAM_BINS
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._wording import quote


def read_edges(given: Any, ruler: Ruler) -> tuple[Floats, Any]:
    """On the ruler, and in the data's kind."""
    if isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        raise TypeError(f"edges must be a list, such as [0, 10, 25, 100], not {quote(given)}.")
    items = list(islice(given, MAX_HISTOGRAM_BINS + 2))
    if not 2 <= len(items) <= MAX_HISTOGRAM_BINS + 1:
        raise ValueError(
            f"edges must have from 2 to {MAX_HISTOGRAM_BINS + 1:,} entries, one more than the bins."
        )
    items = [each.as_py() if hasattr(each, "as_py") else each for each in items]
    stored = [ruler.domain.position("edges", each) for each in items]
    try:
        places = np.array([ruler.position(each) for each in stored])
        edges = ruler.domain_values(stored)
    except OverflowError:
        raise ValueError("edges reach past what the data's type can hold.") from None
    if len(falls := np.flatnonzero(np.diff(places) <= 0)):
        before, after = (quote(str(each)).strip("'") for each in items[falls[0] :][:2])
        raise ValueError(f"edges must rise, but {before} is followed by {after}.")
    return places, edges
