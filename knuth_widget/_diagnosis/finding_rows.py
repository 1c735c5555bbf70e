"""The rows that a finding is about."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.checks import VALUE_CHECKS
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.column import Column
from knuth_widget._wording import listing, quote


def rows_of(column: Column, observation: Observation) -> Ints:
    """Ascending positions in the data as given. Raises `NoRowsError` for chunks."""
    if observation.pick is not None:
        return observation.pick(column.rows)
    return column.rows.between(*(observation.places if observation.has_rows else ()))


def rows_for(column: Column, observations: Sequence[Observation], code: str) -> Ints:
    """Like `rows_of`, by code: the rows of its suspect findings, or failing any, of them all."""
    if not isinstance(code, str) or all(code != each.code for each in VALUE_CHECKS):
        found = listing([quote(each.code) for each in observations]) or "none"
        raise ValueError(f"No finding has the code {quote(code)}. The codes found here: {found}.")
    column.rows.check_unchanged()
    seen = [each for each in observations if each.code == code]
    seen = [each for each in seen if each.suspect] or seen
    return reduce(np.union1d, [rows_of(column, each) for each in seen] or [column.rows.between()])
