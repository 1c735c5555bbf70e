"""What a kernel would reply to a change of traits, worked out ahead for a page that has none.

`js/src/page/model.ts` has the same types.
"""

from typing import Any, TypedDict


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
