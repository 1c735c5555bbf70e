import numpy as np
import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import knuth_widget as kw
from tests.reference import assert_same_fit


@pytest.fixture
def shell(faithful, tmp_path):
    config = Config({"HistoryManager": {"enabled": False}})
    table = faithful.assign(**{"a --dither {b}": 1.0, "n": 2})
    names = {"df": table, "np": np, "x": faithful.waiting, "pair": faithful.to_numpy()}
    shell = InteractiveShell.instance(config=config, ipython_dir=str(tmp_path))
    shell.push(names)
    shell.run_line_magic("load_ext", "knuth_widget")
    yield shell
    InteractiveShell.clear_instance()


@pytest.mark.parametrize(
    ("line", "lowest", "bins", "dither"),
    [
        ("x", 43, 9, False),
        ('df["waiting"] - 60 --bins 12', -17, 12, False),
        ("--bins=5 -x", -96, 5, False),
        ("x --x --bins 3  # twice", 86, 3, False),
        ("--dither --column waiting df", 43, 9, True),
        ("df[df.waiting > 50] --column 'waiting' --bins 2", 51, 2, False),
        ('df["a --dither {b}"]', 1, 1, False),
        ('df --column "a --dither {b}"', 1, 1, False),
        ("[k * k for k in range(3, 9)] --bins 2", 9, 2, False),
    ],
)
def test_a_column_gives_the_explorer(shell, line, lowest, bins, dither):
    widget = shell.run_line_magic("knuth", line)
    assert (widget.bins, widget.dither) == (bins, dither)
    assert widget._subject.analysis.sample.at_ranks(np.array([0]))[0] == lowest


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "pair",
        "df --column eruptions --column waiting",
        "df --column eruptions,waiting",
        "df --column eruptions waiting",
        "df.eruptions, df.waiting",
    ],
)
def test_two_columns_give_the_plane(shell, line, faithful):
    widget = shell.run_line_magic("knuth", f"{line} --bins 4,6")
    np.testing.assert_array_equal(
        widget.histogram.counts, np.histogramdd(faithful.to_numpy(), (4, 6))[0]
    )


def test_a_table_or_a_path_gives_the_review(shell, faithful, tmp_path):
    faithful.to_csv(tmp_path / "a b.csv", index=False)
    assert len(shell.run_line_magic("knuth", "df").to_frame()) == 4
    assert len(shell.run_line_magic("knuth", repr(str(tmp_path / "a b.csv"))).to_frame()) == 2
    assert isinstance(
        shell.run_line_magic("knuth", f"'{tmp_path}/a b.csv' --column waiting"), kw.KnuthWidget
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "Give a column"),
        ("nothing", "NameError"),
        ("x +", "SyntaxError"),
        ("x --dithr", "Unknown option --dithr"),
        ("x --bins", "needs a value"),
        ("x --bins many", "whole number"),
        ("x --bins 0", "from 1 to"),
        ("df --bins 5", "add --column"),
        ("x --scale cubic", "scale must be"),
        ("df --scale log", "--scale needs one column"),
        ("pair --sampling-weights x", "--sampling-weights is for one column"),
        ("df --column waiting --weights wating", "Did you mean 'waiting'"),
        ("df --column waiting --by n --guess", "Leave out --by"),
        ("df --column wating", "Did you mean 'waiting'"),
    ],
)
def test_mistakes_get_a_usage_error(shell, line, cause):
    with pytest.raises(UsageError, match=cause):
        shell.run_line_magic("knuth", line)


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("x --scale log --widths=variable", {"scale": "log", "widths": "variable"}),
        ("x --exclude -999,78 --exclude 54 83", {"exclude": [78, 54, 83]}),
        ("--exclude range(50) x", {"exclude": range(50)}),
        ("df --column waiting --weights n", {"weights": "n"}),
        ("df --column waiting --sampling-weights eruptions", {"sampling_weights": "eruptions"}),
        ("x --sampling_weights df.eruptions", {"sampling_weights": "eruptions"}),
    ],
)
def test_the_options_of_fit(shell, line, options):
    expected = kw.fit(shell.user_ns["df"], "waiting", **options)
    assert_same_fit(shell.run_line_magic("knuth", line).fit, expected)


def test_guessing_and_dates_to_exclude(shell):
    days = "np.datetime64('1999-12-31') + np.arange(9)"
    widget = shell.run_line_magic("knuth", f"{days} --exclude 1999-12-31,2000-01-01 --guess")
    assert (widget.fit.n, widget.guess) == (7, True)


@pytest.mark.parametrize("line", ["p --column mass --by species", "p.mass --by p.species"])
def test_by_compares_groups(shell, line):
    shell.push({"p": kw.datasets.penguins()})
    expected = kw.compare(kw.datasets.penguins(), "mass", by="species", scale="log")
    widget = shell.run_line_magic("knuth", f"{line} --scale log --bins 7")
    assert (widget.bins, widget.log_bayes_factor) == (7, expected.log_bayes_factor)


def test_a_comprehension_sees_the_locals_of_a_function(shell):
    source = "def f(k):\n    w = %knuth [v * k for v in x] --bins 1\n    return w\nw = f(2)"
    shell.run_cell(source).raise_error()
    assert shell.user_ns["w"].histogram.edges.tolist() == [86, 192]


@pytest.mark.parametrize(
    "line",
    [
        "x - 60 --exclude 18",
        "df[df.waiting > 50] --column waiting --sampling-weights eruptions",
        "x --sampling-weights df.eruptions**2",
        "np.random.normal(size=99)",
        "path --column waiting",
    ],
)
def test_the_copied_line_runs_in_the_next_cell(shell, line, faithful, tmp_path):
    faithful.to_csv(tmp_path / "a.csv", index=False)
    shell.push({"path": tmp_path / "a.csv"})
    widget = shell.run_cell(f"%knuth {line}", store_history=True).result
    code = widget._scene["imports"] + widget._scene["raw"]["code"]
    copy = shell.run_cell(code, store_history=True)
    copy.raise_error()
    assert_same_fit(copy.result, widget.fit)


def test_it_has_help_and_can_be_reloaded_and_unloaded(shell):
    assert "--dither" in shell.object_inspect_text("%knuth")
    shell.run_line_magic("reload_ext", "knuth_widget")
    assert shell.run_line_magic("knuth", "x").bins == 9
    shell.run_line_magic("unload_ext", "knuth_widget")
    assert shell.find_line_magic("knuth") is None


def test_two_columns_take_values_to_exclude(shell):
    widget = shell.run_line_magic("knuth", "pair --exclude 54")
    assert widget.fit.n == (shell.user_ns["x"] != 54).sum() < 272
