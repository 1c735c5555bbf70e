import sys

import numpy as np
import pytest
from hypothesis import settings

import knuth_widget as kw

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_main(monkeypatch):
    """An IPython shell replaces `__main__`, which Dask needs in order to start its workers."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def faithful():
    return kw.datasets.old_faithful()
