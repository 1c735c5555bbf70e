import pytest


def column(*cells):
    return "x\tk\n" + "".join(f"{cell}\t1\n" for cell in cells)


@pytest.mark.parametrize(
    "cells",
    [
        ("1,234.5", "-2"),
        ("1.234,5", "-2"),
        ("1 234,5", "\u22122"),
        ("1\u00a0234.5", "-2"),
        ("1\u202f234,5", "-2,0"),
        ("1'234.5", "-2"),
        ("1\u2019234.50", "-2"),
        ("+1.2345E3", "-\uff12"),
        ("1.2345D+03", "-2"),
        ("$1,234.50", "-$2.00"),
        ("1234,5 €", "-2 €"),
        ("1234.5%", "-2%"),
        ("1,234.50", "(2.00)"),
        ("1234.5", "2-"),
    ],
)
def test_spellings_of_numbers(read, cells):
    values = read(column(*cells)).frame["x"]
    assert values.dtype == "float64"
    assert values.tolist() == [1234.5, -2]


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", " NaN ", "#N/A", "NULL", "None", "-", "."])
def test_spellings_of_missing(table, spelling):
    assert table(column(1.5, spelling, 2))["x"] == [1.5, None, 2]


def test_spoilers_stay_text_among_python_numbers(read):
    values = read(column("1,5", "12 kg", 2, "<5", "NA", "n.d.", 3, 4)).frame["x"]
    assert values.tolist() == [1.5, "12 kg", 2, "<5", None, "n.d.", 3, 4]
    assert {type(value) for value in values} == {float, int, str, type(None)}


@pytest.mark.parametrize(
    "cells", [("red", "blue", "007"), ("True", "maybe"), ("1.2.10", "1.3.11"), ("12A", "14A")]
)
def test_text_stays_text(read, cells):
    reading = read(column(*cells))
    assert reading.frame["x"].tolist() == list(cells)
    assert reading.unreadable == {}


def test_mixed_units_are_not_taken_off(read):
    reading = read(column("2 kg", "300 g"))
    assert reading.frame["x"].tolist() == ["2 kg", "300 g"]
    assert "unit" in reading.unreadable[0]


@pytest.mark.parametrize(
    "text", [column(5, "1,234"), column(850, "1.200"), "x;k\n5;1\n1.234;1\n", 'x\n5\n"1,234"\n']
)
def test_an_ambiguous_mark_is_asked(refusal, text):
    message = refusal(text)
    assert message.startswith("line 3, column 'x'")
    assert 'pass decimal=","' in message


@pytest.mark.parametrize(("decimal", "value"), [(",", 1.234), (".", 1234)])
def test_the_option_settles_the_mark(table, decimal, value):
    assert table(column("1,234"), decimal=decimal)["x"] == [value]


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.234), ("2.5", 1234)])
def test_another_column_settles_the_mark(table, other, value):
    assert table(f"x;y\n1,234;{other}\n")["x"] == [value]


def test_three_decimals_after_a_point_are_ordinary(table):
    assert table(column("1.234", "2.500"))["x"] == [1.234, 2.5]


def test_one_slip_does_not_change_the_mark(table):
    assert table(column(*["1.234"] * 30, "2,5"))["x"][-2:] == [1.234, "2,5"]


def test_a_column_that_contradicts_the_option_is_reported(read):
    assert 'decimal="."' in read(column(1.5, 2.5), decimal=",").unreadable[0]


def test_a_mantissa_has_no_thousands(table):
    assert table("n;v\n1;2,125E+02\n2;7,500e-01\n")["v"] == [212.5, 0.75]


def test_lists_of_choices_say_nothing_of_the_decimal_mark(table, refusal):
    assert "decimal=" in refusal('ticked,pay\n"2,5","31,000"\n3,"28,500"\n"1,4","40,250"\n')
    found = table('ticked,pay,age\n"2,5","31,000",3.5\n3,"28,500",4.25\n"1,4","40,250",1.5\n')
    assert (found["ticked"], found["pay"]) == (["2,5", "3", "1,4"], [31000, 28500, 40250])


def test_codes_lose_no_unit_and_pairs_get_no_note_of_a_sign(read):
    reading = read('well,at,x\n4A2,"(70, 15)",1\n5E3,"(8, 2)",2\n6A3,"(9, 41)",3\n')
    assert reading.frame["well"].tolist() == ["4A2", "5E3", "6A3"] and reading.notes == ()


def test_the_accounting_format_of_a_spreadsheet(table):
    found = table('k,v\na," €2,500.00 "\nb, €(0.75)\nc, €-   \n')
    assert found["v"] == [2500, -0.75, 0]


@pytest.mark.parametrize("cells", [("1,2", "2,5", "1,4"), ("1,2", "1,2,3", "other")])
def test_nor_do_lists_without_a_single_choice(refusal, cells):
    assert "decimal=" in refusal("ticked,pay\n" + "".join(f'"{x}","31,000"\n' for x in cells))
