"""The map from the ruler to a drawn axis. It moves edges, and never the values."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

AxisType = Literal["linear", "log", "symlog"]


@dataclass(frozen=True)
class Transform:
    """For x = z − `zero`: x itself, log10 x, or asinh(x / `knee`) / ln 10.

    The last is linear within `knee` of zero. Further out, one unit is a factor of ten on either.
    """

    name: AxisType = "linear"
    zero: float = 0.0
    knee: float = 1.0

    @property
    def is_linear(self) -> bool:
        return self.name == "linear"

    def forward(self, z: Any) -> Any:
        if self.name == "log":
            return np.log10(z - self.zero)
        return z if self.is_linear else np.arcsinh((z - self.zero) / self.knee) / math.log(10)

    def inverse(self, u: Any) -> Any:
        if self.name == "log":
            return np.exp(u * math.log(10)) + self.zero
        return u if self.is_linear else np.sinh(u * math.log(10)) * self.knee + self.zero

    def stretch(self, z: Any) -> Any:
        """dz/du, which turns a density per unit of z into one per unit of the drawn axis."""
        if self.is_linear:
            return np.ones(np.shape(z))
        return np.hypot(z - self.zero, 0.0 if self.name == "log" else self.knee) * math.log(10)


LINEAR = Transform()
