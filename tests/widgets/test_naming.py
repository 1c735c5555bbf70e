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
    missing = kw.KnuthWidget._missing_bins
    monkeypatch.setattr(
        kw.KnuthWidget, "_missing_bins", lambda w, subject: shown.append(w) or missing(w, subject)
    )

    def run_cell(cell):
        result = shell.run_cell(cell, store_history=True)
        result.raise_error()
        return shown[-1], result.result

    yield run_cell
    shell.reset()
    InteractiveShell.clear_instance()


@pytest.mark.slow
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
        "%load_ext knuth_widget\nw = %knuth rng.normal(size=99)",
        "w = KnuthWidget(df, 'waiting')\ndf = df.head(50)",
        "x = df.waiting; w = KnuthWidget(x); x = df.eruptions",
        "w = KnuthWidget(df.waiting * 2)\ndf = df.head(50)",
        "df = df.copy(); w = KnuthWidget(df.waiting * 2)\ndf.loc[3, 'waiting'] = 99",
        "w = KnuthWidget(df, 'waiting', period=24)",
        "w = KnuthWidget(df, 'waiting', sampling_weights=df.eruptions ** 2)",
    ],
)
def test_the_copied_fit_is_the_one_on_screen(run, cell):
    widget, _ = run(cell)
    code = widget._scene["imports"] + widget._scene["raw"]["code"]
    assert "3.75" not in code
    assert_same_fit(run(code)[1], widget.fit)


@pytest.mark.parametrize(
    "loop",
    [
        "for k in (df.waiting // 30).unique():\n"
        " ws.append(KnuthWidget(df[df.waiting // 30 == k].waiting))",
        "for _, part in df.groupby(df.waiting > 70): ws.append(KnuthWidget(part, 'waiting'))",
        "for k in (1, 2):\n x = df.waiting * k\n ws.append(KnuthWidget(x, round_to=5))",
    ],
)
def test_each_widget_of_a_loop_copies_its_own_data(run, loop):
    run(f"ws = []\n{loop}")
    for widget in run("ws")[1]:
        widget.seed = 1  # A new scene keeps the new name.
        assert_same_fit(run(widget._scene["imports"] + widget._scene["raw"]["code"])[1], widget.fit)


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ("both = [(KnuthWidget(df.sample(50), 'waiting'), 1)]", "your_df"),
        ("df = df.copy(); w = KnuthWidget(df, 'waiting'); df.loc[3, 'waiting'] = 9", "original_df"),
        ("df = df.copy(); w = KnuthWidget(df, 'waiting'); df['eruptions'] = 0", "df"),
    ],
)
def test_data_that_no_name_gives_has_a_stand_in(run, cell, name):
    assert run(cell)[0]._scene["raw"]["code"] == f"kw.fit({name}, 'waiting')"
