"""Every use of another library's private members, each with its reason."""

from functools import partial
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


def stop_comparing(link: Any, handler: Any) -> Any:
    """Mend a `traitlets.link` as it registers `handler`, and give the handler to use instead.

    After each copy a link compares its two ends with `!=`, which raises for arrays and tables.
    """

    def copy(end: tuple[Any, str], transform: Any, change: Any) -> None:
        if not link.updating:
            with link._busy_updating():
                setattr(*end, transform(change.new))

    forward = link._update_target
    link._update_target = partial(copy, link.target, link._transform)
    link._update_source = partial(copy, link.source, link._transform_inv)
    if handler == forward:
        return link._update_target
    # The source's handler is registered first, so it is in place already.
    link.source[0].unobserve(forward, link.source[1])
    link.source[0].observe(link._update_target, link.source[1])
    return link._update_source


def is_being_set_by_browser(widget: Any, name: str) -> bool:
    """ipywidgets does not tell an observer which side a change came from."""
    return name in widget._property_lock


def dask_stand_in(column: Any) -> Any:
    """Made-up values of a Dask column's type. Any public way to see one computes a partition."""
    # A table keeps the values that it made before a column was assigned to it. A copy does not.
    return getattr(column.copy(), "_meta_nonempty", column._meta)


def path_on_disk(contents_manager: Any, path: str) -> str:
    """The file that a Jupyter server's contents manager would open. Subclasses override this."""
    return str(contents_manager._get_os_path(path))


def stata_formats(reader: Any) -> list[str]:
    """Each column's display format. pandas converts only some, and fails on one far date."""
    return list(reader._fmtlist)
