"""A sentence for a paper, on how a fit's bins were chosen."""

from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.rhythm import calendar_bins
from knuth_widget._stats.curves.search import Search
from knuth_widget._stats.picture import Picture
from knuth_widget._wording import listing, plural

KNUTH = "the posterior of Knuth (2006, arXiv:physics/0605197)"


def describe_method(analysis: Analysis, search: Search, drawn: Picture | None, seed: int) -> str:
    """`drawn` is given where the picture takes the place of the search's most probable bins."""
    bins = search.curve.bins(search.best) if drawn is None else drawn.bins
    is_even = bins.is_even or len(bins) == 1
    kind = "variable-width " if search.layout.variable else "equal " * is_even
    axis = "" if bins.transform.is_linear else f" on a {bins.transform.name} axis"
    turn = " around one period" * (analysis.period is not None)
    if drawn is None or drawn.rule == "posterior":
        how = _most_probable(analysis, search, seed)
    else:
        how = _of_picture(analysis, drawn)
    if analysis.unweighted is not analysis:
        how += f", with weights scaled to an effective size of {round(analysis.sample.size):,}"
    n = analysis.sample.n
    values = "1 value is" if n == 1 else f"{n:,} values are"
    return f"The {values} shown in {plural(len(bins), kind + 'bin')}{axis}{turn}, {how}."


def _most_probable(analysis: Analysis, search: Search, seed: int) -> str:
    said = f"the most probable number from 1 to {search.max_bins:,} under {KNUTH}"
    if search.layout.variable:
        said += ", extended to sum over the choices of edges, of which the most probable are drawn"
    elif search.layout.log:
        said += ", extended to bins that are even on that axis"
    if search.curve.span.grid is not None:
        said += ", with edges moved to fall between the rounded values"
    if search.is_dithered:
        step = analysis.dither_step(search.layout) or 0
        over = analysis.ruler.describe_step(step) if step else ""
        over = "the stretch that each repeated value stands for" if analysis.is_heaped else over
        said += f", after adding random noise over {over} (seed {seed})"
    return said


def _of_picture(analysis: Analysis, drawn: Picture) -> str:
    if drawn.rule == "levels":
        return "so that each distinct value has its own"
    if drawn.rule == "calendar" and (calendar := calendar_bins(analysis)):
        return f"of {calendar[0]} each, the most probable calendar width under {KNUTH}"
    if drawn.rule == "steps" and analysis.grid is not None:
        step = analysis.ruler.describe_step(analysis.grid.step)
        return f"each a whole number of steps of {step}, near the most probable width under {KNUTH}"
    towers = listing([analysis.ruler.describe(each.value) for each in drawn.towers])
    aside = f"the rows at {towers} were set aside and " if towers else ""
    return (
        f"chosen to follow the shape that {KNUTH} finds once {aside}repeated values were spread "
        "over the stretch that each stands for"
    )
