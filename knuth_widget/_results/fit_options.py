"""The options that `fit`, `knuth_bins` and the widgets share, as one value."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from knuth_widget._input.column import Source, open_source
from knuth_widget._input.containers.domain import MAX_EXCLUDED
from knuth_widget._input.options import checked_bool, checked_seed
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import check_layout, choose_layout
from knuth_widget._stats.curves.search import Layout, Search


@dataclass(frozen=True, eq=False, kw_only=True)
class FitOptions:
    """As `fit` describes them. Those that can be checked without the data are checked here."""

    max_bins: int | None = None
    range: tuple[Any, Any] | None = None
    weights: Any = None
    resolution: Any = None
    dither: bool = False
    seed: int = 0
    scale: str = "linear"
    widths: str = "equal"
    exclude: Any = None
    sampling_weights: Any = None
    period: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "dither", checked_bool("dither", self.dither))
        object.__setattr__(self, "seed", checked_seed(self.seed))
        check_layout(self.scale, self.widths)
        # A widget reads these again at each change, so they must not run out or change meanwhile.
        for name in ("range", "exclude"):
            if isinstance(value := getattr(self, name), Iterator | list | set):
                object.__setattr__(self, name, _as_tuple(value))

    def source(self, data: Any, column: Any = None) -> Source:
        """The column with its weights and period, before anything is left out."""
        return open_source(data, column, self.weights, self.sampling_weights).periodic(self.period)

    def analysis(self, source: Source) -> Analysis:
        return Analysis(source.read(self.range, self.exclude), self.max_bins, self.resolution)

    def layout(self, analysis: Analysis) -> Layout:
        return choose_layout(analysis, self.scale, self.widths).layout

    def search(self, analysis: Analysis) -> Search:
        return analysis.search(self.seed if self.dither else None, self.layout(analysis))


def _as_tuple(items: Iterable[Any]) -> tuple[Any, ...]:
    """An endless iterator is cut just past the limit, so that it is refused as too long."""
    return tuple(islice(items, MAX_EXCLUDED + 1))
