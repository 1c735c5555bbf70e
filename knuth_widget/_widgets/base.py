"""What all our widgets share."""

import os
import zlib
from typing import Any

import anywidget
from traitlets import Any as AnyTrait
from traitlets import Unicode

from knuth_widget._internals import stored_trait
from knuth_widget._scenes import page
from knuth_widget._scenes.bundles import bundle
from knuth_widget._widgets.traits import Linkable, dither_trait, seed_trait

# anywidget keeps one style sheet for each id, so a notebook saved by another version would
# replace ours if the id did not change with the sheet.
_STYLE_ID = f"knuth_widget.{zlib.crc32(bundle('style.css').encode()):08x}"


class BaseWidget(Linkable, anywidget.AnyWidget):  # type: ignore[misc]
    _css = bundle("style.css")

    dither = dither_trait()
    seed = seed_trait()

    _scene = AnyTrait(None, allow_none=True).tag(sync=True)
    _extra = AnyTrait(None, allow_none=True).tag(sync=True)
    # The browser's name for its latest batch of changes to traits.
    _batch = Unicode().tag(sync=True)
    # The batch that a request has brought ahead of its turn.
    _early_batch: str | None = None

    def __init__(self, layout: Any = None, **traits: Any) -> None:
        self._owns_layout = layout is None or isinstance(layout, dict)
        traits |= {} if layout is None else {"layout": layout}
        super().__init__(_anywidget_id=_STYLE_ID, **traits)
        # Not a bound method, which would keep the widget alive.
        self.on_msg(BaseWidget._receive)

    def set_state(self, sync_data: dict[str, Any]) -> None:
        # Applied a second time, it would undo what the request did.
        if self._early_batch is None or sync_data.get("_batch") != self._early_batch:
            super().set_state(sync_data)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write one page that works offline, or return its text when given no path.

        The page holds counts, never the raw values.
        """
        return page.deliver(self._page(), path)

    def close(self) -> None:
        # ipywidgets keeps the layout that it made for a widget alive after closing the widget.
        layout = stored_trait(self, "layout")
        if layout is not None and getattr(self, "_owns_layout", False):
            layout.close()
        super().close()

    @property
    def _seed_in_use(self) -> int | None:
        return int(self.seed) if self.dither else None

    def _receive(self, message: Any, buffers: Any) -> None:
        """A request overtakes the traits that wait for a busy kernel, so it brings them along."""
        is_current = message.get("revision") == (self._scene or {}).get("revision")
        if is_current and message.get("batch", "") not in ("", self._batch):
            self.set_state(message["traits"] | {"_batch": message["batch"]})
            self._early_batch = message["batch"]
        self._on_message(message, buffers)

    def _on_message(self, message: Any, buffers: Any) -> None:
        """A press of a button that sets no trait. The traits are as the user then saw them."""

    def _page(self) -> str:
        raise NotImplementedError

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        shown = super()._repr_mimebundle_(**kwargs)
        if shown is not None:
            # The default is cut to one line, and is all that some hosts can show.
            (shown[0] if isinstance(shown, tuple) else shown)["text/plain"] = repr(self)
        return shown
