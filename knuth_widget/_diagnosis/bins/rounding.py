"""Whether the grid shows in the histogram."""

import math

from knuth_widget._diagnosis.findings import Observation, Remedy
from knuth_widget._diagnosis.profile.kinds import is_quantity, kind_of
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.choices.layout import comb_free_search
from knuth_widget._stats.curves.search import Search
from knuth_widget._wording import number

# From here the grid moves the raw optimum on a third of real columns; below, on one in 25.
RHO_WARNING = 0.5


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


@once
def check_rounding(analysis: Analysis) -> Observation | None:
    if analysis.grid is None or analysis.is_constant:
        return None
    tally, seen = analysis.sample.tally, describe_grid(analysis)
    if analysis.period is not None:
        return Observation("rounded", "info", f"{seen} Edges fall between them: no need to act.")
    rho = best_grid_to_noise(comb_free_search(analysis), analysis.grid.step)
    # A handful of values always gives a large ρ, but a comb needs some to pile up.
    if rho >= RHO_WARNING and tally is not None and len(tally[0]) == analysis.sample.n:
        return Observation("rounded", "info", f"{seen} No two are equal: no need to act.")
    return rounding_observation(seen, rho, "Align the bins, as knuth_bins does, or dither.")


def describe_grid(analysis: Analysis) -> str:
    assert analysis.grid is not None
    step = analysis.ruler.describe_step(analysis.grid.step)
    if analysis.given_step is not None:
        return f"Values are rounded to {step}, going by the resolution given."
    if kind_of(analysis) == "count":
        return "Values are discrete: whole numbers, as counts are."
    if not is_quantity(analysis):
        return f"Values are discrete, in steps of {step}."
    return f"Values are rounded to {step}."


def rounding_observation(seen: str, rho: float, advice: str) -> Observation:
    detail = (
        f"The steps move the tallest bar by up to {number(rho, 2)} times its sampling noise. "
        f"From {RHO_WARNING} they show."
    )
    if rho < RHO_WARNING:
        message = f"{seen} The steps are too fine to show in the best histogram: no need to act."
        return Observation("rounded", "info", message, detail=detail)
    return Observation(
        "rounded",
        "warning",
        f"{seen} Bins that hold more steps than others show as false spikes. {advice}",
        remedy=Remedy("Dither the values", {"dither": True}),
        seen=seen,
        detail=detail,
    )
