import pytest


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1.5,2\n3.25,4",
        "a\tb\n1.5\t2\n3.25\t4\n",
        "a;b\n1,5;2\n3,25;4\n",
        "a|b\n1.5|2\n3.25|4\n",
        "  a    b\n 1.5   2\n3.25 \t 4  \n",
        "a b\n1,5 2\n3,25 4\n",
        "sep=;\na;b\n1.5;2\n3.25;4\n",
        ' a , b \n 1.5 , "2"\n3.25 ,4\n',
        '"a","b"\n"1,5","2"\n"3,25","4"\n',
        "a,b,\n1.5,2,\n3.25,4,\n",
        "a,b\n1.5,2,\n3.25,4,,\n",
        ",a,,b\n,1.5,,2\n,,,\n\n  \n,3.25,,4\n,,,\n",
    ],
)
def test_every_dialect_gives_the_same_table(read, text):
    reading = read(text)
    assert reading.frame.to_dict("list") == {"a": [1.5, 3.25], "b": [2, 4]}
    assert reading.notes == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x\n3,6\n1,8\n", {"x": [3.6, 1.8]}),
        ("3,6\n4\n1,8\n", {"column 1": [3.6, 4, 1.8]}),
        ("Weight, kg\n3,6\n4\n1,8\n", {"Weight, kg": [3.6, 4, 1.8]}),
        ("body weight\n3,6\n1,8\n", {"body weight": [3.6, 1.8]}),
        ("body weight\n3.6\n1.8\n", {"body weight": [3.6, 1.8]}),
        ("net pay\n1 234,5\n999\n2 000\n", {"net pay": [1234.5, 999, 2000]}),
        ("x\n1,234.5\n2,000.25\n", {"x": [1234.5, 2000.25]}),
        ("body weight\n12 kg\n13 kg\n", {"body weight": [12, 13]}),
        ("city\nNew York\nSan Jose\n", {"city": ["New York", "San Jose"]}),
        ("a,b\n3,6\n1,8\n", {"a": [3, 1], "b": [6, 8]}),
        ("3,6\n1,-8\n", {"column 1": [3, 1], "column 2": [6, -8]}),
        ("id,address\n1,12 Main St\n", {"id": [1], "address": ["12 Main St"]}),
        ("tags,n\na;b,1\nc;d,2\n", {"tags": ["a;b", "c;d"], "n": [1, 2]}),
        ("m, kg;h, m\n1,5;2,5\n", {"m, kg": [1.5], "h, m": [2.5]}),
        ("1,5;2,5\n3,5;4,5\n", {"column 1": [1.5, 3.5], "column 2": [2.5, 4.5]}),
        ("a, b\n1, 2\n3, 4\n", {"a": [1, 3], "b": [2, 4]}),
        ("1.5, 2\n3, 4\n", {"column 1": [1.5, 3], "column 2": [2, 4]}),
    ],
)
def test_marks_inside_cells_are_not_delimiters(table, text, expected):
    assert table(text) == expected


def test_one_number_or_two_is_asked(table, refusal):
    text = "3,6\n1,8\n"
    assert "line 1 ('3,6') could be one number or 2 columns" in refusal(text)
    assert table(text, decimal=",") == {"column 1": [3.6, 1.8]}
    assert table(text, delimiter=",") == {"column 1": [3, 1], "column 2": [6, 8]}


@pytest.mark.parametrize(
    ("name", "mark"), [("tab", "\t"), ("\\t", "\t"), ("space", " "), (":", ":")]
)
def test_the_option_takes_names(table, name, mark):
    assert table(f"a{mark}b\n1{mark}2\n", delimiter=name) == {"a": [1], "b": [2]}


def test_a_count_after_a_time_is_no_fraction_of_a_second(table):
    assert table("lap,pulse\n0:20:05,161\n0:41:10,168\n")["pulse"] == [161, 168]
