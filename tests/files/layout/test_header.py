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


@pytest.mark.parametrize("readings", [1, 3, 6])
@pytest.mark.parametrize("unit", ["Deg C", ""])
def test_a_logger_file_keeps_its_names_and_its_numbers(read, readings, unit):
    names = ["TIMESTAMP", "RECORD", *(f"T{at}" for at in range(readings))]
    rows = [
        ["TOA5", "Mast", "CR300", "4410", "CR300.Std.10", "CPU:mast.CR300", "911", "Hourly"],
        names,
        ["TS", "RN", *[unit] * readings],
        ["", "", *["Avg"] * readings],
        *([f"2024-06-01 0{at}:00:00", str(at), *[f"1{at}.5"] * readings] for at in range(4)),
    ]
    frame = read("".join('"' + '","'.join(row) + '"\n' for row in rows)).frame
    assert list(frame) == names and frame["T0"].tolist() == [10.5, 11.5, 12.5, 13.5]


@pytest.mark.parametrize("units", [",-\n", "-,-\n", "s,m\n,Avg\n", "s,m\n,Avg\nfloat,float\n"])
def test_any_number_of_rows_of_units_is_skipped(read, units):
    reading = read("a,b\n" + units + DATA)
    assert reading.frame.to_dict("list") == TABLE and "as units" in reading.notes[0]


@pytest.mark.parametrize("mark", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("names", [[1, 2, 3], ["Ann Lee", "Bo", "Cy"]])
def test_one_name_above_row_names_and_values_is_no_title(table, mark, names):
    rows = "".join(f'"{name}"{mark}{x}\n' for name, x in zip(names, TABLE["a"], strict=True))
    assert table('"a"\n' + rows) == {"column 1": names, "a": TABLE["a"]}


def test_groups_of_columns_may_be_nested(read):
    top = "plot,wet,,,,dry,,\n,May,,June,,May,,June\n,lo,hi,lo,hi,lo,hi,lo\n"
    frame = read(top + "".join(f"P{at}" + f",{at}.5" * 7 + "\n" for at in range(4))).frame
    assert list(frame) == [
        *("plot", "wet May lo", "wet May hi", "wet June lo", "wet June hi"),
        *("dry May lo", "dry May hi", "dry June lo"),
    ]


@pytest.mark.parametrize("name", ["#", '"#"'])
@pytest.mark.parametrize("rows", [3, 700])
def test_a_column_named_by_a_hash_shifts_no_name(read, name, rows):
    body = "".join(f"{at},{at}.5,\n" for at in range(rows))
    for last in ("", "9,9.5,end\n"):
        frame = read(f"{name},depth,remark\n{body}{last}").frame
        assert list(frame) == ["#", "depth", "remark"] and frame["depth"][1] == 1.5
