"""Whether the grid shows in the histogram."""

import math

from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.diagnosis.findings import Observation, Remedy
from knuth_widget._wording import number

# From here the grid moves the raw optimum on a third of real columns; below, on one in 25.
RHO_WARNING = 0.5
# The diagnosis is about the data, so it does not follow the user's seed.
SEED = 0


def grid_to_noise(tallest: int, step: float, width: float) -> float:
    """ρ = √n_max · Δx / w.

    A bin holds w/Δx grid points, give or take one, so the grid moves its count by a share of up
    to Δx/w. Sampling noise moves it by 1/√n. ρ is their ratio at the tallest bin.
    """
    return math.sqrt(tallest) * step / width


def check_rounding(analysis: Analysis) -> Observation | None:
    if analysis.grid is None:
        return None
    curve = analysis.dithered(SEED)
    best, sample = curve.best(analysis.dithered_max_bins), curve.sample
    tallest, step = int(sample.counts_of(best).max()), analysis.grid.step
    rho = grid_to_noise(tallest, step, (sample.hi - sample.lo) / best)
    return rounding_observation(analysis.scale.describe_step(step), rho)


def rounding_observation(step: str, rho: float) -> Observation:
    seen, size = f"Values are rounded to {step}.", f"(ρ = {number(rho, 2)})"
    if rho < RHO_WARNING:
        message = f"{seen} That is too fine to show in the best histogram {size}: no need to act."
        return Observation("rounded", "info", message)
    return Observation(
        "rounded",
        "warning",
        f"{seen} That is coarse enough to show in the histogram {size}: turn on Dither, "
        "or align the bins to the grid.",
        remedy=Remedy("Dither the values", {"dither": True}),
    )
