"""How much groups differ, and how sure that is, in words."""

import math
import re
from dataclasses import dataclass

from knuth_widget._stats.groups.analysis import GroupAnalysis
from knuth_widget._stats.groups.evidence import STRONG
from knuth_widget._wording import listing, percent

# After Jeffreys, who called a factor of 100 decisive and one under 3 not worth a mention.
VERY_STRONG = math.log(100)
WEAK = math.log(3)
# With fewer values than this, one stray value can decide the factor.
FEWEST_TO_TRUST = 5
# Up to this many medians are listed. Of more, the lowest and the highest are.
MOST_MEDIANS = 4
# Medians have the fewest significant digits in this range that tell them apart.
MEDIAN_DIGITS = range(3, 11)
# From this size on, medians get thousands separators. Four digits may be a year.
LEAST_WITH_SEPARATOR = 10_000
WHOLE_NUMBER = re.compile(r"^-?\d+(?= |$)")


@dataclass(frozen=True)
class Verdict:
    headline: str
    detail: str
    is_strong: bool


def verdict(analysis: GroupAnalysis) -> Verdict:
    """The size of the difference comes first: with enough values, any size is strong evidence."""
    found = analysis.difference
    names, distances = analysis.names, found.distances
    # A tiny group lies far from the rest by chance, so the headline is for one that clearly does.
    is_clear = (found.log_factors > STRONG) & found.is_strong
    odd, furthest = int((distances + is_clear).argmax()), int(distances.argmax())
    size = percent(distances[odd])
    if len(names) == 2:
        apart = f"The groups are {size} apart"
        meaning = "That share of one would have to move to match the other."
    else:
        most = "most distinct" if odd == furthest else "most clearly distinct"
        apart = f"The {most} group, {names[odd]}, is {size} apart from the rest"
        meaning = "That share of it would have to move to match them."
        if odd != furthest:
            meaning += f" The {percent(found.distance)} of {names[furthest]} could be chance."
    headline = f"{apart}." if found.is_strong else f"{apart}, which could be chance."
    parts = [meaning * found.is_strong, _medians(analysis), evidence(found.log_bayes_factor)]
    return Verdict(headline, " ".join(filter(None, parts)), found.is_strong)


def evidence(log_factor: float) -> str:
    said = f"evidence that the groups differ (Bayes factor {_factor(log_factor)})."
    if log_factor > STRONG:
        return f"{'Very strong' if log_factor > VERY_STRONG else 'Strong'} {said}"
    return (
        f"{'Weak' if log_factor > WEAK else 'No clear'} {said} That does not show that they are "
        "the same."
    )


def cautions(analysis: GroupAnalysis) -> list[str]:
    """What a reader would not guess from the picture."""
    dropped, samples = analysis.pooled.dropped, analysis.samples
    tiny = [
        n for n, size in zip(analysis.names, samples.sizes, strict=True) if size < FEWEST_TO_TRUST
    ]
    lines = [
        dropped.total and f"Values left out: {dropped}.",
        analysis.empty_names and f"Not drawn, for lack of values: {listing(analysis.empty_names)}.",
        tiny
        and f"{listing(tiny)} {'has' if len(tiny) == 1 else 'have'} fewer than {FEWEST_TO_TRUST} "
        f"{'effective ' * analysis.is_weighted}values, which makes the Bayes factor less sure.",
    ]
    return [line for line in lines if isinstance(line, str)]


def _medians(analysis: GroupAnalysis) -> str:
    medians, describe = analysis.difference.medians, analysis.pooled.ruler.describe
    is_few = len(medians) <= MOST_MEDIANS
    shown = list(range(len(medians))) if is_few else [int(medians.argmin()), int(medians.argmax())]
    exact = {describe(medians[i], MEDIAN_DIGITS[-1]) for i in shown}
    # 3,725 is no longer than 3,720, so whole digits are not rounded away.
    largest = abs(medians).max()
    for digits in MEDIAN_DIGITS:
        texts = [describe(medians[i], digits) for i in shown]
        if len(set(texts)) == len(exact) and not 10**digits <= largest < 1e7:
            break
    if largest >= LEAST_WITH_SEPARATOR:
        texts = [WHOLE_NUMBER.sub(lambda found: f"{int(found[0]):,}", each) for each in texts]
    if len(set(texts)) == 1:
        return f"{'Both' if len(medians) == 2 else 'All'} have the median {texts[0]}."
    each = [f"{text} for {analysis.names[i]}" for i, text in zip(shown, texts, strict=True)]
    return f"Medians: {listing(each)}." if is_few else f"Medians run from {' to '.join(each)}."


def _factor(log_factor: float) -> str:
    """Past these bounds its size says more about the number of values than about the groups."""
    if log_factor > math.log(1e6):
        return "over a million"
    if log_factor < math.log(1e-3):
        return "under 0.001"
    return f"{float(f'{math.exp(log_factor):.2g}'):,.12g}"
