"""The options that the explorer and a comparison share, as traits."""

from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

import numpy as np
from traitlets import Dict

from knuth_widget._input.column import Source
from knuth_widget._internals import is_being_set_by_browser, store_trait
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._scenes.explorer.exploration import ALIGNED, GIVEN_EDGES, Exploration, Origin
from knuth_widget._scenes.explorer.layouts import switches
from knuth_widget._scenes.explorer.scene import layout_in, opening
from knuth_widget._scenes.payload.explorer import Extra, Histograms, Preset
from knuth_widget._widgets.bins_widget import BinsWidget
from knuth_widget._widgets.traits import Option
from knuth_widget._widgets.variable_names import variable_name

Explored = TypeVar("Explored", bound=Exploration)


class OptionsWidget(BinsWidget[Explored]):
    _PICTURE = ("bins", "dither", "scale", "widths", "_view")
    # The traits that are the subject's own.
    _OPTIONS: ClassVar[tuple[str, ...]] = ("scale", "widths", "range")

    # The switches that only change the drawing. They are a trait so that they are saved.
    _view = Dict().tag(sync=True)

    def _begin(
        self,
        subject: Explored,
        data: Any,
        options: FitOptions,
        bins: int | str | None,
        **traits: Any,
    ) -> None:
        """Takes the place of `__init__`. The scene is packed first, so a fault opens no channel."""
        scene, seed = self._pack(subject, options.seed), options.seed if options.dither else None
        if not isinstance(bins, int):
            guess = traits.get("guess", False)
            bins, traits["_view"] = opening(subject, scene, seed, guess=guess, asked=bins)
        traits |= {name: getattr(subject, name) for name in self._OPTIONS}
        self._subject = subject
        super().__init__(
            _scene=scene, bins=bins, dither=options.dither, seed=options.seed, **traits
        )
        store_trait(self, "data", data)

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
        is_held = layout_in(self._scene, new.layout) is not None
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

    def _opened(self, name: str) -> Explored:
        if self._subject is None:
            raise ValueError(f"{name} applies to the column that is open. Open one first.")
        return self._subject

    def _can_dither(self) -> bool:
        analysis = self._opened("dither").analysis
        return analysis.grid is not None or analysis.is_heaped

    def _names(self, subject: Explored) -> Iterable[Any]:
        return vars(subject.origin).values()

    def _preset(self) -> Preset | None:
        """The bins on screen, if they are not the slider's. Dither puts them aside."""
        packed = self._subject and layout_in(self._scene, self._subject.layout)
        if not packed or (
            self.dither and self._scene["dithered"] and not self._view.get("over_dither")
        ):
            return None
        named = (each for each in packed["presets"] if each["key"] == self._view.get("preset"))
        return next((each for each in named if each["table"]["bins"] == [self.bins]), None)

    def _traits_at(
        self, subject: Explored, scene: Any, bins: int | None, traits: dict[str, Any]
    ) -> dict[str, Any]:
        old = self._subject
        preset = self._preset() if old is not None and old.source is subject.source else None
        key = preset["key"] if preset and preset["key"] in (ALIGNED, GIVEN_EDGES) else None
        if bins is None or (key and "_view" not in traits):
            dither = traits.get("dither", self.dither)
            # The user's choice of them carries over, unless a remedy has just turned Dither on.
            is_chosen = old and key != old.opening_preset and not dither
            asked = key if is_chosen or (dither and self.dither) else None
            seed, guess = self.seed if dither else None, getattr(self, "guess", False)
            bins, chosen = opening(subject, scene, seed, guess=guess, asked=asked)
            traits = traits | {"_view": self._view | chosen}
        return traits | {name: getattr(subject, name) for name in self._OPTIONS} | {"bins": bins}

    def _missing_bins(self, subject: Explored) -> Extra | None:
        packed, layout = layout_in(self._scene, subject.layout), subject.layout
        if self._preset() or packed is None:
            return None
        shown = "dithered" if self.dither and packed["dithered"] else "raw"
        answer = (
            self._extra
            and (self._extra["log"], self._extra["variable"]) == layout
            and self._extra[shown]
        )
        if any(each and self.bins in each["bins"] for each in (packed[shown]["tables"], answer)):
            return None
        tables = self._tables(subject, subject.searches(self.seed, layout))
        return {
            **switches(layout),
            "revision": self._scene["revision"],
            "raw": tables[0],
            "dithered": tables[1] if len(tables) > 1 else None,
        }

    def _tables(self, subject: Explored, searches: list[Any]) -> list[Histograms | None]:
        """The histogram for `bins` in each search."""
        raise NotImplementedError

    def _as_left(self, old: Explored, new: Explored) -> tuple[Explored, dict[str, Any]]:
        new, traits = super()._as_left(old, new)
        if not traits:
            return new, {}
        shape = {name: traits.pop(name) for name in ("scale", "widths")}
        chosen = {name: traits["_view"].get(name) for name in ("preset", "over_dither", "left")}
        return new.changed(**shape), traits | {"_view": self._view | chosen}


def origin_of(
    data: Any,
    column: Any,
    source: Source,
    options: FitOptions,
    by: Any = None,
    *,
    is_whole: bool = False,
) -> Origin:
    """How the user wrote each argument, for code that they can copy."""
    given = {"by": by, "weights": options.weights, "sampling_weights": options.sampling_weights}
    plain = {
        k: v.item() if isinstance(v, np.generic) else v for k, v in given.items() if v is not None
    }
    named = {
        name: repr(each) if isinstance(each, str | int) else variable_name(each, name, keyword=name)
        for name, each in plain.items()
    }
    labels = by if isinstance(by, list) and len(by) <= len(getattr(data, "columns", ())) else []
    read = [column, *(each for each in (*labels, *plain.values()) if isinstance(each, str | int))]
    otherwise = "data" if column is None or by is not None or is_whole else "df"
    name = variable_name(data, otherwise, columns=None if is_whole else read)
    period = str(options.period) if source.period and source.values.domain.time else source.period
    return Origin(name, column, period=period, **named)
