import numpy as np
import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import knuth_widget as kw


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
    assert widget._exploration.analysis.sample.at_ranks(np.array([0]))[0] == lowest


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
        ("df --column wating", "Did you mean 'waiting'"),
    ],
)
def test_mistakes_get_a_usage_error(shell, line, cause):
    with pytest.raises(UsageError, match=cause):
        shell.run_line_magic("knuth", line)


def test_it_has_help_and_can_be_reloaded_and_unloaded(shell):
    assert "--dither" in shell.object_inspect_text("%knuth")
    shell.run_line_magic("reload_ext", "knuth_widget")
    assert shell.run_line_magic("knuth", "x").bins == 9
    shell.run_line_magic("unload_ext", "knuth_widget")
    assert shell.find_line_magic("knuth") is None
