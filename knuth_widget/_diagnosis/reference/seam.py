"""Where a series leaves off in one delivery, and goes on in the next.

The level of a price or a temperature drifts, so its histogram says little about its unit. But it
does not leap between the last rows of one delivery and the first of the next.
"""

import numpy as np

from knuth_widget._diagnosis.reference.conversions import SAME, Conversion
from knuth_widget._diagnosis.reference.lineage import Lineage, lineages
from knuth_widget._diagnosis.table_data import TableData

# Two ends join if they are within this many strides,
JOINED_STRIDES = 1.5
# and leap if they are more than this many apart.
APART_STRIDES = 3
# Dates go on from the reference's if they start within this share of their span from its end.
ADJOINING_SHARE = 0.02


def strides_apart(lineage: Lineage, conversion: Conversion) -> float | None:
    """At the seam, with the conversion undone. The newest rows may come last or first."""
    now, then = lineage.now.course, lineage.past[-1].course
    if now is None or then is None:
        return None
    seams = (conversion.undo(now.first) - then.last, conversion.undo(now.last) - then.first)
    # The ends are known to four digits.
    stride = max(then.stride, now.stride / conversion.factor, abs(then.last) / 1000) or np.inf
    return min(map(abs, seams)) / stride


def joins(lineage: Lineage, conversion: Conversion) -> bool:
    apart = strides_apart(lineage, conversion)
    return apart is not None and apart <= JOINED_STRIDES


def leaps(lineage: Lineage) -> bool:
    return (strides_apart(lineage, SAME) or 0) > APART_STRIDES


def goes_on(table: TableData) -> bool:
    """Whether the table's dates show that no time has passed since the last reference."""
    for each in table.once(lineages):
        (start, end), then = each.now.ends, each.past[-1].ends
        if each.now.time == "date" and then is not None:
            pause = min(abs(start - then[1]), abs(then[0] - end))
            if pause <= max(ADJOINING_SHARE * (end - start), each.now.step or 0):
                return True
    return False
