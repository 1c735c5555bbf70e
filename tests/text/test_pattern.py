import pandas as pd
import pytest

from tests.text.cases import cells, listed, observed

DAYS = [f"{day:%m/%d/%Y}" for day in pd.date_range("2021-01-01", periods=200)]
PHONES = [f"555-{200 + i}-{7000 + 13 * i}" for i in range(200)]
EMAILS = [f"{'ann.' * (i % 2)}lee{i}@shop{'.co' * (i % 3)}.uk" for i in range(200)]
CODES = [f"AB-{1000 + 7 * i}" for i in range(200)]


@pytest.mark.parametrize(
    ("usual", "odd"),
    [
        (DAYS, "2021-03-04T10:15:00Z"),
        (cells(["Y", "N"]), "2017"),
        (cells(["Leeds", "Stoke-on-Trent"]), "12/03/2020"),
        ([("KRT", "H2A", "C1orf")[i % 3] + str(i) for i in range(200)], "2024-03-01 00:00:00"),
        (PHONES, "(555) 201 7013"),
        (PHONES, "555-201-701"),
        (EMAILS, "lee.shop.uk"),
        (CODES, "see notes"),
        (CODES, "1007"),
        (CODES, "AB-10O7"),
        (CODES, "AB-107"),
    ],
)
def test_a_cell_that_lacks_the_others_form(usual, odd):
    name = "phone" if usual is PHONES else "x"
    assert (odd, "pattern", None) in listed({name: [*usual, odd]})
    (seen,) = observed({name: [*usual, odd]}, "pattern")
    assert (seen.picture.sizes, seen.picture.marked) == ([len(usual), 1], [False, True])


@pytest.mark.parametrize(
    "sound",
    [
        [*CODES, "CAB-1000", "AB-1000X"],
        [*CODES * 2, *["POSTAGE"] * 12],
        [*CODES, "unknown"],
        [f"item {i}" for i in range(1, 1003)],
        cells(["1-5", "6-10", "11-20"], "more", "21+"),
        cells(["Alien", "Heat", "Rocky 2"], "1941"),
        [f"{i - 3} kg" for i in range(200)],
    ],
)
def test_forms_that_differ_for_a_reason(sound):
    assert not observed(sound, "pattern")


def test_a_date_in_the_usual_form_that_does_not_exist_is_unreadable():
    assert listed([*DAYS, "02/30/2021"]) == [("02/30/2021", "unreadable", None)]


def test_a_usual_word_for_a_gap_is_not_listed_with_the_slips(rng):
    ages = [*rng.integers(20, 60, 200).astype(str).tolist(), *["unknown"] * 30, "4o"]
    assert listed(ages) == [("4o", "unreadable", None)]
    assert len(observed(ages, "placeholder")[0].rows) == 30
