import pytest

from tests.text.cases import TOWNS, cells, listed, observed


@pytest.mark.parametrize("encoding", ["cp1252", "latin-1", "mac_roman", "cp437"])
def test_utf8_that_was_read_in_another_encoding_is_restored(encoding):
    words = ["Köln", "São Paulo", "Gdańsk", "O’Hare", "Киев", "京都"]
    odd = [word.encode().decode(encoding) for word in words]
    assert listed(cells(TOWNS, *odd)) == [
        (each, "garbled", word) for each, word in zip(odd, words, strict=True)
    ]


@pytest.mark.parametrize(
    ("odd", "likely"),
    [
        ("РљРёРµРІ", "Киев"),
        ("KÃƒÂ¶ln", "Köln"),
        ("K\ufffdln", "Köln"),
        ("Kï¿½ln", "Köln"),
        ("K?ln", "Köln"),
        ("K??ln", "Köln"),
        ("Bogot?", "Bogotá"),
        ("M\ufffdnster", None),
        ("??????", None),
        ("K&ouml;ln", "Köln"),
        ("K&#246;ln", "Köln"),
        ("K\\u00f6ln", "Köln"),
        ("K\\xc3\\xb6ln", "Köln"),
        ("K%C3%B6ln", "Köln"),
        ("Tyne &amp;amp; Wear", "Tyne & Wear"),
        ("Leeds_x000D_", "Leeds"),
        ("#REF!", None),
        ("4.37E+11", None),
        ("2-Sep", None),
    ],
)
def test_a_damaged_label_is_one_fault(odd, likely):
    assert listed(cells([*TOWNS, "Köln", "Bogotá"], odd)) == [(odd, "garbled", likely)]


@pytest.mark.parametrize(
    "sound",
    [
        ["l’été", "d’Élise", "«Déjà»", "Fuß“", "NÃO", "SÃO JOÃO", "Âge", "Ångström", "Größe"],
        ["Ві", "Рівне", "Сімферополь", "Её", "Москва", "Ρόδος", "Việt Nam", "東京", "Þórshöfn"],
        ["Why?", "Who? Me?", "?", "???", "R&D; sales", "AT&T", "100%20", "5% off", "a\\b"],
        ["/find?name=a%20b", "https://a.org/?x=1&amp;y=2", "<b>Q &amp; A</b>", "C:\\x86\\bin"],
        ["1-5", "6-10", "11 marks or more", "Junior 12"],
        ["1-Mar", "2-Mar", "3-Mar", "4-Mar", "TBD"],
        ["Jan-21", "February 2021", "March 2021", "April 2021"],
    ],
)
def test_sound_text_is_not_garbled(sound):
    assert not observed(cells(sound), "garbled")


def test_ranges_that_became_dates_are_restored():
    found = listed(["0-4", "9-May", "Oct-14", "15-19", "2024-01-04"] * 2)
    assert set(found) == {
        ("9-May", "garbled", "5-9"),
        ("Oct-14", "garbled", "10-14"),
        ("2024-01-04", "garbled", None),
    }


@pytest.mark.parametrize("is_file", [False, True])
def test_text_that_was_cut_at_a_length(rng, tmp_path, is_file):
    words = [
        "royal",
        "county",
        "general",
        "memorial",
        "northern",
        "riverside",
        "hospital",
        "clinic",
        "of",
        "st",
    ]
    names = [" ".join(rng.choice(words, rng.integers(2, 6))) for _ in range(400)]
    assert not observed(names, "garbled")
    (tmp_path / "t.csv").write_text("\n".join(["x,n", *(f"{name[:30]},1" for name in names)]))
    table = tmp_path / "t.csv" if is_file else [name[:30] for name in names]
    (seen,) = observed(table, "garbled")
    assert seen.suspect and "cut at 30" in seen.message
    assert {i for i, name in enumerate(names) if name[29:30].strip()} <= set(seen.rows)
    assert seen.picture.marked[-1] and seen.picture.sizes[-1] == len(seen.rows)


def test_values_of_a_bounded_width_are_not_cut(rng):
    assert not observed([f"({a:.6g}, {b:.6g})" for a, b in rng.random((500, 2))], "garbled")
    assert not observed([f"ticket-{i:x}" for i in rng.integers(0, 16**7, 900)], "garbled")


def test_long_numbers_that_a_spreadsheet_rounded(rng, tmp_path):
    ids = [str(each) for each in rng.integers(10**12, 10**13, 300)]
    ids[7], ids[90] = "4.37E+12", "5.01235E+12"
    (tmp_path / "t.csv").write_text("\n".join(["barcode,n", *(f"{i},{i[-1]}" for i in ids)]))
    (seen,) = observed(tmp_path / "t.csv", "garbled")
    assert seen.suspect and seen.rows.tolist() == [7, 90]
