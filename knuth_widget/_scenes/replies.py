"""What a kernel would reply to a change of traits, worked out ahead for a page that has none.

`js/src/page/model.ts` has the same types.
"""

from collections.abc import Sequence
from typing import Any, TypedDict

from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._scenes.explorer.scene import PAGE_BUDGET, pack_scene

# Each step reads the column again, and a page of a large one should not take several times as long.
MOST_VALUES_TO_ROUND = 100_000
# A page holds about five of these scenes, so each gets a quarter of what its own scene does.
ROUNDED_BUDGET = PAGE_BUDGET // 4


class Reply(TypedDict):
    """Once the widget is as in `when`, those in `traits` are set."""

    when: dict[str, Any]
    traits: dict[str, Any]
    # Whether `bins` then moves to the new scene's best.
    to_best: bool


class Menu(TypedDict):
    """A control above the widget, which sets the trait `key`."""

    label: str
    key: str
    options: list[tuple[str, Any]]
    # A button goes to the next option.
    is_button: bool


def row_replies(scenes: Sequence[Any]) -> list[Reply]:
    """For opening each row of a review."""
    plain = {"scale": "linear", "widths": "equal"}
    opened = (plain | {"_scene": scene, "_loaded": row} for row, scene in enumerate(scenes))
    return [{"when": {"_selected": i}, "traits": t, "to_best": True} for i, t in enumerate(opened)]


def rounding_replies(exploration: Exploration, seed: int, steps: Sequence[float]) -> list[Reply]:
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
