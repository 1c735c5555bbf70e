"""`playground`: draw a sample, round it, watch the posterior break, and dither it back."""

from typing import Any

import ipywidgets as widgets

import knuth_widget.datasets as datasets
from knuth_widget._input.column import open_source
from knuth_widget._scenes.exploration import Exploration, Origin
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


def playground() -> "Playground":
    """An explorer with controls for the source, the sample size and a rounding step."""
    return Playground()


class _Explorer(KnuthWidget):
    def explore(self, exploration: Exploration, values: Any) -> None:
        self._show(exploration)
        KnuthWidget.data.store(self, values)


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
        super().__init__([self._bar, self.explorer])
        self._draw()
        self._source.observe(self._draw, "value")
        self._size.observe(self._draw, "value")
        self._step.observe(self._round, "value")
        self._again.on_click(self._draw_again)
        self.explorer.observe(self._follow_rounding, "round_to")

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
        label = self._source.value
        function, density = SOURCES[label]
        self._size.disabled = self._again.disabled = density is None
        if density is None:
            values, code = datasets.old_faithful()["waiting"], 'old_faithful()["waiting"]'
        else:
            values = density.draw(self._size.value, self._seed)
            code = f"{function}({self._size.value}, seed={self._seed})"
        exploration = Exploration(
            open_source({label: values}),
            Origin(f"kw.datasets.{code}"),
            round_to=self.explorer.round_to,
            pdf=density,
            offers_rounding=False,
        )
        self.explorer.explore(exploration, values)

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


def _options(steps: Any) -> list[tuple[str, float]]:
    # Not None, which a dropdown takes for no selection.
    return [("none", 0.0), *((f"{step:g}", step) for step in steps)]
