"""What the widgets with a choice of bins share: one column, groups, and two columns."""

from typing import Any, Generic, TypeVar

from traitlets import observe

from knuth_widget._widgets.base import BaseWidget

# What a widget shows: data under a set of options. It never changes, and is replaced whole.
Subject = TypeVar("Subject")


class BinsWidget(BaseWidget, Generic[Subject]):
    """Keeps the scene in step with the subject, the seed and `bins`.

    A subclass has a `bins` trait and the four methods that raise NotImplementedError. It may set
    `_subject` before it calls `__init__`, and then passes that subject's `_scene` and traits.
    """

    _subject: Subject | None = None

    def __init__(self, layout: Any = None, **traits: Any) -> None:
        super().__init__(layout, **traits)
        self._answer_bins()

    def _pack(self, subject: Subject, seed: int) -> Any:
        """The scene of a subject."""
        raise NotImplementedError

    def _traits_at(
        self, subject: Subject, scene: Any, bins: Any, traits: dict[str, Any]
    ) -> dict[str, Any]:
        """`traits` and the others to set, in order. `bins` is None for where the subject opens."""
        raise NotImplementedError

    def _has_grid(self, subject: Subject) -> bool:
        """Whether dithering changes it."""
        raise NotImplementedError

    def _missing_bins(self, subject: Subject) -> Any:
        """The histogram for `bins`, packed as `_extra`, or None if the browser has it."""
        raise NotImplementedError

    def _show(self, subject: Subject, *, bins: Any = None, **traits: Any) -> None:
        """Move to a subject, at `bins` or else where it opens. A fault changes nothing."""
        scene = self._pack(subject, self.seed)
        traits = self._traits_at(subject, scene, bins, traits)
        with self.hold_sync():
            self._adopt(subject, scene)
            for name, value in traits.items():
                setattr(self, name, value)
            self._answer_bins()

    def _adopt(self, subject: Subject, scene: Any) -> None:
        self._subject, self._scene, self._extra = subject, scene, None

    @property
    def _live_subject(self) -> Subject | None:
        """None too while the widget is being made, when its scene already fits its traits."""
        return None if self.comm is None else self._subject

    @observe("seed")
    def _redraw_noise(self, _: Any) -> None:
        subject = self._live_subject
        if subject is not None and self._has_grid(subject):
            self._show(subject, bins=self.bins)

    @observe("bins", "dither")
    def _answer_bins(self, _: Any = None) -> None:
        subject = self._live_subject
        if subject is not None and (extra := self._missing_bins(subject)) is not None:
            self._extra = extra
