"""The array types that pass between the layers."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]
# Name the type of any integers that may be large, since NumPy's default can have 32 bits. Counts
# are int64. Whatever goes to `take`, `repeat` or `bincount` is intp: on Pyodide they refuse int64.
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

_T = TypeVar("_T")


def frozen(array: _T) -> _T:
    """Make a result's array read-only. A pandas index already is."""
    if isinstance(array, np.ndarray):
        array.flags.writeable = False
    return array
