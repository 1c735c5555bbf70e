"""The data's name in copied code, tried by running that code in the next cell."""

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell

import knuth_widget as kw
from tests.reference import assert_same_fit


@pytest.fixture
def run(monkeypatch, faithful):
    """Runs a cell in a notebook that has no `kw`, and gives the last explorer that changed."""
    shell, shown = InteractiveShell.instance(), []
    shell.user_ns.update(df=faithful, rng=np.random.default_rng(0), KnuthWidget=kw.KnuthWidget)
    answer = kw.KnuthWidget._answer_bins.func
    monkeypatch.setattr(kw.KnuthWidget, "_answer_bins", lambda w, *_: (shown.append(w), answer(w)))

    def run_cell(cell):
        result = shell.run_cell(cell, store_history=True)
        result.raise_error()
        return shown[-1], result.result

    yield run_cell
    shell.reset()
    InteractiveShell.clear_instance()


@pytest.mark.parametrize(
    "cell",
    [
        "KnuthWidget(df, 'waiting', exclude=[78])",
        "w = KnuthWidget(df.waiting[df.eruptions > 3] - 60); w",
        "w = KnuthWidget(rng.normal(size=99), round_to=0.1); w",
        "KnuthWidget(rng.normal(size=99))",
        "KnuthWidget([1.25, 2.5, 3.75, 9.5])",
        "many = [KnuthWidget(df[name] * 2) for name in df]",
        "def look(df): return KnuthWidget(df, 'waiting')\nw = look(df.head(99))",
        "w = KnuthWidget(df, 'waiting')\nw.data = df.tail(50)",
        "w = KnuthWidget(df, 'waiting', sampling_weights=df.eruptions ** 2)",
    ],
)
def test_the_copied_fit_is_the_one_on_screen(run, cell):
    widget, _ = run(cell)
    code = widget._scene["imports"] + widget._scene["raw"]["code"]
    assert "3.75" not in code
    assert_same_fit(run(code)[1], widget.fit)


def test_data_with_no_name_does_not_borrow_another_tables(run):
    widget, _ = run("both = (KnuthWidget(df.sample(50), 'waiting'), 1)")
    assert widget._scene["raw"]["code"] == "kw.fit(your_df, 'waiting')"
