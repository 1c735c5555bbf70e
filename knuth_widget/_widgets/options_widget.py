"""The options that the explorer and a comparison share, as traits."""

from typing import Any, TypeVar

from traitlets import Dict

from knuth_widget._internals import is_being_set_by_browser
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._stats.curves.search import PLAIN
from knuth_widget._widgets.bins_widget import BinsWidget
from knuth_widget._widgets.traits import Option

Explored = TypeVar("Explored", bound=Exploration)


class OptionsWidget(BinsWidget[Explored]):
    _PICTURE = ("bins", "dither", "scale", "widths", "_view")

    # The switches that only change the drawing. They are a trait so that they are saved.
    _view = Dict().tag(sync=True)

    def _take_range(self, ends: Any) -> Any:
        if ends is None and self._subject is None:
            return None
        old, ends = self._opened("range"), FitOptions(range=ends).range
        if old.domain.bounds(ends) != old.domain.bounds(old.range):
            self._show(old.within(None if ends is None else tuple(ends)))
        return self._opened("range").range

    def _ends_to_json(self, ends: Any) -> list[Any] | None:
        return None if ends is None else self._opened("range").literal_ends(ends)

    def _lay_out(self, name: str, value: Any) -> Any:
        """The browser needs no new scene, unless it lacks the layout or "auto" needs words."""
        old = self._subject
        if getattr(FitOptions(**{name: value}), name) == getattr(old, name, value) or old is None:
            return value
        new, by_browser = old.changed(**{name: value}), is_being_set_by_browser(self, name)
        is_held = self._holds(new, by_browser)
        # The browser moves the slider itself, and a guess must not be moved to the best.
        has_moved = by_browser and (is_held or is_being_set_by_browser(self, "bins"))
        is_same = new.layout == old.layout and not new.is_auto
        stays = has_moved or getattr(self, "guess", False) or is_same
        if new.is_auto or not is_held:
            self._show(new, bins=self.bins if stays else None)
            return value
        traits = {name: value} if stays else self._traits_at(new, self._scene, None, {})
        with self.hold_sync():
            self._subject = new
            for each in traits.items():
                setattr(self, *each)
            self._answer_bins()
        return value

    scale = Option("linear", lambda self, value: self._lay_out("scale", value))
    widths = Option("equal", lambda self, value: self._lay_out("widths", value))
    range = Option(None, _take_range, to_json=lambda ends, self: self._ends_to_json(ends))

    def _holds(self, subject: Explored, by_browser: bool) -> bool:
        """Whether the scene will do for this subject, which differs only in its layout."""
        return by_browser

    def _opened(self, name: str) -> Explored:
        if self._subject is None:
            raise ValueError(f"{name} applies to the column that is open. Open one first.")
        return self._subject

    def _can_dither(self) -> bool:
        analysis = self._opened("dither").analysis
        return analysis.grid is not None or analysis.is_heaped

    def _presets(self, subject: Explored) -> list[Any]:
        """Those that the scene has in the subject's layout."""
        raise NotImplementedError

    def _preset(self) -> Any:
        """The bins on screen, if they are not the slider's. Dither puts them aside."""
        subject, view = self._subject, self._view
        if subject is None or (self._is_dithered(subject) and not view.get("over_dither")):
            return None
        wanted = view.get("preset"), [self.bins]
        return next(
            (it for it in self._presets(subject) if (it["key"], it["table"]["bins"]) == wanted),
            None,
        )

    def _is_dithered(self, subject: Explored) -> bool:
        return bool(self.dither) and subject.analysis.dither_step(PLAIN) is not None

    def _as_left(self, old: Explored, new: Explored) -> tuple[Explored, dict[str, Any]]:
        new, traits = super()._as_left(old, new)
        if not traits:
            return new, {}
        shape = {name: traits.pop(name) for name in ("scale", "widths")}
        chosen = {name: traits["_view"].get(name) for name in ("preset", "over_dither", "left")}
        return new.changed(**shape), traits | {"_view": self._view | chosen}
