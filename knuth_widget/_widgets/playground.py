"""`playground`: draw a sample, round it, watch the posterior break, and dither it back."""

import math
import os
from functools import lru_cache
from itertools import product
from typing import Any

import ipywidgets as widgets

import knuth_widget.datasets as datasets
from knuth_widget._input.column import open_source
from knuth_widget._progress import Progress
from knuth_widget._scenes import page
from knuth_widget._scenes.explorer.exploration import Exploration, Origin
from knuth_widget._scenes.explorer.scene import pack_scene
from knuth_widget._scenes.replies import Menu, Reply
from knuth_widget._stats import densities
from knuth_widget._widgets.explorer import KnuthWidget

# Each source's function in `datasets`, and its density.
SOURCES = {
    "Gaussian": ("gaussian", densities.GAUSSIAN),
    "Four steps": ("four_steps", densities.FOUR_STEPS),
    "Uniform": ("uniform", densities.UNIFORM),
    "Three peaks": ("three_peaks", densities.THREE_PEAKS),
    "Old Faithful": ("old_faithful", None),
}
SIZES = sorted([3, 15, 30, 150, *(lead * 10**k for k in range(5) for lead in (2, 5, 10))])
# Its Gaussian has a typical best M. That of seed 0 has 8, and would mislead as a first sight.
FIRST_SEED = 4
STEPS = (0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0)
# A page holds a scene for every mix of the next three, so they are few.
PAGE_SIZES = (15, 50, 150, 1000)  # The sample sizes at which the sources' shapes first show.
PAGE_STEPS = (0.1,)  # A rounding step that leaves false spikes.
PAGE_DRAWS = 4  # Enough to see which answers hold still.
# For the bin tables of each scene. It keeps the page near 4 MB.
SCENE_BUDGET = 60_000
# Enough for one page with a size and a step of the user's own, which has 243.
KEPT_SCENES = 256


def playground() -> "Playground":
    """An explorer with controls for the source, the sample size and a rounding step."""
    return Playground()


class _Explorer(KnuthWidget):
    def explore(self, exploration: Exploration, values: Any) -> None:
        self._show(exploration)
        KnuthWidget.data.store(self, values)

    def page_with(self, choices: dict[str, Any], menus: list[Menu], replies: list[Reply]) -> str:
        scene = pack_scene(self._subject, self.seed, self.bins, SCENE_BUDGET, views=False)
        state = self._state() | choices | {"_scene": scene}
        return page.render(
            "explorer", "Playground", repr(self), state, replies=replies, menus=menus
        )


class Playground(widgets.VBox):  # type: ignore[misc]
    """The result of `playground`. Its `explorer` is an ordinary `KnuthWidget`."""

    def __init__(self) -> None:
        style = {"description_width": "initial"}
        self._seed = FIRST_SEED
        self._source = widgets.Dropdown(options=list(SOURCES), description="Source", style=style)
        self._size = widgets.Dropdown(
            options=[(f"{n:,}", n) for n in SIZES],
            value=1000,
            description="Sample size",
            style=style,
        )
        self._step = widgets.Dropdown(options=_options(STEPS), description="Rounding", style=style)
        self._again = widgets.Button(description="Draw again")
        self._controls = [self._source, self._size, self._step, self._again]
        for control in self._controls:
            control.layout.width = "auto"
            control.layout.margin = "2px 16px 2px 0"
        self.explorer = _Explorer(datasets.gaussian())
        self._bar = widgets.Box(self._controls, layout={"flex_flow": "row wrap"})
        self._bar.add_class("kw-playground")
        super().__init__([self._bar, self.explorer])
        self._draw()
        self._source.observe(self._draw, "value")
        self._size.observe(self._draw, "value")
        self._step.observe(self._round, "value")
        self._again.on_click(self._draw_again)
        self.explorer.observe(self._follow_rounding, "round_to")

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write one page that works offline, or return its text when given no path.

        Its menus have every source, and a few sizes, steps and draws beside the present ones.
        """
        size, step = self._size.value, self._step.value
        sizes, steps = sorted({*PAGE_SIZES, size}), sorted({*PAGE_STEPS, step} - {0.0})
        draws = range(self._seed, self._seed + PAGE_DRAWS)
        menus = [
            _menu("Source", "source", [(each, each) for each in SOURCES]),
            _menu("Sample size", "size", [(f"{n:,}", n) for n in sizes]),
            _menu("Rounding", "step", _options(steps)),
            _menu("Draw again", "draw", [("", each) for each in draws], is_button=True),
        ]
        mixes: list[dict[str, Any]] = []
        for source, each in product(SOURCES, [0.0, *steps]):
            samples = [{"size": n, "draw": draw} for n, draw in product(sizes, draws)]
            is_drawn = SOURCES[source][1] is not None
            mixes += [{"source": source, "step": each} | s for s in (samples if is_drawn else [{}])]
        replies = []
        with Progress("Writing the page", len(mixes)) as progress:
            for mix in mixes:
                replies.append(_reply(self.explorer.seed, **mix))
                progress.advance()
        choices = {"source": self._source.value, "size": size, "step": step, "draw": self._seed}
        return page.deliver(self.explorer.page_with(choices, menus, replies), path)

    def close(self) -> None:
        if self.comm is not None:
            for part in (*self._controls, self._bar):
                for each in (getattr(part, "style", None), part.layout, part):
                    if each is not None:
                        each.close()
            self.explorer.close()
            self.layout.close()
        super().close()

    def __repr__(self) -> str:
        return f"Playground\n{self.explorer!r}"

    def _draw(self, _: Any = None) -> None:
        source = self._source.value
        self._size.disabled = self._again.disabled = SOURCES[source][1] is None
        step = self.explorer.round_to
        self.explorer.explore(*_sample(source, step, self._size.value, self._seed))

    def _draw_again(self, _: Any) -> None:
        self._seed += 1
        self._draw()

    def _round(self, change: Any) -> None:
        self.explorer.round_to = change.new or None

    def _follow_rounding(self, change: Any) -> None:
        if change.new is not None and change.new not in dict(self._step.options).values():
            self._step.unobserve(self._round, "value")
            self._step.options = _options(sorted({*STEPS, change.new}))
            self._step.observe(self._round, "value")
        self._step.value = change.new or 0.0


def _sample(
    source: str, step: float | None, size: int = 0, draw: int = 0
) -> tuple[Exploration, Any]:
    """An exploration and its values. Real data has no size or draw to choose."""
    function, density = SOURCES[source]
    if density is None:
        values, code = datasets.old_faithful()["waiting"], 'old_faithful()["waiting"]'
    else:
        values, code = density.draw(size, draw), f"{function}({size}, seed={draw})"
    exploration = Exploration(
        open_source({source: values}),
        Origin(f"kw.datasets.{code}", pdf=None if density is None else _as_python(density)),
        round_to=step or None,
        pdf=density,
        offers_rounding=False,
    )
    return exploration, values


def _as_python(density: densities.Mixture) -> str:
    flat = [
        f"{mass / width:g} * ((x >= {a:g}) & (x < {a + width:g}))"
        for mass, a, width in density.flat
    ]
    bells = [
        f"{mass / sd / math.sqrt(math.tau):.6g} * np.exp(-((x - {mean:g}) / {sd:g}) ** 2 / 2)"
        for mass, mean, sd in density.gaussian
    ]
    return f"lambda x: {' + '.join(flat + bells)}"


# Every playground offers the same mixes, so the next page needs only those that are new.
@lru_cache(maxsize=KEPT_SCENES)
def _reply(seed: int, **mix: Any) -> Reply:
    exploration, _ = _sample(**mix)
    scene = pack_scene(exploration, seed, budget=SCENE_BUDGET, views=False)
    traits = {"_scene": scene, "round_to": exploration.round_to}
    return {"when": mix, "traits": traits, "to_best": True}


def _menu(label: str, key: str, options: list[tuple[str, Any]], is_button: bool = False) -> Menu:
    return {"label": label, "key": key, "options": options, "is_button": is_button}


def _options(steps: Any) -> list[tuple[str, float]]:
    # Not None, which a dropdown takes for no selection.
    return [("none", 0.0), *((f"{step:g}", step) for step in steps)]
