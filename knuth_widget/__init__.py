"""How many bins a histogram should have, and why: Knuth's Bayesian binning."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from knuth_widget import datasets
    from knuth_widget._diagnosis.findings import Diagnosis, Finding
    from knuth_widget._results.edges import BinningWarning, knuth_bins
    from knuth_widget._results.fit import Fit, fit
    from knuth_widget._results.fit_nd import FitND, fit_nd
    from knuth_widget._results.histogram import Histogram
    from knuth_widget._results.histogram_nd import HistogramND
    from knuth_widget._results.plot import plot
    from knuth_widget._results.table_reading import read_table
    from knuth_widget._review.gate import ReviewError
    from knuth_widget._widgets.compare import compare
    from knuth_widget._widgets.explorer import KnuthWidget
    from knuth_widget._widgets.explorer_2d import KnuthWidget2D
    from knuth_widget._widgets.playground import playground
    from knuth_widget._widgets.review import review

__version__ = "0.1.0"

__all__ = [
    "BinningWarning",
    "Diagnosis",
    "Finding",
    "Fit",
    "FitND",
    "Histogram",
    "HistogramND",
    "KnuthWidget",
    "KnuthWidget2D",
    "ReviewError",
    "compare",
    "datasets",
    "fit",
    "fit_nd",
    "knuth_bins",
    "playground",
    "plot",
    "read_table",
    "review",
]

# Names load on first use, so that a script calling `fit` never imports the widget stack.
_HOMES = {
    "BinningWarning": "_results.edges",
    "Diagnosis": "_diagnosis.findings",
    "Finding": "_diagnosis.findings",
    "Fit": "_results.fit",
    "FitND": "_results.fit_nd",
    "Histogram": "_results.histogram",
    "HistogramND": "_results.histogram_nd",
    "KnuthWidget": "_widgets.explorer",
    "KnuthWidget2D": "_widgets.explorer_2d",
    "ReviewError": "_review.gate",
    "compare": "_widgets.compare",
    "fit": "_results.fit",
    "fit_nd": "_results.fit_nd",
    "knuth_bins": "_results.edges",
    "playground": "_widgets.playground",
    "plot": "_results.plot",
    "read_table": "_results.table_reading",
    "review": "_widgets.review",
}


def __getattr__(name: str) -> Any:
    if name == "datasets":
        return import_module(f"{__name__}.datasets")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def load_ipython_extension(shell: Any) -> None:
    """Add `%knuth`. IPython calls this for `%load_ext knuth_widget`."""
    from knuth_widget._widgets.magic import knuth

    shell.register_magic_function(knuth, "line", "knuth")


def unload_ipython_extension(shell: Any) -> None:
    """Remove `%knuth`. IPython calls this for `%unload_ext knuth_widget`."""
    shell.magics_manager.magics["line"].pop("knuth", None)
