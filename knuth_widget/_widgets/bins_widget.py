"""What the widgets with a choice of bins share: one column, groups, and two columns."""

from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from traitlets import observe

from knuth_widget._widgets.base import BaseWidget
from knuth_widget._widgets.stale_names import Name, follow_cells, renamed

# What a widget shows: data under a set of options. It never changes, and is replaced whole.
Subject = TypeVar("Subject")


class BinsWidget(BaseWidget, Generic[Subject]):
    """Keeps the scene in step with the subject, the seed and `bins`.

    A subclass has a `bins` trait and the four methods that raise NotImplementedError. It may set
    `_subject` before it calls `__init__`, and then passes that subject's `_scene` and traits.
    """

    _subject: Subject | None = None

    def __init__(self, layout: Any = None, **traits: Any) -> None:
        # What the scene's code has in place of each name that no longer gives its value.
        self._renames: list[tuple[Name, str]] = []
        super().__init__(layout, **traits)
        follow_cells(self)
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

    def _names(self, subject: Subject) -> Iterable[Any]:
        """What `variable_name` gave for the arguments in the scene's code."""
        return ()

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
        names = list(self._names(subject))
        self._renames = [each for each in self._renames if any(each[0] is it for it in names)]
        for old, new in self._renames:
            scene = renamed(scene, old, new)
        self._subject, self._scene, self._extra = subject, scene, None

    def _check_names(self) -> None:
        """A line that would draw other data is worse than one with a stand-in."""
        for name in () if self._subject is None else self._names(self._subject):
            if isinstance(name, Name):
                shown = next((new for old, new in self._renames if old is name), name)
                if (now := name.now(self)) != shown:
                    others = (each for each in self._renames if each[0] is not name)
                    self._renames = [*others, (name, now)]
                    self._scene = renamed(self._scene, shown, now)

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
