"""From the options that `fit` and `knuth_bins` share to an analysis and its search."""

from typing import Any

from knuth_widget._input.column import open_source
from knuth_widget._input.options import checked_bool, checked_seed
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import check_layout, choose_layout
from knuth_widget._stats.curves.search import Search


def open_search(data: Any, column: Any, options: dict[str, Any]) -> tuple[Analysis, Search]:
    dither, seed = checked_bool("dither", options["dither"]), checked_seed(options["seed"])
    check_layout(options["scale"], options["widths"])
    source = open_source(data, column, options["weights"], options["sampling_weights"])
    values = source.read(options["range"], options["exclude"])
    analysis = Analysis(values, options["max_bins"], options["resolution"])
    layout = choose_layout(analysis, options["scale"], options["widths"]).layout
    return analysis, analysis.search(seed if dither else None, layout)
