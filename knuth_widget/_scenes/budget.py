"""Which histograms a scene carries, so that the slider needs no kernel in a small state."""

import math
from collections.abc import Iterable

# With the bundle and the largest extra histogram, this keeps a widget's state under 1 MB.
BUDGET = 600_000
# A page has no kernel to ask, so it carries more histograms than a widget does.
PAGE_BUDGET = 2_000_000
# Bytes of JSON for each histogram, beside its buffers. Measured.
OVERHEAD = 45
# Every small M is sent. Of the larger ones a ladder goes too, for pages, which have no kernel.
LADDER_SHARE = 0.25  # Of the budget, kept for the ladder and the rival rules.
LADDER_RATIO = 1.25  # From each M of the ladder to the next.
# People step a little either way from the best, wherever it is.
NEIGHBOURS = 2


def held_bins(
    *,
    needed: Iterable[int],
    best: int,
    rules: Iterable[int],
    reach: int,
    per_bin: int,
    budget: float,
) -> tuple[list[int], int]:
    """The M to carry, and the bytes that they take.

    After the `needed` come every small M, then the rules and a ladder up to the slider's end.
    """
    held = set(needed)
    spent = sum(m * per_bin + OVERHEAD for m in held)

    def take(ms: Iterable[int], allowance: float) -> None:
        nonlocal spent
        for m in ms:
            cost = 0 if m in held else m * per_bin + OVERHEAD
            if spent + cost > allowance:
                return
            held.add(m)
            spent += cost

    take(range(1, reach + 1), budget * (1 - LADDER_SHARE))
    take(sorted(rules), budget)
    rungs = math.ceil(math.log(reach, LADDER_RATIO))
    take((round(reach / LADDER_RATIO**k) for k in range(rungs - 1, -1, -1)), budget)
    take(range(max(best - NEIGHBOURS, 1), min(best + NEIGHBOURS, reach) + 1), budget)
    take(range(1, reach + 1), budget)
    return sorted(held), spent
