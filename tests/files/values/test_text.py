"""Columns of words, and columns that read only in part."""

import pandas as pd
import pytest

from knuth_widget._files import read_text_column


def plain(column):
    return column.astype(object).where(column.notna(), None).tolist()


@pytest.mark.parametrize("before", [0, 1500])
def test_trimmed_cells_are_noted_and_kept_as_written(read, before):
    cells = ["Cash"] * before + ["Cash", "CASH ", " cash", "", "Card"]
    reading = read("n,pay,kind\n" + "".join(f"1,{cell},a\n" for cell in cells))
    assert plain(reading.frame["pay"])[before:] == ["Cash", "CASH", "cash", None, "Card"]
    assert {at: plain(x) for at, x in reading.untrimmed.items()} == {1: [x or None for x in cells]}
    assert reading.notes == ("Trimmed the spaces around 2 cells of 'pay', such as 'CASH '.",)


def test_a_space_after_every_delimiter_is_not_part_of_the_cells(read):
    reading = read('n, pay\n1, Cash\n2, "Card, debit"\n')
    assert plain(reading.frame["pay"]) == ["Cash", "Card, debit"]
    assert (reading.untrimmed, reading.notes) == ({}, ())


def test_an_answer_of_none_is_kept_and_other_blanked_words_are_noted(read):
    cells = ["rash", "none", "na", "NA", "None", "-", "na"]
    reading = read("n,effect\n" + "".join(f"1,{cell}\n" for cell in cells))
    assert plain(reading.frame["effect"]) == ["rash", "none", None, None, "None", None, None]
    assert reading.notes == (
        "In the text of 'effect', took 'na' (2) and '-' (1) for missing values.",
    )


def test_na_among_codes_of_countries_is_noted(read):
    assert "'NA' (1)" in read("land,n\nFR,1\nNA,2\nDE,3\n").notes[0]


@pytest.mark.parametrize("words", [("True", "False"), ("TRUE", "FALSE"), (" true", "fAlse ")])
@pytest.mark.parametrize(("gap", "dtype"), [("", "boolean"), ("None", "boolean"), (None, "bool")])
def test_true_and_false_are_booleans(read, words, gap, dtype):
    cells = [*words, words[0] if gap is None else gap]
    flags = read("n,ok\n" + "".join(f"1,{cell}\n" for cell in cells)).frame["ok"]
    assert (plain(flags), flags.dtype) == ([True, False, True if gap is None else None], dtype)


def test_numbers_among_text_are_given_in_the_locale_of_the_file(read):
    reading = read("site;lead\nA;1.200,5\nB;<0,5\nC;\nD;2,5\nE;-999\nF;3\nTotal;9\n", missing=-999)
    assert plain(reading.partly_read[1]) == [1200.5, None, None, 2.5, None, 3]
    assert plain(reading.frame["lead"]) == [1200.5, "<0,5", None, 2.5, None, 3]


@pytest.mark.parametrize("odd", ["soon", "31/02/2024", "13/05/2024 10:00Z", "05/13/2024"])
def test_dates_among_text_are_given(read, odd):
    days = pd.date_range("2024-05-10", periods=20)
    reading = read("t\n" + "\n".join([*days.strftime("%d/%m/%Y"), odd]))
    assert plain(reading.partly_read[0]) == [*days, None]
    assert reading.frame["t"].iloc[-1] == odd


@pytest.mark.parametrize(
    "cells", [("1", "a", "2", "b"), ("01/02/2024", "03/04/2024"), ("13/01/2024", "01/13/2024")]
)
def test_nothing_is_given_where_too_little_reads(read, cells):
    assert read("k,x\n" + "".join(f"1,{cell}\n" for cell in cells)).partly_read == {}


def test_no_advice_is_given_to_blank_a_limit(read):
    advice = read("lead\n1.5\n<0.5\n2.5\n").why_no_column
    assert "'<0.5' is a limit" in advice and "missing=" not in advice


@pytest.mark.parametrize("dtype", [object, "string", "category"])
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.5", " 2", "<0.5", None, "1,200.5"], [1.5, 2, None, None, 1200.5]),
        (["$4", "$5"], [4, 5]),
        (
            ["31/01/2024", "open", "01/02/2024"],
            [pd.Timestamp(2024, 1, 31), None, pd.Timestamp(2024, 2, 1)],
        ),
        (["red", "blue", "7"], None),
        (["1,234", "2,345"], None),
        (["1,3", "2", "2,4"], None),
        ([None, None], None),
    ],
)
def test_text_in_memory_is_read_as_a_file_would_be(cells, values, dtype):
    found = read_text_column(pd.Series(cells, range(9, 9 + len(cells)), dtype))
    assert (found if found is None else plain(found)) == values


def test_cells_that_are_lists_are_not_read():
    assert read_text_column(pd.Series([[1], [2], "3"])) is None


def test_a_column_of_nothing_but_none_is_noted(read):
    assert "took 'none' (2)" in read("harm,x\nnone,1\n,2\nnone,3\n").notes[0]


def test_limits_count_as_numbers_where_there_are_any(read):
    reading = read("lead,pay\n" + "<0.5,<=50\n<0.5,>50\n1.5,>50\n" * 3)
    assert list(reading.partly_read) == [0] and plain(reading.partly_read[0])[:3] == [
        None,
        None,
        1.5,
    ]


def test_a_byte_order_mark_stays_only_in_a_cell_of_text(table):
    part = "\ufeffpay,n\ncash,1\n\ufeffcash,\ufeff2\n"
    assert table(part * 2) == {"pay": ["cash", "\ufeffcash"] * 2, "n": [1, 2] * 2}
