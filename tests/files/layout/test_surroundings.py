"""Whatever stands above, below or among the rows of a table, the same table comes out."""

import numpy as np
import pandas as pd
import pytest

RNG = np.random.default_rng(3)
FRAME = pd.DataFrame(
    {
        "site": [f"P{at:02}" for at in range(30)],
        "depth": RNG.normal(20, 3, 30).round(2),
        "mass": RNG.normal(5, 1, 30).round(2),
        "eggs": RNG.integers(100, 900, 30),
    }
)
NAMES = "site|depth|mass|eggs\n"
ROWS = FRAME.to_csv(sep="|", index=False, header=False)
PROSE = (
    "Means of 12 stations, in degrees Celsius\nSee the paper of 2019, page 4\nBase 1951 to 1980\n"
)
every_delimiter = pytest.mark.parametrize("mark", [",", ";", "\t", "  "])


def statistic(label, name):
    values = FRAME.iloc[:, 1:].agg(name).round(2)
    return "|".join([label, *(f"{value:g}" for value in values)]) + "\n"


def check(reading):
    pd.testing.assert_frame_equal(reading.frame, FRAME)
    assert any(note.startswith("Skipped") for note in reading.notes)


@every_delimiter
@pytest.mark.parametrize(
    "top",
    [
        PROSE + NAMES,
        PROSE * 60 + "\n" + NAMES,
        "Monthly mean air temperature\n" + NAMES,
        "Export|Run 4|Monday|March 3|2025\n" + NAMES,
        "#FORMAT:|V5\n#NOTE:|first|second|third\n\n##" + NAMES,
        "Device|X200\nSerial|4411\nRate|50\nGain|2\n" + NAMES,
        "Device|X200|B|7\nSerial|4411|2|9\n\n" + NAMES,
        "[Header]\nrate=50\n\n[Data]\n" + NAMES,
        "#" + NAMES + "#-|m|kg|n\n",
        "# Survey\n# " + NAMES + "# -|m|kg|-\n",
        "'site'|'depth'|'mass'|'eggs'\n'id'|'0.5m'|'kg'|'kg'\n",
        NAMES + "char|double|double|int\n",
        NAMES + "5s|14n|14n|10n\n",
        NAMES + "----|-----|----|----\n",
        "kind|count\nA|3\nB|4\nC|9\n\n" + NAMES,
        "Summary\nkind|low|high|n\nA|3|4|5\nB|4|5|6\n\nDetails\n" + NAMES,
    ],
    ids=lambda top: top[:24],
)
def test_what_stands_above_the_data_is_skipped(read, top, mark):
    check(read((top + ROWS).replace("|", mark)))


@pytest.mark.parametrize(
    "descriptions",
    [
        "Where was it?,How deep is it?,What does it weigh?,How many eggs?\n",
        'Site,Depth (in m),Mass,Eggs\n"{""Id"":1}","{""Id"":2}","{""Id"":3}","{""Id"":4}"\n',
        ",fathoms,stone,dozens\n,Avg,Smp,Tot\n",
    ],
)
def test_the_first_of_several_full_rows_names_the_columns(read, descriptions):
    check(read((NAMES + descriptions + ROWS).replace("|", ",")))


@every_delimiter
@pytest.mark.parametrize(
    "bottom",
    [
        statistic("Mean", "mean") + statistic("SD", "std"),
        statistic("SD", "std"),
        statistic("N", "count") + statistic("Min", "min") + statistic("Max", "max"),
        statistic("StDev", "std") + statistic("Average", "mean") + statistic("CV", "sem"),
        statistic("World", "sum"),
        "\n" + statistic("Median", "median"),
        "\n" + PROSE,
        "\n" + PROSE * 40,
        "These|were|checked|twice\n",
        NAMES,
        "\n" + NAMES + "\nTrend|0.14|0.11\n",
        "\nplot|height\nA|1\nB|2\nC|3\n",
        "\nTable 2\n\nplot|height|width|age|n\n" + "A|1|2|3|4\n" * 5,
    ],
    ids=lambda bottom: bottom[:24],
)
def test_what_stands_below_the_data_is_skipped(read, bottom, mark):
    check(read((NAMES + ROWS + bottom).replace("|", mark)))


@pytest.mark.parametrize(
    "bottom",
    [
        statistic("Total all sites", "sum"),
        statistic("Mean of the sites", "mean") + statistic("Standard deviation", "std"),
        statistic("All sites (total)", "sum") + "Source: our survey|||\n",
        statistic("", "sum"),
        statistic("", "mean"),
        statistic("", "sum") + statistic("", "mean"),
        "Mean (SD)|20.1 (3.0)|5.0 (1.1)|\n",
        "These rows|were checked||\n|by the|lab|\n",
        '|||\n"Note: two lines,\nand a comma"|||\n',
    ],
)
def test_a_summary_with_any_label_or_none_is_skipped(read, bottom):
    check(read((NAMES + ROWS + bottom).replace("|", ",")))


@pytest.mark.parametrize(
    "last",
    [
        *(f"{label}|21.5|3.1|412" for label in ("Total Recall", "Mean Girls", "All others", "")),
        "P30|lost|broken|",
        "P30|||",
        "Quay|NA|NA|NA",
        "Quay|lost|4.5|300",
    ],
)
def test_a_last_row_that_only_sounds_like_a_summary_is_kept(read, last):
    reading = read((NAMES + ROWS + last).replace("|", ","))
    assert (len(reading.frame), reading.notes) == (31, ())


@pytest.mark.parametrize(
    ("labels", "last", "is_data"),
    [
        ("NY SC ND", "SD", True),
        ("Ann Bo Cyd", "Max", True),
        ("E SW W", "N", True),
        ("North South East", "SD", False),
        ("P1 P2 P3", "Max", False),
        ("Ann Bo Cyd", "Standard deviation", False),
        ("Ann Bo Cyd", "Weighted mean", False),
    ],
)
def test_a_label_unlike_those_above_needs_no_arithmetic(read, labels, last, is_data):
    rows = [f"{label},{20 + at}.5" for at, label in enumerate(labels.split() * 4)]
    reading = read("\n".join(["site,depth", *rows, f"{last},22.5"]))
    assert (len(reading.frame), bool(reading.notes)) == (12 + is_data, not is_data)


@every_delimiter
@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_header_that_is_repeated_is_skipped(read, mark, gap):
    rows = ROWS.splitlines(keepends=True)
    parts = [NAMES + "".join(part) for part in (rows[:5], rows[5:22], rows[22:])]
    check(read(gap.join(parts).replace("|", mark)))


@pytest.mark.parametrize("rows", [5, 2000])
def test_the_note_on_another_table_says_how_to_read_it(read, rows):
    text = "id,a\n" + "x,1.5\n" * rows + "\nid,b\n" + "y,2\n" * 20
    first, second = read(text, header=1), read(text, header=rows + 3)
    assert first.frame["a"].tolist() == [1.5] * rows
    assert second.frame["b"].tolist() == [2] * 20
    assert f"header={rows + 3}." in first.notes[0]
    assert f"header={1 if rows < 20 else rows + 3}." in read(text).notes[0]


@pytest.mark.parametrize("line_end", ["\n\n", "\r\r\n"])
def test_double_spacing_sets_nothing_apart(read, line_end):
    text = (NAMES + "Q|lost|4|5\n" + ROWS + "R|lost|4|5\n").replace("\n", line_end)
    assert len(read(text).frame) == 32


@pytest.mark.parametrize(
    ("top", "names"),
    [
        (",wet,,dry\n,X,Y,X\n", ["column 1", "wet X", "wet Y", "dry X"]),
        ("id,wet,,dry\n,X,Y,X\n", ["id", "wet X", "wet Y", "dry X"]),
        ("id,wet,wet,dry\n,X,Y,X\n", ["id", "wet X", "wet Y", "dry X"]),
        ("Survey,,,\nid,X,Y,X\n", ["id", "X", "Y", "X"]),
        ("Survey, by year\nid,2019,2020,2021\n", ["id", "2019", "2020", "2021"]),
        (",400.5,410.5,420.5\n", ["column 1", "400.5", "410.5", "420.5"]),
        ("id,2024-01-31,2024-02-29,2024-03-31\n", ["id", "2024-01-31", "2024-02-29", "2024-03-31"]),
    ],
)
def test_names_in_two_rows_or_that_look_like_data(read, top, names):
    frame = read(top + ROWS.replace("|", ",")).frame
    pd.testing.assert_frame_equal(frame, FRAME.set_axis(names, axis=1))


@pytest.mark.parametrize(("mark", "quoting"), [("\t", 0), (" ", 0), (" ", 2), (",", 2), (";", 0)])
def test_row_names_need_no_name_of_their_own(read, mark, quoting):
    text = FRAME.set_index("site").to_csv(sep=mark, index_label=False, quoting=quoting)
    pd.testing.assert_frame_equal(read(text).frame, FRAME.rename(columns={"site": "column 1"}))


def test_names_between_bars_head_spaced_values(read):
    top = "\\fixlen = T\n\\ made up\n|site|depth|mass|eggs|\n|char|double|double|int|\n| |m|kg| |\n"
    check(read(top + ROWS.replace("|", "  ")))


def test_commas_inside_tabbed_cells_do_not_split_them(table):
    text = "unit,geo\\time\t2020 \t2021 \nNR,AT\t12 \t: \nNR,BE\t14 p\t15 \nNR,CH\t16 \t17 \n"
    assert table(text) == {
        "unit,geo\\time": ["NR,AT", "NR,BE", "NR,CH"],
        "2020": [12, "14 p", 16],
        "2021": [None, 15, 17],
    }


def test_a_header_may_name_more_columns_than_the_rows_fill(table):
    found = table("id,tags,n,yes,no\n" + "".join(f"A{at},a;b;,{at}\n" for at in range(5)))
    assert (found["n"], found["no"]) == ([0, 1, 2, 3, 4], [None] * 5)


def test_a_short_spaced_row_is_filled_if_it_shows_which_cells_it_lacks(table):
    assert table("year   a   b\n2022 1.5  22\n2023 2.5   3\n2024 3.5\n")["b"] == [22, 3, None]
    assert table("t x remark\n1 5 start\n2 6\n3 7\n4 8\n")["x"] == [5, 6, 7, 8]
