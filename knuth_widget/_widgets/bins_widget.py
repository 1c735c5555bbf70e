"""What the widgets with a choice of bins share: one column, groups, and two columns."""

from collections.abc import Iterable
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from traitlets import observe

from knuth_widget._diagnosis.findings import Remedy
from knuth_widget._widgets.base import BaseWidget
from knuth_widget._widgets.stale_names import Name, follow_cells, renamed


class _Remedied(Protocol):
    @property
    def remedies(self) -> tuple[Remedy, ...]: ...

    def changed(self, **changes: Any) -> Any: ...


# What a widget shows: data under a set of options. It never changes, and is replaced whole.
Subject = TypeVar("Subject", bound=_Remedied)


class BinsWidget(BaseWidget, Generic[Subject]):
    """Keeps the scene in step with the subject, the seed and `bins`, and undoes remedies.

    A subclass has a `bins` trait and the five methods that raise NotImplementedError. It may set
    `_subject` before it calls `__init__`, and then passes that subject's `_scene` and traits.
    """

    _subject: Subject | None = None
    # With the subject, these traits decide which histogram is on screen.
    _PICTURE: ClassVar[tuple[str, ...]] = ("bins", "dither")
    # Those traits before each zoom or remedy that is in force, for the way back.
    _left: tuple[tuple[Remedy, dict[str, Any]], ...] = ()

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

    def _can_dither(self) -> bool:
        """Whether dithering changes the scene."""
        raise NotImplementedError

    def _missing_bins(self, subject: Subject) -> Any:
        """The histogram for `bins`, packed as `_extra`, or None if the browser has it."""
        raise NotImplementedError

    def _step(self, old: Subject, message: Any) -> tuple[Subject, dict[str, Any]]:
        """Where a press of a button other than Undo leads, and any trait that goes with it."""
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

    def _on_message(self, message: Any, buffers: Any) -> None:
        """One meant for an earlier scene is dropped."""
        old = self._subject
        if old is None or message.get("revision") != self._scene["revision"]:
            return
        before = {name: getattr(self, name) for name in self._PICTURE}
        try:
            if message.get("step") == "undo" and old.remedies:
                new, traits = self._as_left(old, old.changed(remedies=old.remedies[:-1]))
            else:
                new, traits = self._step(old, message)
            self._show(new, **({"bins": self.bins} if new is old else traits))
        except ValueError:
            # The browser waits for a scene.
            self._show(old, bins=self.bins)
            raise
        if len(new.remedies) > len(old.remedies):
            self._left = (*self._left_within(old), (new.remedies[-1], before))

    def _left_within(self, subject: Subject) -> list[tuple[Remedy, dict[str, Any]]]:
        return [each for each in self._left if any(each[0] is it for it in subject.remedies)]

    def _as_left(self, old: Subject, new: Subject) -> tuple[Subject, dict[str, Any]]:
        """`new` is `old` without its last zooms or remedies. This is it as the user left it."""
        undone = self._left_within(old)[len(self._left_within(new)) :]
        return new, dict(undone[0][1]) if undone else {}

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
        if subject is not None and self._can_dither():
            self._show(subject, bins=self.bins)

    @observe("bins", "dither")
    def _answer_bins(self, _: Any = None) -> None:
        subject = self._live_subject
        if subject is not None and (extra := self._missing_bins(subject)) is not None:
            self._extra = extra
