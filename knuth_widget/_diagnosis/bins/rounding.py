"""Whether the grid shows in the histogram."""

import math

from knuth_widget._diagnosis.findings import Observation, Remedy
from knuth_widget._diagnosis.profile.column_profile import profile_of
from knuth_widget._diagnosis.profile.written import CONVERTED_STEPS
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import (
    UNSEEN_STEP_SIGMAS,
    best_grid_to_noise,
    comb_free_search,
)
from knuth_widget._wording import number

DITHER = Remedy("Dither the values", {"dither": True})


def check_rounding(analysis: Analysis) -> Observation | None:
    if analysis.grid is None or analysis.is_constant:
        return None
    seen = describe_grid(analysis)
    if analysis.period is not None:
        return Observation("rounded", "info", f"{seen} Edges fall between them: no need to act.")
    rho = best_grid_to_noise(comb_free_search(analysis), analysis.grid.step)
    if rho < UNSEEN_STEP_SIGMAS and analysis.is_heaped:
        return Observation("rounded", "info", seen)  # The note on repeats says what to do.
    # A handful of values always gives a large ρ, but a comb needs some to pile up.
    if rho >= UNSEEN_STEP_SIGMAS and analysis.are_distinct:
        return Observation("rounded", "info", f"{seen} No two are equal: no need to act.")
    return rounding_observation(seen, rho, "Align the bins, or dither.", "knuth_bins aligns them.")


def describe_grid(analysis: Analysis) -> str:
    assert analysis.grid is not None
    profile, step = profile_of(analysis), analysis.ruler.describe_step(analysis.grid.step)
    if analysis.given_step is not None:
        return f"Values are rounded to {step}, going by the resolution given."
    if profile.kind == "count":
        return "Values are discrete: whole numbers, as counts are."
    if not profile.is_quantity:
        return f"Values are discrete, in steps of {step}."
    # Another step matches one of these to four digits, on a grid through zero, only by rare chance.
    for converted, cause in CONVERTED_STEPS.items() if analysis.ruler.is_identity else ():
        steps = profile.usual.median / converted
        if (
            math.isclose(analysis.grid.step, converted, rel_tol=3e-4)
            and abs(steps - round(steps)) < 0.1
        ):
            return f"Values are rounded to {step} ({cause})."
    return f"Values are rounded to {step}."


def rounding_observation(seen: str, rho: float, advice: str, code_advice: str = "") -> Observation:
    detail = (
        f"The steps move the tallest bar by up to {number(rho, 2)} times its sampling noise. "
        f"From {UNSEEN_STEP_SIGMAS} they show."
    )
    if rho < UNSEEN_STEP_SIGMAS:
        message = f"{seen} The steps are too fine to show in the best histogram: no need to act."
        return Observation("rounded", "info", message, detail=detail)
    return Observation(
        "rounded",
        "warning",
        f"{seen} Bins that hold more steps than others show as false spikes.",
        remedy=DITHER,
        seen=seen,
        detail=detail,
        advice=advice,
        code_advice=code_advice,
    )
