"""The traits and the behaviour of an explorer, shared by `KnuthWidget` and the review."""

from functools import partial
from typing import Any

from traitlets import Dict, observe, validate

from knuth_widget._diagnosis import diagnose
from knuth_widget._input.domain import Domain
from knuth_widget._input.options import MAX_BINS, whole_number
from knuth_widget._scenes.exploration import Exploration
from knuth_widget._scenes.explorer import pack_extra, pack_scene
from knuth_widget._widgets.base import BaseWidget
from knuth_widget._widgets.traits import Checked, as_trait_error
from knuth_widget._wording import quote


def check_round_to(value: Any) -> float | None:
    return None if value is None else float(Domain().length("round_to", value))


class ColumnWidget(BaseWidget):
    bins = Checked(1, partial(whole_number, "bins", low=1, high=MAX_BINS))
    round_to = Checked(None, check_round_to)

    # The switches that only change the drawing. They are a trait so that they are saved.
    _view = Dict().tag(sync=True)

    _exploration: Exploration | None = None
    _proposed: Exploration | None = None

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        # Not a bound method, which would keep the widget alive.
        self.on_msg(self._on_action.__func__)  # type: ignore[attr-defined]

    def _show(self, exploration: Exploration, *, bins: int | None = None, **traits: Any) -> None:
        """Move to an exploration, at `bins` or else its best. A fault changes nothing."""
        dither, seed = traits.get("dither", self.dither), traits.get("seed", self.seed)
        bins = bins or exploration.fit(seed if dither else None).best
        scene = pack_scene(exploration, seed)
        with self.hold_sync():
            self._exploration, self._proposed = exploration, None
            self._scene, self._extra = scene, None
            for name, value in {**traits, "round_to": exploration.round_to, "bins": bins}.items():
                setattr(self, name, value)
            self._answer_bins()

    def _state(self) -> dict[str, Any]:
        """The traits that a page needs, other than the scene."""
        return {
            name: getattr(self, name) for name in ("bins", "dither", "seed", "round_to", "_view")
        }

    @validate("round_to")
    def _try_round_to(self, proposal: Any) -> float | None:
        step: float | None = proposal.value
        if self._exploration is not None and step != self._exploration.round_to:
            with as_trait_error():
                self._proposed = rounded(self._exploration, step)
        return step

    @observe("round_to")
    def _apply_round_to(self, change: Any) -> None:
        if self._proposed is not None and self._proposed.round_to == change.new:
            self._show(self._proposed, bins=self.bins)

    @observe("seed")
    def _redraw_noise(self, _: Any) -> None:
        if self._exploration is not None and self._exploration.analysis.grid is not None:
            self._show(self._exploration, bins=self.bins)

    @observe("bins")
    def _answer_bins(self, _: Any = None) -> None:
        scene, extra = self._scene, self._extra
        if self._exploration is None or self.bins in scene["raw"]["tables"]["bins"]:
            return
        if extra is None or extra["raw"]["bins"] != [self.bins]:
            self._extra = pack_extra(self._exploration, self.seed, self.bins, scene["revision"])

    def _on_action(self, message: Any, _buffers: Any) -> None:
        """A click on a remedy or on Undo. One meant for an earlier scene is dropped."""
        exploration = self._exploration
        if exploration is None or message.get("revision") != self._scene["revision"]:
            return
        remedies, traits = exploration.remedies, {}
        if message.get("undo") and remedies:
            traits = {"dither": False} if "dither" in remedies[-1].options else {}
            remedies = remedies[:-1]
        for each in diagnose.observe(exploration.analysis):
            if each.code == message.get("remedy") and each.remedy is not None:
                traits = {"dither": True} if "dither" in each.remedy.options else {}
                remedies = (*remedies, each.remedy)
        if remedies != exploration.remedies:
            self._show(exploration.changed(remedies=remedies), **traits)


def rounded(exploration: Exploration, step: float | None) -> Exploration:
    """Remedies were for other values, so they do not carry over."""
    analysis = exploration.analysis
    if step is not None and not analysis.ruler.is_identity:
        raise ValueError(
            f"round_to={quote(step)} works on ordinary numbers only. Round times, or numbers of "
            "extreme size, before passing them."
        )
    return exploration.changed(round_to=step, remedies=())
