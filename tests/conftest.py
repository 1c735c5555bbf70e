import gc
import os
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import knuth_widget as kw

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

# Its modules hide slow ones that nothing here needs, in the tests' subprocesses too.
LEFT_OUT = str(Path(__file__).parent / "left_out")
sys.path.insert(0, LEFT_OUT)
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [LEFT_OUT, os.environ.get("PYTHONPATH")]))
collect_ignore = ["left_out"]

BROWSER_TESTS = Path(__file__).parent / "browser"
# A test that asks for one of these fixtures starts a kernel.
KERNEL_FIXTURES = {"jupyter", "installed_jupyter"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(BROWSER_TESTS):
            item.add_marker(pytest.mark.browser)
        if KERNEL_FIXTURES.intersection(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.kernel)


def pytest_collection_finish():
    """Many tests collect garbage, which need not search through the imported modules each time."""
    gc.freeze()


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
