import numpy as np
import pandas as pd
import pytest
from traitlets import Any, HasTraits, TraitError, link

import knuth_widget as kw


class Model(HasTraits):
    value = Any()


@pytest.mark.parametrize("wrap", [np.array, pd.Series, pd.DataFrame, list])
def test_data_can_be_linked_between_widgets(wrap):
    one, other = kw.KnuthWidget([1, 2]), kw.KnuthWidget([1, 2, 3])
    both = link((one, "data"), (other, "data"))
    one.data = wrap(range(5))
    assert (other.fit.n, other.data is one.data) == (5, True)
    other.data = wrap(range(6))
    with pytest.raises(TraitError, match="numeric"):
        other.data = ["a"]
    both.unlink()
    other.data = wrap(range(7))
    assert one.fit.n == 6


@pytest.mark.parametrize("order", [1, -1])
def test_data_can_be_linked_to_any_trait(rng, order):
    model, plane = Model(value=rng.random((9, 2))), kw.KnuthWidget2D(rng.random((9, 2)))
    both = link(*[(model, "value"), (plane, "data")][::order])
    model.value = rng.random((20, 2))
    assert plane.histogram.counts.sum() == 20
    plane.data = rng.random((30, 2))
    both.unlink()
    model.value = model.value[:25]
    assert (len(model.value), len(plane.data)) == (25, 30)
