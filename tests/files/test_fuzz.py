"""Whatever the bytes, the reader soon gives a table or a one-line refusal.

For a longer run, set KNUTH_WIDGET_FUZZ to a number of files, such as 100000.
"""

import faulthandler
import io
import os
import random
import re
import sys
from collections import Counter

import pandas as pd
import pytest

from tests.files.backtracking import count_steps, steps

FILES = int(os.environ.get("KNUTH_WIDGET_FUZZ", 400))
# Hundreds of times what any of these takes. A pattern that backtracks cannot be interrupted.
HANG_SECONDS = 60
# Twice the text takes twice the steps if the work is linear, and four times if it is quadratic.
LINEAR_GROWTH = 2.5

CELLS = [
    *(
        "1",
        "-2",
        "3.5",
        "1,234",
        "1.234",
        "0",
        "1e999",
        "9" * 25,
        "12 kg",
        "(3)",
        "<5",
        "$4",
        "inf",
    ),
    *(
        "2024-01-31",
        "9999-12-31",
        "0000-00-00",
        "1/2/03",
        "10:30",
        "2024-01-31T10:00+99:00",
        "2020",
    ),
    *(
        "",
        "",
        "NA",
        "***",
        ":",
        "x",
        "kg",
        "Total",
        "SD",
        "Note:",
        "two words",
        "é",
        "#",
        "# c",
        "##a",
    ),
    *('"', '"a\nb"', '""', "'", "|", "[1", "{", "\\", "\0", "%", "(s)", "--", "\x1f", "\x0c"),
]
OPTIONS = [
    {"header": 0},
    {"header": 2},
    {"decimal": ","},
    {"delimiter": "space"},
    {"missing": [1, "x"]},
]
OPTIONS += [{"delimiter": ","}, {"dates": "mdy"}, *[{}] * 10]


@pytest.fixture(autouse=True)
def no_hang():
    faulthandler.dump_traceback_later(HANG_SECONDS + FILES / 10, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()


def survives(read, content, **options):
    try:
        reading = read(content, **options)
    except ValueError as error:
        # A refusal is ours, not one that escaped from a library.
        origin = pytest.ExceptionInfo.from_exception(error).traceback[-1]
        assert str(origin.statement).lstrip().startswith("raise"), (content, options)
        assert "knuth_widget" in str(origin.path), (content, options)
        assert str(error).isprintable(), (content, options)
    except Exception as error:
        raise AssertionError((content, options)) from error
    else:
        assert reading.frame.size, (content, options)
        assert all(note.isprintable() for note in reading.notes), (content, options)


def random_table(rng):
    usual = [rng.choices(CELLS, k=2) for _ in range(rng.randint(1, 5))]
    rows = [[rng.choice(cells) for cells in usual] for _ in range(rng.randint(0, 8))]
    for _ in range(rng.randint(0, 4)):
        rows.insert(rng.randint(0, len(rows)), rng.choices(CELLS, k=rng.randint(0, 6)))
    return rows


@pytest.mark.slow
def test_random_text(read):
    for seed in range(FILES):
        rng = random.Random(seed)
        mark = rng.choice([",", ";", "\t", " ", "   ", "|"])
        survives(read, "\n".join(map(mark.join, random_table(rng))), **rng.choice(OPTIONS))


@pytest.mark.slow
def test_random_json(read):
    def value(rng, depth):
        items = [value(rng, depth - 1) for _ in range(rng.randint(0, 3) * (depth > 0))]
        pairs = (f'"{rng.choice(["data", "columns", "0", "a"])}":{item}' for item in items)
        forms = [f"[{','.join(items)}]", f"{{{','.join(pairs)}}}"]
        return rng.choice(
            forms * depth + [rng.choice(["1", "2.5", "null", '"x"', "true", "1e999"])]
        )

    for seed in range(FILES // 2):
        rng = random.Random(seed)
        survives(read, "\n".join(value(rng, 3) for _ in range(rng.randint(1, 2))))


@pytest.mark.parametrize("form", ["excel", "parquet", "feather", "stata"])
def test_damaged_binary_files(read, form):
    file = io.BytesIO()
    getattr(pd.DataFrame({"x": [1.5, 2, 3], "s": list("abc")}), f"to_{form}")(file)
    for seed in range(FILES // 20):
        rng, data = random.Random(seed), bytearray(file.getvalue())
        data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        survives(read, bytes(data[: rng.choice([None, rng.randrange(len(data))])]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "piece", ["1", " ", "1 ", "1.", "1,", "-", "a ", "(", "#", '""', "0:", "st.dev"]
)
def test_a_long_cell_that_almost_matches_takes_linear_time(read, monkeypatch, piece):
    counts, found = Counter(), []
    count_steps(monkeypatch, counts)
    for length in (450, 900):
        cell = piece * (length // len(piece)) + "!x"
        for column in ("1", "12 kg", "2024-01-31", "word"):
            survives(read, f"{cell}\tb\n" + f"{column}\t2\n" * 4 + f"1{cell}\t3\n")
        found.append(counts.copy())
        counts.clear()
    short, long = found
    assert long.total() > 1000
    assert [each for each in short if long[each] > LINEAR_GROWTH * short[each]] == []


@pytest.mark.parametrize(
    ("pattern", "method", "is_linear"),
    [(r"\d+x", "fullmatch", True), (r"\d+x", "search", False), (r"\d+\.?\d*x", "match", False)],
)
def test_the_count_of_steps_shows_backtracking(pattern, method, is_linear):
    short, long = (steps(re.compile(pattern), method, "1" * length) for length in (40, 80))
    assert (long <= LINEAR_GROWTH * short) == is_linear


@pytest.mark.parametrize("odd", ["NaN", "lost"])
def test_a_spaced_table_with_a_word_in_it_is_read(table, odd):
    names = "".join(f"{name:>10}" for name in "abcdefghijklmnopqrstuvwxyz")
    rows = ["     1.101" * 25 + f"{last:>10}" for last in (odd, 2, 3, 4)]
    assert table("\n".join([names, *rows]))["z"] == [None if odd == "NaN" else odd, 2, 3, 4]
