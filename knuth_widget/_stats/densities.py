"""The paper's four test densities, as mixtures that can be drawn from and evaluated.

The paper gives their shapes and not their parameters, so those are ours.
"""

import math
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.options import checked_seed, whole_number

MAX_DRAWS = 100_000_000


@dataclass(frozen=True)
class Mixture:
    """Each part is (mass, start, width) if flat, and (mass, mean, deviation) if Gaussian."""

    flat: tuple[tuple[float, float, float], ...] = ()
    gaussian: tuple[tuple[float, float, float], ...] = ()

    def draw(self, n: int, seed: int) -> Floats:
        n = whole_number("n", n, 1, MAX_DRAWS)
        rng = np.random.default_rng(checked_seed(seed))
        mass, place, spread = np.array(self.flat + self.gaussian, dtype=np.float64).T
        part = rng.choice(len(mass), n, p=mass)
        unit = np.where(part < len(self.flat), rng.random(n), rng.standard_normal(n))
        draws: Floats = place[part] + spread[part] * unit
        return draws

    def pdf(self, x: Floats) -> Floats:
        density = np.zeros(np.shape(x))
        for mass, start, width in self.flat:
            density += mass / width * ((x >= start) & (x < start + width))
        for mass, mean, spread in self.gaussian:
            bell = np.exp(-0.5 * ((x - mean) / spread) ** 2) / math.sqrt(2 * math.pi)
            density += mass / spread * bell
        return density


GAUSSIAN = Mixture(gaussian=((1, 0, 1),))
FOUR_STEPS = Mixture(flat=((0.1, 0, 1), (0.4, 1, 1), (0.2, 2, 1), (0.3, 3, 1)))
UNIFORM = Mixture(flat=((1, 0, 1),))
THREE_PEAKS = Mixture(
    flat=((0.4, 0, 10),), gaussian=((0.2, 2.5, 0.12), (0.25, 5, 0.12), (0.15, 8, 0.12))
)
