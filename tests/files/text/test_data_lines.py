import numpy as np
import pytest

# Puts what follows beyond the rows from which the layout is judged.
MANY = "a,b\n" + "1,2\n" * 1500


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_floats_round_trip(read, delimiter):
    rng = np.random.default_rng(1)
    values = (rng.normal(size=2000) * 10.0 ** rng.integers(-30, 30, 2000)).tolist()
    text = f"x{delimiter}y\n" + "".join(f"{value!r}{delimiter}1\n" for value in values)
    text = text.replace(".", ",") if delimiter == ";" else text
    assert read(text).frame["x"].tolist() == values


@pytest.mark.parametrize("top", ["a,b\n", MANY])
@pytest.mark.parametrize("big", [2**53 + 1, 2**63 - 1, -(2**63), 2**64 - 1, 10**25 + 1])
@pytest.mark.parametrize("other", ["7", "NA", "7.0"])
def test_large_integers_stay_exact(table, top, big, other):
    found = table(f"{top}{big},1\n{other},1\n")["a"][-2:]
    assert found == [big, None if other == "NA" else 7]


def test_types_are_numpy_except_for_integers_with_gaps(read):
    frame = read("a,b,c,d\n1,1,1.5,\n2,,,\n").frame
    assert list(map(str, frame.dtypes)) == ["int64", "Int64", "float64", "float64"]


def test_a_late_spoiler_is_found(table):
    assert table(MANY + "<5,2\n1,2\n")["a"][-3:] == [1, "<5", 1]


def test_a_late_thousands_point_is_not_taken_for_decimals(table):
    text = "a;b\n" + "850;2.000,5\n" * 1500 + "1.200;1\n"
    assert table(text)["a"][-1] == 1200


@pytest.mark.parametrize(
    ("text", "line"),
    [("a,b\n1,2\n3,4,5\n6,7\n", 3), ("a,b\n1,2,3\n4,5,6\n", 2)],
)
def test_many_rows_longer_than_the_header_are_refused(refusal, text, line):
    message = refusal(text)
    assert message.startswith(f"line {line} ")
    assert "the header has 2" in message


def test_late_trailing_delimiters_are_harmless(read):
    assert read(MANY + "3,4,,\n").frame.shape == (1501, 2)


def test_a_short_row_is_filled_with_a_note(read):
    reading = read(MANY + "3\n")
    assert reading.frame["b"].isna().sum() == 1
    assert "Line 1502 has 1 of 2 fields" in reading.notes[0]


def test_a_short_row_between_spaces_is_refused(refusal):
    assert refusal("a b c\n1 2 3\n4   6\n7 8 9\n").startswith("line 3 ")


@pytest.mark.parametrize("rest", ['"x,1\n3,4\n', '"x,1\n3,4\n"y,5\n6,7\n'])
def test_a_stray_quote_does_not_swallow_rows(refusal, rest):
    assert refusal(MANY + rest).startswith("line 1502 ")


def test_quoted_fields_may_span_lines(table):
    assert table('a,b\n1,"x\ny"\n2,"p, ""q""\nr"\n') == {"a": [1, 2], "b": ["x\ny", 'p, "q"\nr']}


def test_comments_among_the_data_are_skipped(table):
    assert table("a,b\n1,2\n# pause\n#N/A,4\n5,6\n") == {"a": [1, None, 5], "b": [2, 4, 6]}


def test_a_quoted_empty_line_is_a_missing_value(table):
    assert table('a\n1\n""\n\n2\n') == {"a": [1, None, 2]}


def test_rows_with_another_number_of_fields_are_listed(read):
    reading = read('a,b,c\n1,"x, y",\n2,x, y,\n3,"x, y"\n4,z,\n5,z,ok\n')
    assert reading.uneven_rows == {1: 4, 2: 2}
    assert [note[:12] for note in reading.notes[:2]] == ["Line 4 has 2", "Line 3 has 4"]


@pytest.mark.parametrize("top", ["a,b\n", MANY])
@pytest.mark.parametrize("stray", ['"', '"big'])
def test_two_stray_quotes_swallow_no_rows(read, top, stray):
    labels = [stray, *["x"] * 200, '"', "y"]
    reading = read(top.replace("1,", "x,") + "".join(f"{x},{at}\n" for at, x in enumerate(labels)))
    assert reading.frame.tail(203).to_dict("list") == {"a": labels, "b": list(range(203))}
    assert reading.notes[0].startswith("Stray quotes")


def test_a_quoted_cell_with_some_lines_like_rows_is_noted(read):
    reading = read('n,x\n1,a\n2,"b,c\n3,d\n4,e\n5,f"\n6,g\n')
    assert reading.frame["n"].tolist() == [1, 2, 6]
    assert "line 3 runs on to line 6" in reading.notes[0]


def test_a_quoted_cell_keeps_lines_that_would_be_skipped_outside_it(read):
    reading = read('a,b\n1,"x\n,\n# y\na,b\nz"\n2,w\n')
    assert (reading.frame["b"].tolist(), reading.notes) == (["x\n,\n# y\na,b\nz", "w"], ())


@pytest.mark.parametrize("at", [0, 1, 3])
@pytest.mark.parametrize("label", ["# of staff", "# 2 pencil"])
def test_a_row_that_fills_the_columns_is_no_comment(read, at, label):
    labels = ["pen", "cap", "ink"]
    labels.insert(at, label)
    reading = read("item,n\n" + "".join(f"{x},{n}\n" for x, n in zip(labels, "5382", strict=True)))
    assert reading.frame.to_dict("list") == {"item": labels, "n": [5, 3, 8, 2]}


def test_a_row_of_numbers_that_is_commented_out_is_skipped(table):
    assert table("a,b\n1,2\n# 9,9\n5,6\n") == {"a": [1, 5], "b": [2, 6]}


@pytest.mark.parametrize("end", ["\n", "\n\n"])
def test_empty_lines_in_a_single_column_are_noted(read, end):
    assert "2 empty lines" in read(end.join(["x", "1.5", "", "2.5", "3.5", "", "4.5"])).notes[0]
    assert read(end.join(["x", "1.5", "2.5", "3.5"])).notes == ()
