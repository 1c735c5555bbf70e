"""The explorer as a page, with no widget behind it."""

from collections.abc import Mapping, Sequence
from typing import Any

from knuth_widget._scenes import page
from knuth_widget._scenes.budget import PAGE_BUDGET
from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._scenes.explorer.scene import opening, pack_scene
from knuth_widget._scenes.explorer.selection import close_up
from knuth_widget._scenes.replies import Reply

# Each step reads the column again, and a page of a large one should not take several times as long.
MOST_VALUES_TO_ROUND = 100_000
# A page holds about five of these scenes, so each gets a quarter of what its own scene does.
ROUNDED_BUDGET = PAGE_BUDGET // 4

CLOSE_UP_BUDGET = 120_000  # Bytes: every number of bins up to about three for each step.


def default_state() -> dict[str, Any]:
    """The traits that a page needs besides its scene, as they are before anything is chosen."""
    options = {"dither": False, "seed": 0, "round_to": None, "scale": "linear", "widths": "equal"}
    return {"bins": 1, **options, "guess": False, "_view": {}}


def explorer_page(exploration: Exploration, traits: Mapping[str, Any] | None = None) -> str:
    """`traits` may also hold a `_stretch`. Without `bins` the page opens where a widget would."""
    traits = traits or {}
    own = {name: getattr(exploration, name) for name in ("round_to", "scale", "widths")}
    state = default_state() | own | dict(traits)
    seed, dither, guess = state["seed"], state["dither"], state["guess"]
    scene = pack_scene(exploration, seed, traits.get("bins"), PAGE_BUDGET)
    if "bins" not in traits:
        state["bins"], preset = opening(exploration, scene, seed if dither else None, guess=guess)
        state["_view"] = state["_view"] | preset
    near = close_up(exploration.analysis)
    if near is not None and exploration.analysis.sample.n <= MOST_VALUES_TO_ROUND:
        zoomed = exploration.changed(scale="linear", widths="equal").zoomed(near.ends)
        held = pack_scene(zoomed, seed, near.bins, CLOSE_UP_BUDGET, views=False)
        scene["close_up"] = {"bins": near.bins, "scene": held}
    stretch = state.get("_stretch")
    state |= {"_scene": scene, "_stretch": stretch and stretch | {"revision": scene["revision"]}}
    title = f"Histogram of {scene['name']}" if scene["name"] else "Histogram"
    text = exploration.text(seed, state["bins"], dither=dither, is_guess=guess)
    replies = _rounding_replies(exploration, seed, scene["round_steps"])
    return page.render("explorer", title, text, state, replies=replies)


def _rounding_replies(exploration: Exploration, seed: int, steps: Sequence[float]) -> list[Reply]:
    """For each choice under Round to."""
    if not steps or exploration.analysis.sample.n > MOST_VALUES_TO_ROUND:
        return []

    def scene(step: float | None) -> Any:
        other = exploration.changed(round_to=step, remedies=())
        return pack_scene(other, seed, budget=ROUNDED_BUDGET)

    return [
        {"when": {"round_to": step}, "traits": {"_scene": scene(step)}, "to_best": False}
        for step in (None, *steps)
    ]
