"""Trait types whose errors name the cause."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from traitlets import All, HasTraits, TraitError, TraitType, link
from traitlets.utils.bunch import Bunch

from knuth_widget._input.options import checked_bool, checked_seed
from knuth_widget._internals import (
    is_holding_notifications,
    stop_comparing,
    store_trait,
    stored_trait,
)


class RejectedError(TraitError, ValueError, TypeError):
    """A trait refused a value. Code that catches the errors of `fit` catches this too."""


@contextmanager
def as_trait_error() -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        raise RejectedError(str(error)) from None


class Checked(TraitType[Any, Any]):
    """A synced trait that passes each value through `check`."""

    def __init__(self, default: Any, check: Callable[[Any], Any]) -> None:
        super().__init__(default)
        self._check = check
        self.tag(sync=True)

    def validate(self, obj: Any, value: Any) -> Any:
        with as_trait_error():
            return self._check(value)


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


def dither_trait() -> Checked:
    return Checked(False, partial(checked_bool, "dither"))


def seed_trait() -> Checked:
    return Checked(0, checked_seed)


class Data(TraitType[Any, Any]):
    """The user's data. Setting it calls `take` with the owner and the data,
    which may refuse it.

    An ordinary trait would compare the old data with the new, element by element, and would
    ignore an array that was changed in place and set again.
    """

    allow_none = True

    def __init__(self, take: Callable[[Any, Any], None]) -> None:
        super().__init__()
        self._take = take

    def set(self, obj: Any, value: Any) -> None:
        old = stored_trait(obj, str(self.name))
        if is_holding_notifications(obj) and value is old:
            return  # `hold_trait_notifications` sets each trait once more as it ends.
        with as_trait_error():
            self._take(obj, value)
        self.store(obj, value)
        obj.notify_change(Bunch(name=self.name, old=old, new=value, owner=obj, type="change"))

    def store(self, obj: Any, value: Any) -> None:
        store_trait(obj, str(self.name), value)


class Linkable(HasTraits):
    """Lets `traitlets.link` take a `Data` trait."""

    def observe(self, handler: Any, names: Any = All, type: Any = "change") -> None:
        owner = getattr(handler, "__self__", None)
        if isinstance(owner, link) and isinstance(self.traits().get(names), Data):
            handler = stop_comparing(owner, handler)
        super().observe(handler, names, type)
