"""A trait that acts on its widget as it is set."""

from collections.abc import Callable
from typing import Any

from traitlets import TraitType

from knuth_widget._widgets.traits import as_trait_error


class Option(TraitType[Any, Any]):
    """A synced trait. `take` gets the widget and a value, acts on it, and gives what to store.

    An observer would act too late to refuse a value, and while changes are held it would undo
    those that were made after its own. `take` must do nothing for a value that is in force.
    """

    allow_none = True

    def __init__(self, default: Any, take: Callable[[Any, Any], Any], **tags: Any) -> None:
        super().__init__(default)
        self._take = take
        self.tag(sync=True, **tags)

    def set(self, obj: Any, value: Any) -> None:
        with as_trait_error():
            value = self._take(obj, value)
        super().set(obj, value)
