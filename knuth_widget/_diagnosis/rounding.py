"""Whether the grid shows in the histogram."""

import math

from knuth_widget._diagnosis.findings import Observation, Remedy
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.search import Search
from knuth_widget._wording import number

# From here the grid moves the raw optimum on a third of real columns; below, on one in 25.
RHO_WARNING = 0.5
# A grid this fine cannot move the optimum, so the raw one stands in and no copy is dithered.
RHO_NEGLIGIBLE = 0.02
# The diagnosis is about the data, so it does not follow the user's seed.
SEED = 0


def grid_to_noise(tallest: int, step: float, width: float) -> float:
    """ρ = √n_max · Δx / w.

    A bin holds w/Δx grid points, give or take one, so the grid moves its count by a share of up
    to Δx/w. Sampling noise moves it by 1/√n. ρ is their ratio at the tallest bin.
    """
    return math.sqrt(tallest) * step / width


def best_grid_to_noise(search: Search, step: float) -> float:
    """ρ for the best histogram of a search."""
    bins, counts = search.curve.histogram(search.best)
    return grid_to_noise(int(counts.max()), step, bins.mean_width)


def check_rounding(analysis: Analysis) -> Observation | None:
    if analysis.grid is None:
        return None
    step, tally = analysis.grid.step, analysis.sample.tally
    described = analysis.ruler.describe_step(step)
    if analysis.given_step is not None:
        described += ", going by the resolution given"
    rho = best_grid_to_noise(analysis.search(), step)
    if rho > RHO_NEGLIGIBLE:
        rho = best_grid_to_noise(analysis.search(SEED), step)
    # A handful of values always gives a large ρ, but a comb needs some to pile up.
    if rho >= RHO_WARNING and tally is not None and len(tally[0]) == analysis.sample.n:
        message = f"Values are rounded to {described}, but no two are equal: no need to act."
        return Observation("rounded", "info", message)
    return rounding_observation(described, rho, ", or take edges from knuth_bins")


def rounding_observation(step: str, rho: float, otherwise: str = "") -> Observation:
    seen, size = f"Values are rounded to {step}.", f"(ρ = {number(rho, 2)})"
    if rho < RHO_WARNING:
        message = f"{seen} That is too fine to show in the best histogram {size}: no need to act."
        return Observation("rounded", "info", message)
    return Observation(
        "rounded",
        "warning",
        f"{seen} That is coarse enough to show in the histogram {size}: turn on Dither{otherwise}.",
        remedy=Remedy("Dither the values", {"dither": True}),
        seen=seen,
    )
