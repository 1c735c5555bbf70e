"""Every use of another library's private members, each with its reason."""

from typing import Any


def stored_trait(owner: Any, name: str) -> Any:
    """A trait's value or None. Reading it in the usual way would build its default."""
    return owner._trait_values.get(name)


def store_trait(owner: Any, name: str, value: Any) -> None:
    """Set a trait with no comparison of old and new, which for arrays has no one answer."""
    owner._trait_values[name] = value


def is_holding_notifications(owner: Any) -> bool:
    """traitlets has no public sign that `hold_trait_notifications` is in force."""
    return bool(owner._cross_validation_lock)


def is_being_set_by_browser(widget: Any, name: str) -> bool:
    """ipywidgets does not tell an observer which side a change came from."""
    return name in widget._property_lock


def dask_stand_in(column: Any) -> Any:
    """Made-up values of a Dask column's type. Any public way to see one computes a partition."""
    # A table keeps the values that it made before a column was assigned to it. A copy does not.
    return getattr(column.copy(), "_meta_nonempty", column._meta)
