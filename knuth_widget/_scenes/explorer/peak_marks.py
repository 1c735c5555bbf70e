"""The peaks that the data support, as the explorer says and marks them."""

from knuth_widget._diagnosis.diagnose import diagnose
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.drawn_bins import has_levels
from knuth_widget._results.peaks import hills_of, sentence
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.curves.search import Layout
from knuth_widget._wording import percent


def peaks_line(analysis: Analysis, layout: Layout) -> str | None:
    """Constants, levels and identifiers have no shape to speak of."""
    if analysis.is_constant or has_levels(analysis):
        return None
    if diagnose(analysis.unweighted).kind == "identifier":
        return None
    return f"{sentence(analysis, layout, hills_of(analysis, layout))}."


def pack_peaks(analysis: Analysis, layout: Layout, axis: Axis) -> payload.Peaks | None:
    if (line := peaks_line(analysis, layout)) is None:
        return None
    hills = hills_of(analysis, layout)
    marks: list[payload.Peak] = []
    for each in () if hills.is_flat else hills.real:
        share = percent(each.share)
        texts = {1: ["peak"], 2: [f"peak: {share}", share]}.get(len(hills.real), [share])
        marks.append({"place": float(axis.place(each.position)), "texts": texts, "is_real": True})
    for each in () if hills.is_flat else hills.doubtful:
        place = float(axis.place(each.position))
        marks.append({"place": place, "texts": ["chance?", "?"], "is_real": False})
    return {"sentence": line, "marks": marks}
