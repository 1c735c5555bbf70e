import pytest

TEXT = "Größe,°C\n1.5,2\n2.5,3\n"
TABLE = {"Größe": [1.5, 2.5], "°C": [2, 3]}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_is_read_without_a_note(read, encoding, line_end):
    reading = read(TEXT.replace("\n", line_end).encode(encoding))
    assert reading.frame.to_dict("list") == TABLE
    assert reading.notes == ()


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe", "Température"]),
        ("cp1251", ["Температура воздуха", "Давление"]),
        ("cp932", ["気温の平均", "データの数"]),
    ],
)
def test_a_code_page_is_guessed_with_a_note(read, encoding, names):
    reading = read(f"{','.join(names)}\n1,2\n".encode(encoding))
    assert list(reading.frame) == names
    assert "encoding=NAME" in reading.notes[0]


def test_a_stray_byte_leaves_the_rest_of_utf8_alone(table):
    assert table(TEXT.encode().replace("°".encode(), b"\xb0")) == TABLE


def test_the_option_names_the_code_page(table, refusal):
    assert table(TEXT.encode("cp850"), encoding="cp850") == TABLE
    assert "line 1 is not valid utf-8" in refusal(TEXT.encode("cp850"), encoding="utf-8")


def test_decomposed_accents_in_names_are_composed(table):
    assert table("e\u0301\n1\n") == {"é": [1]}
