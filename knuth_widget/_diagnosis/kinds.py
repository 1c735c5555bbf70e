"""What sort of thing a column holds, which decides what is worth checking."""

import numpy as np

from knuth_widget._diagnosis.findings import Kind
from knuth_widget._stats.analysis import Analysis, once

# Ratings, months and bands have no more values than this.
MOST_LEVELS = 12


@once
def kind_of(analysis: Analysis) -> Kind:
    tally = analysis.sample.tally
    if analysis.ruler.domain.time:
        return "time"
    if tally is None or (tally[0] != np.rint(tally[0])).any():
        return "measurement"
    values = tally[0]
    if len(values) <= 2:
        return "flag"
    if len(values) == analysis.sample.n == values[-1] - values[0] + 1:
        return "identifier"
    return "level" if len(values) <= MOST_LEVELS else "count"
