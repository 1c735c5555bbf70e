"""The traits and the behaviour of an explorer, shared by `KnuthWidget` and the review."""

import math
from functools import partial
from typing import Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Dict, observe

from knuth_widget._arrays import Array, Ints
from knuth_widget._diagnosis import diagnose
from knuth_widget._diagnosis.finding_rows import rows_for
from knuth_widget._diagnosis.findings import Remedy
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.excerpt import Excerpt
from knuth_widget._input.options import MAX_BINS, checked_bool, whole_number
from knuth_widget._internals import is_being_set_by_browser
from knuth_widget._scenes.explorer.close_up import close_up
from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._scenes.explorer.explorer_page import default_state
from knuth_widget._scenes.explorer.first_view import layout_in, opening, preset_in
from knuth_widget._scenes.explorer.row_pages import no_excerpt, pack_excerpt
from knuth_widget._scenes.explorer.scene import ALIGNED, pack_extra, pack_scene, preset_bins
from knuth_widget._scenes.explorer.selection import (
    Selection,
    checked_selection,
    pack_stretch,
    selection_of,
)
from knuth_widget._scenes.payload.explorer import Extra, Preset, Scene, Shown, Stretch
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.layout import check_layout
from knuth_widget._stats.curves.search import PLAIN, Layout
from knuth_widget._widgets.bins_widget import BinsWidget
from knuth_widget._widgets.option import Option
from knuth_widget._widgets.traits import Checked
from knuth_widget._widgets.variable_names import missing_imports
from knuth_widget._wording import quote

# With the exploration, these decide which histogram is on screen.
_PICTURE_TRAITS = ("bins", "dither", "scale", "widths", "_view")


def check_round_to(value: Any) -> float | None:
    step = None if value is None else float(Domain().length("round_to", value))
    if step is not None and math.isinf(1 / step):
        raise ValueError(f"round_to={quote(value)} is too small a step to round to.")
    return step


class ColumnWidget(BinsWidget[Exploration]):
    bins = Checked(1, partial(whole_number, "bins", low=1, high=MAX_BINS))

    # The switches that only change the drawing. They are a trait so that they are saved.
    _view = Dict().tag(sync=True)
    # The selection, as it is drawn and described.
    _stretch = AnyTrait(None, allow_none=True).tag(sync=True)

    # What was on screen before each zoom or remedy that is in force, for the way back.
    _left: tuple[tuple[Remedy, dict[str, Any]], ...] = ()

    @property
    def _exploration(self) -> Exploration | None:
        return self._subject

    def _take_round_to(self, value: Any) -> float | None:
        step = check_round_to(value)
        if self._exploration is not None and step != self._exploration.round_to:
            self._show(rounded(self._exploration, step), bins=self.bins)
        return step

    def _take_guess(self, value: Any) -> bool:
        guess = checked_bool("guess", value)
        if guess and not self.guess and self._exploration is not None and self.comm is not None:
            layout = self._exploration.layout
            self.bins, _ = opening(self._scene, layout, dither=self.dither, guess=True)
        return guess

    def _take_scale(self, scale: Any) -> Any:
        check_layout(scale, "equal")
        self._lay_out("scale", scale)
        return scale

    def _take_widths(self, widths: Any) -> Any:
        check_layout("linear", widths)
        self._lay_out("widths", widths)
        return widths

    def _take_range(self, ends: Any) -> Any:
        if ends is None and self._exploration is None:
            return None
        old = self._opened("range")
        if old.domain.bounds(ends) != old.domain.bounds(old.range):
            self._show(old.within(None if ends is None else tuple(ends)))
        return self._opened("range").range

    def _take_selection(self, ends: Any) -> Selection | None:
        selection = (
            None if ends is None else checked_selection(self._opened("selection").domain, ends)
        )
        if self._ends_to_json(selection) != self._ends_to_json(self.selection):
            self._stretch = self._packed(selection)
        return selection

    def _ends_to_json(self, ends: Any) -> list[Any] | None:
        return None if ends is None else self._opened("range").literal_ends(ends)

    round_to = Option(None, _take_round_to)
    guess = Option(False, _take_guess)
    scale = Option("linear", _take_scale)
    widths = Option("equal", _take_widths)
    range = Option(None, _take_range, to_json=lambda ends, self: self._ends_to_json(ends))
    selection = Option(None, _take_selection, to_json=lambda ends, self: self._ends_to_json(ends))

    def _opened(self, name: str) -> Exploration:
        if self._exploration is None:
            raise ValueError(f"{name} applies to the column that is open. Open one first.")
        return self._exploration

    def _traits_at(
        self, subject: Exploration, scene: Scene, bins: int | None, traits: dict[str, Any]
    ) -> dict[str, Any]:
        old = self._exploration
        is_same_column = old is not None and old.source is subject.source
        # The user's choice of aligned bins carries over. Levels open on them unasked.
        shown = self._preset() if is_same_column and not self._scene["opens_aligned"] else None
        was_aligned = shown is not None and shown["key"] == ALIGNED
        preset = None
        if bins is None or (was_aligned and "_view" not in traits):
            dither = traits.get("dither", self.dither)
            how = {"dither": dither, "guess": self.guess, "aligned": was_aligned}
            how["over_dither"] = was_aligned and bool(self._view.get("over_dither"))
            bins, preset = opening(scene, subject.layout, **how)
        view = {} if preset is None else {"_view": self._view | {"preset": preset}}
        return traits | view | option_traits(subject) | {"bins": bins}

    def _adopt(self, subject: Exploration, scene: Scene) -> None:
        old = self._exploration
        if old is None or old.source is not subject.source or old.range != subject.range:
            self.selection = None
        super()._adopt(subject, scene)
        self._stretch = self._packed(self.selection)

    def _names(self, subject: Exploration) -> tuple[Any, ...]:
        return subject.origin.data, subject.origin.weights, subject.origin.sampling_weights

    def _has_grid(self, subject: Exploration) -> bool:
        return subject.analysis.grid is not None

    def _pack(self, subject: Exploration, seed: int) -> Scene:
        scene = pack_scene(subject, seed, has_kernel=True)
        scene["imports"] = missing_imports(scene["raw"]["code"])
        return scene

    def _lay_out(self, name: str, value: str) -> None:
        """The browser needs no new scene, unless it lacks the layout or "auto" needs words."""
        old = self._exploration
        if old is None or getattr(old, name) == value:
            return
        new = old.changed(**{name: value})
        is_held = layout_in(self._scene, new.layout) is not None
        # The browser moves the slider itself, and a guess must not be moved to the best.
        has_moved = is_being_set_by_browser(self, name) and (
            is_held or is_being_set_by_browser(self, "bins")
        )
        stays = has_moved or self.guess or new.layout == old.layout
        if "auto" in (new.scale, new.widths) or not is_held:
            self._show(new, bins=self.bins if stays else None)
            return
        with self.hold_sync():
            self._subject = new
            setattr(self, name, value)
            if not stays:
                self.bins = new.search(self._seed_in_use).best
            self._answer_bins()

    def _preset(self) -> Preset | None:
        """The aligned or round bins, if they are on screen."""
        exploration = self._exploration
        if exploration is None or exploration.layout != PLAIN:
            return None
        is_dithered = self.dither and not self._view.get("over_dither")
        preset = preset_in(self._scene, self._view.get("preset"), is_dithered)
        return preset if preset is not None and preset["table"]["bins"] == [self.bins] else None

    def _histogram(self) -> tuple[Bins, Array]:
        """The bins on screen, and their counts."""
        exploration = self._opened("histogram")
        if preset := self._preset():
            bins = preset_bins(exploration.analysis, self.seed, preset["key"])
            return bins, exploration.analysis.sample.count(bins)
        return exploration.search(self._seed_in_use).curve.histogram(self.bins)

    def _bins_of(self, shown: Shown) -> Bins:
        analysis = self._opened("selection").analysis
        if shown["preset"] is not None:
            return preset_bins(analysis, self.seed, shown["preset"])
        layout = Layout(shown["log"], shown["variable"])
        search = analysis.search(self.seed if shown["dither"] else None, layout)
        return search.curve.histogram(shown["bins"])[0]

    def _selected_rows(self) -> Ints:
        if self.selection is None:
            return np.zeros(0, dtype=np.int64)
        rows = self._opened("rows").analysis.column.rows
        rows.check_unchanged()
        return rows.within(*self.selection)

    def _first_rows(self, positions: Ints) -> Excerpt:
        return self._opened("rows").source.first_rows(positions)

    def _packed(self, selection: Selection | None) -> Stretch | None:
        if selection is None:
            return None
        return pack_stretch(self._opened("selection").analysis, selection, self._scene["revision"])

    def _state(self) -> dict[str, Any]:
        """The traits that a page needs, other than the scene."""
        return {name: getattr(self, name) for name in default_state()}

    def _missing_bins(self, subject: Exploration) -> Extra | None:
        layout, extra = layout_in(self._scene, subject.layout), self._extra
        if self._preset() or layout is None or self.bins in layout["raw"]["tables"]["bins"]:
            return None
        answered = extra and (extra["raw"]["bins"], extra["log"], extra["variable"])
        if answered == ([self.bins], *subject.layout):
            return None
        return pack_extra(subject, self.seed, self.bins, self._scene["revision"])

    @observe("_stretch")
    def _count_stretch(self, _: Any) -> None:
        """The browser knows its bars. The values in them are found here."""
        drawn = self._stretch
        if drawn is None and is_being_set_by_browser(self, "_stretch"):
            self.selection = None
        if drawn is None or drawn["is_counted"] or self._exploration is None:
            return
        with self.hold_sync():
            if drawn["revision"] != self._scene["revision"]:
                self._stretch = self._packed(self.selection)
                return
            ends = {"low": drawn["low"], "high": drawn["high"]}
            shown = drawn.get("drawn_on")
            bins = self._histogram()[0] if shown is None else self._bins_of(shown)
            self.selection = selection_of(self._exploration.analysis, bins, **ends)
            # It is counted by now, unless it holds the same values as the one before.
            counted = self._packed(self.selection) if self._stretch is drawn else self._stretch
            self._stretch = {**(counted or {}), **ends}

    def _on_message(self, message: Any, _buffers: Any) -> None:
        """A press of a button that sets no trait. One meant for an earlier scene is dropped."""
        old = self._exploration
        if old is None or message.get("revision") != self._scene["revision"]:
            if "rows" in message:
                self.send(no_excerpt(message["request"], "The picture has changed. Ask again."))
            return
        if "rows" in message:
            seen = diagnose.observe(old.analysis.unweighted)
            of_finding = partial(rows_for, old.analysis.column, seen, message["rows"])
            find = self._selected_rows if message["rows"] == "selection" else of_finding
            request, start = message["request"], message.get("start", 0)
            self.send(pack_excerpt(self._first_rows, find, request, start))
            return
        before = {name: getattr(self, name) for name in _PICTURE_TRAITS}
        try:
            new, traits = self._step(old, message)
            self._show(new, **({"bins": self.bins} if new is old else traits))
        except ValueError:
            # The browser waits for a scene.
            self._show(old, bins=self.bins)
            raise
        if len(new.remedies) > len(old.remedies):
            self._left = (*self._left_within(old), (new.remedies[-1], before))

    def _left_within(self, exploration: Exploration) -> list[tuple[Remedy, dict[str, Any]]]:
        return [each for each in self._left if any(each[0] is it for it in exploration.remedies)]

    def _as_left(self, old: Exploration, new: Exploration) -> tuple[Exploration, dict[str, Any]]:
        """`new` is `old` without its last zooms or remedies. This is it as the user left it."""
        kept = self._left_within(new)
        undone = self._left_within(old)[len(kept) :]
        if not undone:
            return new, {}
        traits = dict(undone[0][1])
        shape = {name: traits.pop(name) for name in ("scale", "widths")}
        chosen = {name: traits["_view"].get(name) for name in ("preset", "over_dither", "left")}
        return new.changed(**shape), traits | {"_view": self._view | chosen}

    def _step(self, old: Exploration, message: Any) -> tuple[Exploration, dict[str, Any]]:
        """Where a press leads, and any trait that goes with it."""
        step = message.get("step")
        if step == "zoom" and self._stretch and self._stretch["can_zoom"]:
            return old.zoomed(self.selection), {}
        if step == "close_up" and (near := close_up(old.analysis)):
            return old.zoomed(near.ends), {"bins": near.bins}
        if step == "back":
            return self._as_left(old, old.zoomed_out())
        if step == "undo" and old.remedies:
            return self._as_left(old, old.changed(remedies=old.remedies[:-1]))
        for each in diagnose.observe(old.analysis.unweighted):
            if each.code == message.get("remedy") and each.remedy is not None:
                if "scale" in each.remedy.options:
                    return old.changed(**each.remedy.options), {}
                traits = {"dither": True} if "dither" in each.remedy.options else {}
                return old.changed(remedies=(*old.remedies, each.remedy)), traits
        return old, {}


def option_traits(exploration: Exploration) -> dict[str, Any]:
    return {name: getattr(exploration, name) for name in ("round_to", "scale", "widths", "range")}


def rounded(exploration: Exploration, step: float | None) -> Exploration:
    """Remedies were for other values, so they do not carry over."""
    analysis = exploration.analysis
    if step is not None and analysis.is_wrapped:
        raise ValueError(
            "round_to cannot be used with a period. Round the values before passing them."
        )
    if step is not None and not analysis.ruler.is_identity:
        raise ValueError(
            f"round_to={quote(step)} works on ordinary numbers only. Round times, or numbers of "
            "extreme size, before passing them."
        )
    return exploration.changed(round_to=step, remedies=())
