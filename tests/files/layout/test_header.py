import pytest

DATA = "1.5,2\n2.5,3\n3.5,4\n"
TABLE = {"a": [1.5, 2.5, 3.5], "b": [2, 3, 4]}


@pytest.mark.parametrize(
    "top",
    [
        "Results for 2024\na,b\n",
        "Results,\n,\na,b\n",
        "Results, by site\n\na,b\n",
        '# 5" disks, 3 of them\n# more\na,b\n',
        "Samples,3\nRate,50\n\na,b\n",
        "Samples:,3\na,b\n",
        "a,b\nkg,[m/s]\n",
        "a,b\n---,---\n",
        "# a comment\n" * 300 + "a,b\n",
    ],
)
def test_what_surrounds_the_names_is_skipped_with_a_note(read, top):
    reading = read(top + DATA)
    assert reading.frame.to_dict("list") == TABLE
    assert reading.notes[0].startswith("Skipped line")


@pytest.mark.parametrize(
    "text", ["# a b\n" + DATA.replace(",", " "), "# a,b\n" + DATA, "\n\na,b\n" + DATA]
)
def test_names_may_be_in_a_comment_or_below_empty_lines(table, text):
    assert table(text) == TABLE


@pytest.mark.parametrize("top", ["", "My results\n", "My results,\n"])
def test_columns_without_names_are_numbered(read, top):
    reading = read(top + DATA)
    assert reading.frame.to_dict("list") == {"column 1": TABLE["a"], "column 2": TABLE["b"]}
    assert "No header" in reading.notes[-1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x\nn.d.\n1\n2\n", {"x": ["n.d.", 1, 2]}),
        ("x\nrefused\n1\n2\n3\nrefused\n", {"x": ["refused", 1, 2, 3, "refused"]}),
        ("a,b\nlost,1\n2,3\n4,5\n", {"a": ["lost", 2, 4], "b": [1, 3, 5]}),
        ("a,b\nlost,lost\n2,3\n4,5\n", {"a": ["lost", 2, 4], "b": ["lost", 3, 5]}),
        ("a,b\nNA,NA\n2,3\n", {"a": [None, 2], "b": [None, 3]}),
        ("NA\n1\n2\n", {"column 1": [None, 1, 2]}),
        ("M,1.5\nF,2\n", {"column 1": ["M", "F"], "column 2": [1.5, 2]}),
        ("M,NA\nF,2\nM,3\n", {"column 1": ["M", "F", "M"], "column 2": [None, 2, 3]}),
        ("#,x\n1,2.5\n2,3\n", {"#": [1, 2], "x": [2.5, 3]}),
        ("# of cars,x\n1,2.5\n2,3\n", {"# of cars": [1, 2], "x": [2.5, 3]}),
        ("n,x\n#1,2.5\n%,3\n", {"n": ["#1", "%"], "x": [2.5, 3]}),
        ("%,x\n1,2.5\n2,3\n", {"%": [1, 2], "x": [2.5, 3]}),
        (",x\n0,2.5\n1,3\n", {"column 1": [0, 1], "x": [2.5, 3]}),
        ("0,1\n2.5,3.5\n4.5,1.5\n", {"0": [2.5, 4.5], "1": [3.5, 1.5]}),
        ("10m,20m\n1,2\n3,4\n", {"10m": [1, 3], "20m": [2, 4]}),
        ("t (s)  T [K]\n1  2\n3  4\n", {"t (s)": [1, 3], "T [K]": [2, 4]}),
        ("land,2019,2020\nA,1,2\n", {"land": ["A"], "2019": [1], "2020": [2]}),
        ("t,400,410\n1,2,3\n4,5,6\n", {"t": [1, 4], "400": [2, 5], "410": [3, 6]}),
        ('"a" "b"\n"1" 5 6\n"2" 7 8\n', {"column 1": [1, 2], "a": [5, 7], "b": [6, 8]}),
    ],
)
def test_names_are_told_from_data(table, text, expected):
    assert table(text) == expected


def test_duplicate_names_are_kept(read):
    assert list(read("a,a\n1,2\n").frame) == ["a", "a"]


def test_the_option_overrides_the_guess(table, refusal):
    assert table("t\n\n7;8\n1;2\n", header=3) == {"7": [1], "8": [2]}
    assert table("a\n1\n2\n", header=0) == {"column 1": ["a", 1, 2]}
    assert "line 9 is empty or past the end" in refusal(DATA, header=9)


@pytest.mark.parametrize(
    "footer",
    ["Total,9\n", "\nSource: a survey, 2020, page 3\n", "(3 rows)\n", "# end\n", "Made by me,\n"],
)
def test_a_footer_is_skipped_with_a_note(read, footer):
    reading = read("a,b\n" + DATA + footer)
    assert reading.frame.to_dict("list") == TABLE
    assert "below the table" in reading.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "k,v\nA,1\nB,2\nC,\n",
        "k,v\nTotal,1\nB,2\nTotal,3\n",
        "k,v\n\nA,1\n\nB,2\n\nC,NA\n",
        "v\n1\n2\nlost\n",
        "k,v\nA,1\nB,2\nRe: hello,3\n",
    ],
)
def test_a_last_row_of_data_is_not_a_footer(read, text):
    assert len(read(text).frame) == 3
