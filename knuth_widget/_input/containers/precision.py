"""How finely a floating-point type holds numbers."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Precision:
    """A type with `bits` binary digits after the point, whose normal numbers start at 2^`least`."""

    name: str
    bits: int
    least: int

    @classmethod
    def of(cls, info: Any) -> "Precision":
        """From the `finfo` of NumPy, or of a library that adds types to it."""
        return cls(str(info.dtype), int(info.nmant), int(info.minexp))

    def spacing(self, size: Any) -> Any:
        """The gap between neighbouring numbers of this size."""
        exponent = np.where(size == 0, self.least, np.frexp(size)[1] - 1)
        return np.ldexp(1.0, np.maximum(exponent, self.least) - self.bits)

    def nearest(self, value: float) -> float:
        """What `value` becomes when it is stored, but with no overflow."""
        gap = float(self.spacing(float(value)))
        stored = round(value / gap) * gap
        return stored if math.isfinite(stored) else value


FLOAT32 = Precision.of(np.finfo(np.float32))
BFLOAT16 = Precision("bfloat16", 7, FLOAT32.least)
