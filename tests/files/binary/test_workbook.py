import datetime
import io
import re
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt

ROWS = [["a", "b"], [1.5, 2], [2.5, 3], [3.5, 4]]
TABLE = {"a": [1.5, 2.5, 3.5], "b": [2, 3, 4]}


@pytest.fixture(autouse=True, params=["calamine", "openpyxl"])
def engine(request, monkeypatch):
    """An earlier `xlsx` extra installed only openpyxl."""
    if request.param == "openpyxl":
        monkeypatch.setitem(sys.modules, "python_calamine", None)
    return request.param


def written(cells, **settings):
    """A sheet from XlsxWriter, with a header and then each cell as (value, number format)."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, settings) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "x")
        for row, (value, form) in enumerate(cells, start=1):
            sheet.write(row, 0, value, book.add_format({"num_format": form}))
    return file.getvalue()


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


def test_the_zeros_that_stand_in_for_results_are_not_data(read):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet("a & b")
        sheet.write_row(0, 0, ["a", "unsaved", "saved", "array"])
        sheet.write_array_formula("D2:D4", "{=A2:A4}")
        for row in (1, 2, 3):
            sheet.write_row(row, 0, [0, f"=IF(A{row}<1,2,3)"])
            sheet.write_formula(row, 2, "=ROW()-2", None, row - 1)
    reading = read(file.getvalue())
    assert reading.frame.count().tolist() == [3, 0, 3, 0]
    assert reading.frame["saved"].tolist() == [0, 1, 2]
    assert "no saved result for 6 formulas" in reading.notes[0]


def test_a_sheet_of_nothing_but_unsaved_results_is_refused(refusal):
    assert "no saved results" in refusal(written([("=1+1", "0")] * 3))


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize("form", ["[h]:mm", "h:mm"])
def test_durations_may_be_negative_or_over_a_day(table, form, date_1904):
    days = [0.5, -0.25, 1.25, 0, -1.5]
    found = table(written([(each, form) for each in days], date_1904=date_1904))
    assert found["x"] == [pd.Timedelta(days=each) for each in days]


@pytest.mark.parametrize("form", ["yyyy-mm-dd", "General"])
def test_a_zero_among_dates_is_missing(read, table, form):
    day = "yyyy-mm-dd"
    data = written([(45322, day), (0, form), (2958465, day), (-18260, day)])
    dates = [datetime.datetime(*each) for each in [(2024, 1, 31), (9999, 12, 31), (1850, 1, 1)]]
    assert table(data)["x"] == [dates[0], None, *dates[1:]]
    assert "dates of zero" in read(data).notes[0]


def test_errors_are_missing_and_true_is_not_one(table):
    rows = [[cell, "k"] for cell in ("x", 1, "#DIV/0!", True, 2, -999)]
    assert table(workbook(data=rows), missing="-999")["x"] == [1, None, "True", 2, None]


@pytest.mark.slow
def test_a_stray_cell_in_the_far_corner_takes_no_memory(table):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["x", 1, 2, 3])
        sheet.write("ALL100000", "here")
    assert table(file.getvalue()) == {"x": [1, 2, 3]}


def test_other_tables_and_sums_on_a_sheet_are_skipped(table):
    rows = [["a", "b"], *[[1.5, 2]] * 6]
    expected = {"a": [1.5] * 6, "b": [2] * 6}
    assert table(workbook(data=[*rows, [9, 12]])) == expected
    assert table(workbook(data=[*rows, [], ["c", "d"], [1, 2], [3, 4]])) == expected
    assert table(workbook(data=[*rows[:3], rows[0], *rows[3:]])) == expected


@pytest.mark.parametrize("engine", ["calamine"], indirect=True)
def test_xls_and_ods_are_read_alike(table):
    xls, ods, book = io.BytesIO(), io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row + 2, column + 1, cell)
    book.save(xls)
    times = list(pd.date_range("2024-01-31 10:30", periods=3))
    pd.DataFrame(TABLE | {"t": times}).to_excel(ods, engine="odf", index=False)
    assert table(xls.getvalue(), header=3) == TABLE
    assert table(ods.getvalue()) == TABLE | {"t": times}


def ods_with_last_row(cells, repeats=1):
    row = f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'
    saved, changed = io.BytesIO(), io.BytesIO()
    pd.DataFrame(TABLE).to_excel(saved, engine="odf", index=False)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            end = b"</table:table>"
            new.writestr(name, old.read(name).replace(end, row.encode() + end))
    return changed.getvalue()


@pytest.mark.parametrize("engine", ["calamine"], indirect=True)
def test_an_ods_is_measured_by_the_cells_that_its_repeats_stand_for(table, refusal):
    cell = '<table:table-cell {} table:number-columns-repeated="1000"/>'
    assert table(ods_with_last_row(cell.format(""), 90_000)) == TABLE
    filled = ods_with_last_row(cell.format('office:value-type="float" office:value="1"'), 90_000)
    assert "over 30,000,000 cells" in refusal(filled)


@pytest.mark.parametrize("engine", ["calamine"], indirect=True)
def test_an_ods_with_text_as_an_older_pandas_wrote_it(table):
    cells = '<table:table-cell office:value-type="string" office:value="NA"><text:p>NA</text:p>'
    cells += '</table:table-cell><table:table-cell office:value-type="float" office:value="5"/>'
    assert table(ods_with_last_row(cells)) == {"a": [1.5, 2.5, 3.5, None], "b": [2, 3, 4, 5]}


def repacked(data, rename=str, edit=bytes):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            new.writestr(rename(name), (edit if "sheet1" in name else bytes)(old.read(name)))
    return file.getvalue()


def with_prefixes(xml):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1m:", xml).replace(b" xmlns=", b" xmlns:m=")


def with_address_last(xml):
    return re.sub(rb"<c( r=\S+)( [^>]+)>", rb"<c\2\1>", xml)


@pytest.mark.parametrize(
    "edit", [with_prefixes, with_address_last, lambda xml: re.sub(rb' r="[A-Z]\d"', b"", xml)]
)
def test_a_negative_time_is_found_however_the_xml_is_spelt(table, edit):
    data = repacked(written([(0.5, "h:mm"), (-0.125, "h:mm")]), edit=edit)
    assert table(data)["x"] == [pd.Timedelta(hours=12), pd.Timedelta(hours=-3)]


@pytest.mark.parametrize("edit", [with_prefixes, with_address_last])
def test_so_is_a_formula_with_no_result(table, edit):
    data = repacked(written([(1.5, "0.0"), ("=1+1", "0.0"), (2.5, "0.0")]), edit=edit)
    assert table(data)["x"] == [1.5, 2.5]


@pytest.mark.parametrize("engine", ["calamine"], indirect=True)
@pytest.mark.parametrize(
    "rename", [lambda x: x.replace("/", "\\"), lambda x: x.replace("sheet1", "SHEET1")]
)
def test_the_names_of_parts_may_be_those_of_windows(table, rename):
    assert table(repacked(workbook(data=ROWS), rename)) == TABLE


@pytest.mark.parametrize("engine", ["calamine"], indirect=True)
@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize("days", [[0.5, -0.125, -1.5], [-0.5, -0.125]])
def test_an_xls_may_have_negative_times(table, date_1904, days):
    book = xlwt.Workbook()
    book.dates_1904 = date_1904
    sheet = book.add_sheet("data")
    for row, cell in enumerate(["x", *days]):
        sheet.write(row, 0, cell, xlwt.easyxf(num_format_str="hh:mm:ss"))
    book.save(file := io.BytesIO())
    assert table(file.getvalue())["x"] == [pd.Timedelta(days=each) for each in days]


@pytest.mark.parametrize("engine", ["calamine"], indirect=True)
@pytest.mark.parametrize("text", ["#VALUE!", "Err:503", "0"])
def test_a_failed_formula_in_an_ods_is_not_zero(table, text):
    cell = '<table:table-cell table:formula="of:=x" office:value-type="float" office:value="0">'
    cells = f"{cell}<text:p>{text}</text:p></table:table-cell>{cell}</table:table-cell>"
    found = table(ods_with_last_row(cells))
    assert (found["a"][-1], found["b"][-1]) == (0 if text == "0" else None, 0)


@pytest.mark.parametrize("engine", ["calamine"], indirect=True)
def test_durations_in_an_ods_may_be_negative_or_over_a_day(table):
    hours = {"PT02H30M00S": 2.5, "PT50H00M00S": 50, "-PT01H15M00S": -1.25, "P1DT1H": 25}
    cell = (
        "<table:table-cell/>" * 2
        + '<table:table-cell office:value-type="time" office:time-value="{}"/>'
    )
    rows = "</table:table-row><table:table-row>".join(
        cell.replace(
            "<table:table-cell/>", '<table:table-cell office:value-type="float" office:value="1"/>'
        ).format(each)
        for each in hours
    )
    found = table(ods_with_last_row(rows), header=1)["column 3"][3:]
    assert found == [pd.Timedelta(hours=each) for each in hours.values()]
