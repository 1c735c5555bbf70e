import datetime
import io

import openpyxl
import pandas as pd

ROWS = [["a", "b"], [1.5, 2], [2.5, 3], [3.5, 4]]
TABLE = {"a": [1.5, 2.5, 3.5], "b": [2, 3, 4]}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_a_clean_sheet_has_no_notes(read):
    reading = read(workbook(data=ROWS))
    assert reading.frame.to_dict("list") == TABLE
    assert reading.notes == ()


def test_titles_margins_and_totals_are_skipped(table):
    rows = [["Report"], [], *([None, *row] for row in ROWS), [], ["Total", 7.5, 9]]
    assert table(workbook(data=rows)) == TABLE
    assert table(workbook(data=rows), header=3) == TABLE


def test_text_cells_are_parsed_like_a_text_file(table):
    rows = [["x"], [1.234], ["1.234,5"], [" NA "], ["<5"], [7]]
    assert table(workbook(data=rows)) == {"x": [1.234, 1234.5, None, "<5", 7]}


def test_an_ambiguous_text_cell_names_its_row(refusal):
    assert refusal(workbook(data=[["x"], [], [5], ["1,234"]])).startswith("row 4, column 'x'")


def test_stored_and_typed_dates_share_a_column(table):
    rows = [
        ["t", "d"],
        [datetime.datetime(2024, 1, 2, 3, 4), datetime.timedelta(hours=30)],
        ["31/01/2024", datetime.time(1, 30)],
    ]
    assert table(workbook(data=rows)) == {
        "t": [pd.Timestamp("2024-01-02 03:04"), pd.Timestamp("2024-01-31")],
        "d": [pd.Timedelta(hours=30), pd.Timedelta(minutes=90)],
    }


def test_the_first_sheet_with_a_table_is_read(read, table, refusal):
    book = workbook(about=[["Made in"], [2024]], data=ROWS, more=[["z"], [1]])
    assert table(book) == TABLE
    assert "'about' and 'more'" in read(book).notes[0]
    assert table(book, sheet="more") == {"z": [1]}
    assert "the workbook has 'about', 'data' and 'more'" in refusal(book, sheet="other")


def test_formulas_without_results_are_noted(read):
    assert "no saved result" in read(workbook(data=[*ROWS, [1, "=A2*2"]])).notes[0]
