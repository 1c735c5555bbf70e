"""The traits and the behaviour of an explorer, shared by `KnuthWidget` and the review."""

import math
from functools import partial
from typing import Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import observe

from knuth_widget._arrays import Array, Ints
from knuth_widget._diagnosis.finding_rows import rows_for
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.excerpt import Excerpt
from knuth_widget._input.options import MAX_BINS, checked_bool, whole_number
from knuth_widget._internals import is_being_set_by_browser
from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._scenes.explorer.explorer_page import default_state
from knuth_widget._scenes.explorer.layouts import pack_tables, preset_bins
from knuth_widget._scenes.explorer.row_pages import no_excerpt, pack_excerpt
from knuth_widget._scenes.explorer.scene import opening, pack_scene
from knuth_widget._scenes.explorer.selection import (
    Selection,
    checked_selection,
    close_up,
    pack_stretch,
    selected_rows,
    selection_of,
    zoom_range,
)
from knuth_widget._scenes.payload.explorer import Histograms, Scene, Shown, Stretch
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.search import Layout
from knuth_widget._widgets.options_widget import OptionsWidget
from knuth_widget._widgets.traits import Checked, Option
from knuth_widget._widgets.variable_names import missing_imports
from knuth_widget._wording import quote


def check_round_to(value: Any) -> float | None:
    step = None if value is None else float(Domain().length("round_to", value))
    if step is not None and math.isinf(1 / step):
        raise ValueError(f"round_to={quote(value)} is too small a step to round to.")
    return step


class ColumnWidget(OptionsWidget[Exploration]):
    _OPTIONS = ("round_to", "scale", "widths", "range")

    bins = Checked(1, partial(whole_number, "bins", low=1, high=MAX_BINS))

    # The selection, as it is drawn and described.
    _stretch = AnyTrait(None, allow_none=True).tag(sync=True)

    def _take_round_to(self, value: Any) -> float | None:
        step = check_round_to(value)
        if self._subject is not None and step != self._subject.round_to:
            self._show(rounded(self._subject, step), bins=self.bins)
        return step

    def _take_guess(self, value: Any) -> bool:
        guess = checked_bool("guess", value)
        if guess and not self.guess and self._subject is not None and self.comm is not None:
            self.bins, _ = opening(self._subject, self._scene, self._seed_in_use, guess=True)
        return guess

    def _take_selection(self, ends: Any) -> Selection | None:
        selection = (
            None if ends is None else checked_selection(self._opened("selection").analysis, ends)
        )
        if self._ends_to_json(selection) != self._ends_to_json(self.selection):
            self._stretch = self._packed(selection)
        return selection

    round_to = Option(None, _take_round_to)
    guess = Option(False, _take_guess)
    selection = Option(None, _take_selection, to_json=lambda ends, self: self._ends_to_json(ends))

    def _adopt(self, subject: Exploration, scene: Scene) -> None:
        old = self._subject
        if old is None or old.source is not subject.source or old.range != subject.range:
            self.selection = None
        super()._adopt(subject, scene)
        self._stretch = self._packed(self.selection)

    def _pack(self, subject: Exploration, seed: int) -> Scene:
        scene = pack_scene(subject, seed, has_kernel=True)
        scene["imports"] = missing_imports(f"{scene['raw']['code']} {scene['pdf_code']}")
        return scene

    def _histogram(self, shown: Shown | None = None) -> tuple[Bins, Array]:
        """The bins and the counts on screen, or those that the browser says were `shown`."""
        exploration, preset = self._opened("histogram"), self._preset()
        analysis, layout, bins = exploration.analysis, exploration.layout, self.bins
        key, dither = preset and preset["key"], self.dither
        if shown is not None:
            layout = Layout(shown["log"], shown["variable"])
            key, dither, bins = shown["preset"], shown["dither"], shown["bins"]
        if key:
            edges = preset_bins(analysis, layout, self.seed, key)
            return edges, analysis.sample.count(edges)
        return analysis.search(self.seed if dither else None, layout).curve.histogram(bins)

    def _selected_rows(self) -> Ints:
        if self.selection is None:
            return np.zeros(0, dtype=np.int64)
        return selected_rows(self._opened("rows").analysis, self.selection)

    def _first_rows(self, positions: Ints) -> Excerpt:
        return self._opened("rows").source.first_rows(positions)

    def _packed(self, selection: Selection | None) -> Stretch | None:
        if selection is None:
            return None
        return pack_stretch(self._opened("selection").analysis, selection, self._scene["revision"])

    def _state(self) -> dict[str, Any]:
        """The traits that a page needs, other than the scene."""
        return {name: getattr(self, name) for name in default_state()}

    def _tables(self, subject: Exploration, searches: list[Any]) -> list[Histograms | None]:
        return [pack_tables(subject.analysis, each, [self.bins]) for each in searches]

    @observe("_stretch")
    def _count_stretch(self, _: Any) -> None:
        """The browser knows its bars. The values in them are found here."""
        drawn = self._stretch
        if drawn is None and is_being_set_by_browser(self, "_stretch"):
            self.selection = None
        if drawn is None or drawn["is_counted"] or self._subject is None:
            return
        with self.hold_sync():
            if drawn["revision"] != self._scene["revision"]:
                self._stretch = self._packed(self.selection)
                return
            ends = {"low": drawn["low"], "high": drawn["high"]}
            bars = self._histogram(drawn.get("drawn_on"))
            self.selection = selection_of(self._subject.analysis, *bars, **ends)
            # It is counted by now, unless it holds the same values as the one before.
            counted = self._packed(self.selection) if self._stretch is drawn else self._stretch
            self._stretch = {**(counted or {}), **ends, "drawn_on": drawn.get("drawn_on")}

    def _on_message(self, message: Any, buffers: Any) -> None:
        if "rows" not in message:
            super()._on_message(message, buffers)
            return
        old, request = self._subject, message["request"]
        if old is None or message.get("revision") != self._scene["revision"]:
            self.send(no_excerpt(request, "The picture has changed. Ask again."))
            return
        seen = old.observed(message["rows"])
        find = self._selected_rows
        if message["rows"] != "selection":
            code = seen.code if seen else message["rows"].partition(":")[0]
            find = partial(rows_for, old.analysis.column, [seen] if seen else [], code)
        self.send(pack_excerpt(self._first_rows, find, request, message.get("start", 0)))

    def _step(self, old: Exploration, message: Any) -> tuple[Exploration, dict[str, Any]]:
        step, seen = message.get("step"), old.observed(message.get("remedy"))
        if step == "zoom" and self._stretch and self._stretch["can_zoom"]:
            return old.zoomed(zoom_range(old.analysis, self.selection)), {}
        if step == "close_up" and (near := close_up(old.analysis)):
            return old.zoomed(near.ends), {"bins": near.bins}
        if step == "back":
            return self._as_left(old, old.zoomed_out())
        if seen is None or seen.remedy is None:
            return old, {}
        if "scale" in seen.remedy.options:
            return old.changed(**seen.remedy.options), {}
        traits = {"dither": True} if "dither" in seen.remedy.options else {}
        return old.changed(remedies=(*old.remedies, seen.remedy)), traits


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
