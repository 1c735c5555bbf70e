"""A Bayes factor that groups differ, in words."""

import math
from dataclasses import dataclass

from knuth_widget._stats.groups.analysis import GroupAnalysis
from knuth_widget._stats.groups.difference import STRONG
from knuth_widget._wording import listing

# After Jeffreys, who called a factor of 100 decisive and one under 3 not worth a mention.
VERY_STRONG, WEAK = math.log(100), math.log(3)
# With fewer values than this, one stray value can decide the factor.
FEWEST_TO_TRUST = 5
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Verdict:
    headline: str
    detail: str
    is_strong: bool


def evidence(log_factor: float) -> Verdict:
    if log_factor > STRONG:
        return Verdict(
            f"{'Very strong' if log_factor > VERY_STRONG else 'Strong'} evidence that the groups "
            "differ.",
            f"The data are {_factor(log_factor)} times more probable if they do "
            "(the Bayes factor).",
            True,
        )
    return Verdict(
        f"{'Weak' if log_factor > WEAK else 'No clear'} evidence that the groups differ.",
        f"The Bayes factor is {_factor(log_factor)}. A low factor does not show that they are the "
        "same: it can miss a small difference.",
        False,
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


def _factor(log_factor: float) -> str:
    """It may be far beyond any float."""
    power = log_factor / math.log(10)
    if -3 < power < 4:
        return f"{float(f'{10**power:.2g}'):,g}"
    return "10" + str(round(power)).translate(_RAISED)
