"""Whatever turns up after the sample, pandas' conversions give what the careful way does.

For a longer run, set KNUTH_WIDGET_FUZZ to a number of files, such as 100000.
"""

import os
import random

import numpy as np
import pandas as pd
import pytest

from knuth_widget._files.layout import cells
from knuth_widget._files.text import data_lines, line_index

FILES = int(os.environ.get("KNUTH_WIDGET_FUZZ", 400)) // 5
SAMPLE_ROWS = 12

COLUMNS = [
    lambda rng: str(rng.randint(-50, 900)),
    lambda rng: repr(rng.gauss(0, 100)),
    lambda rng: f"{rng.uniform(1, 99):.3f}",
    lambda rng: f"{rng.uniform(1, 99):.2f}".replace(".", ","),
    lambda rng: str(2**53 + rng.randint(0, 99)),
    lambda rng: rng.choice(["True", "False"]),
    lambda rng: rng.choice(["north", "south side", "x"]),
    lambda rng: f"2024-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
    lambda rng: f"{rng.randint(1, 12)}/{rng.randint(1, 28)}/2024 {rng.randint(0, 23)}:15",
    lambda rng: f"{rng.randint(0, 30)}:20:05",
    lambda rng: "",
]
LATE_CELLS = [
    *("", "NA", "none", "-", "lost", " 7", "7 ", "007", "+3", "4.0", "1e3", "1.5", "1,5", "1,234"),
    *("1.234", "inf", "(3)", "<5", "5 kg", str(2**63), str(-(2**63)), str(2**53 + 1), "9" * 25),
    *("true", "FALSE", "tRuE", "é", " x ", "2024-02-30", "2024-01-31 10:30:00.5", "0000-00-00"),
    *(" 2024-01-31", "31/12/2024 1:15", "1:30", 'a"b', "two\nlines"),
]


def random_file(rng):
    mark, columns = rng.choice(",,;\t"), rng.choices(COLUMNS, k=rng.randint(2, 4))
    rows = [[make(rng) for make in columns] for _ in range(40)]
    for _ in range(rng.randint(0, 3)):
        at, first, cell = rng.randrange(len(columns)), rng.randrange(14, 40), rng.choice(LATE_CELLS)
        for row in rows[first : first + rng.choice([1, 1, 20])]:
            row[at] = cell
    return pd.DataFrame(rows).add_prefix("c").to_csv(sep=mark, index=False)


def outcome(read, text, options):
    try:
        reading = read(text, **options)
    except ValueError as error:
        return str(error)
    frames = (reading.frame, pd.DataFrame(reading.partly_read), pd.DataFrame(reading.untrimmed))
    found = [
        (str(column.dtype), repr(column.dropna().to_dict()))
        for x in frames
        for _, column in x.items()
    ]
    return found, reading.notes, reading.unreadable


@pytest.mark.slow
def test_the_quick_way_gives_what_the_careful_way_does(read, monkeypatch):
    monkeypatch.setattr(cells, "SAMPLE_ROWS", SAMPLE_ROWS)
    monkeypatch.setattr(data_lines, "CHUNK_CELLS", 1)
    different = []
    for seed in range(FILES):
        rng = random.Random(seed)
        text, options = random_file(rng), rng.choice([{}] * 6 + [{"decimal": ","}, {"missing": 7}])
        with monkeypatch.context() as patch:
            patch.setattr(data_lines, "FEWEST_CHUNK_ROWS", rng.choice([7, 99]))
            patch.setattr(data_lines, "thread_count", lambda _, seed=seed: 1 + seed % 2)
            quick = outcome(read, text, options)
        with monkeypatch.context() as patch:
            patch.setattr(data_lines.DataLines, "_quick_drafts", lambda _: {})
            different += [seed] * (quick != outcome(read, text, options))
    assert different == []


def test_a_clean_file_is_parsed_once(read, monkeypatch):
    calls, read_csv = [], pd.read_csv
    monkeypatch.setattr(pd, "read_csv", lambda *x, **y: calls.append(y) or read_csv(*x, **y))
    frame = read(
        "n,x,day,site,ok\n" + "1,2.5,2024-01-31,a,true\n2,,2024-02-01,b,false\n" * 400
    ).frame
    assert "".join(dtype.kind for dtype in frame.dtypes) == "ifMOb"
    assert len(calls) == 1 and str not in calls[0]["dtype"].values()


@pytest.mark.parametrize("length", [1, 63, 64, 65, 1000])
def test_the_parity_of_quotes_is_that_of_numpy(rng, length):
    bits = rng.random(length) < 0.2
    assert np.array_equal(line_index._running_parity(bits), np.logical_xor.accumulate(bits))
