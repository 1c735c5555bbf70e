import itertools
import string

import pytest

from knuth_widget._diagnosis.text.typos import find_typos, slip_length
from tests.text.cases import TOWNS, cells, listed, observed


@pytest.mark.parametrize(
    ("typo", "meant"),
    [
        ("Notingham", "Nottingham"),
        ("Nottinghan", "Nottingham"),
        ("Mottingham", "Nottingham"),
        ("Shefifeld", "Sheffield"),
        ("sheffeld", "Sheffield"),
        ("Sheffie1d", "Sheffield"),
        ("Brisstol", "Bristol"),
        ("Leds", "Leeds"),
        ("Ledes", "Leeds"),
    ],
)
def test_one_slip_in_a_long_enough_word_is_a_typo(typo, meant):
    assert listed(cells(TOWNS, typo)) == [(typo, "spelling", meant)]


@pytest.mark.parametrize(
    ("usual", "rare"),
    [
        ("INLAND", "ISLAND"),
        ("Zambia", "Gambia"),
        ("Iran", "Iraq"),
        ("Category A", "Category B"),
        ("Henry VIII", "Henry VII"),
        ("Boeing 737-800", "Boeing 737-900"),
        ("Thinkpad T480", "Thinkpad T480s"),
        ("Increasing", "Decreasing"),
        ("AUS", "AUT"),
    ],
)
def test_one_near_label_proves_nothing(usual, rare):
    assert not observed(cells([usual, "Other"], rare), "spelling")


def test_many_near_labels_are_no_chance_even_in_short_words():
    typos = {"Cesh": "Cash", "Csh": "Cash", "Carf": "Card", "Bamk": "Bank"}
    found = listed(cells(["Cash", "Card", "Bank"], *typos))
    assert {value: likely for value, _, likely in found} == typos


def test_among_many_rare_names_a_near_one_is_chance(rng):
    names = ["".join(rng.choice([*string.ascii_lowercase], 8)) for _ in range(150)]
    assert not observed(cells(["Andersen", "Williams"], "Anderson", *names, each=200), "spelling")


def test_another_column_bears_out_a_near_label():
    towns = cells(["Tampa", "Miami", "Orlando"], "Nampa")
    assert listed({"town": towns, "zip": cells(["F1", "F2", "F3"], "F1")}) == [
        ("Nampa", "spelling", "Tampa")
    ]
    assert not listed({"town": towns, "zip": cells(["F1", "F2", "F3"], "I9")})


def test_another_name_for_the_same_thing_is_no_typo():
    teams = cells(["Boston Braves", "New York Mets", "Chicago Cubs"], "Boston Bees")
    assert not observed({"team": teams, "park": cells(["P1", "P2", "P3"], "P1")}, "spelling")


@pytest.mark.parametrize(
    "labels",
    [
        cells(["BB", "Bb", "bb"]),
        cells(["BB"] * 9 + ["Bb"], "bb"),
        cells(["AABB", "AaBb", "aabb", "Aabb"]),
        cells(["MW", "GW"], "mW"),
        cells(["MWh", "mWh", "kWh"]),
        cells(["Mb/s", "MB/s"]),
        cells(["CO", "Co", "Ni"]),
        cells(["x7Kp2", "X7kP2", "q9Zt1"]),
    ],
)
def test_case_tells_symbols_apart(labels):
    assert not observed(labels, "spelling")


@pytest.mark.parametrize(
    ("usual", "odd"),
    [(["NY", "CA"], ["ny"]), (["Yes", "No"], ["no"]), (["Yes", "No"], ["yes", "no"] * 20)],
)
def test_a_column_can_show_that_case_means_nothing(usual, odd):
    assert [value for value, _, _ in listed(cells(usual, *odd))] == odd


def test_a_slip_is_one_edit_as_a_list_of_all_edits_has_it():
    word, letters = "abcabdab", "abd"
    cuts = [(word[:i], word[i:]) for i in range(len(word) + 1)]
    edits = {
        each
        for (a, b), c in itertools.product(cuts, letters)
        for each in (a + b[1:], a + c + b[1:], a + c + b, a + b[1:2] + b[:1] + b[2:])
    } - {word}
    twice = {text[:i] + c + text[i + 1 :] for text in edits for i in range(8) for c in letters}
    assert {text for text in edits | twice if slip_length(text, word)} >= edits
    assert not any(slip_length(text, word) for text in twice - edits if "c" in text[2:4])


def test_sorted_neighbours_find_the_typos_among_thousands_of_labels(rng):
    words = {"".join(rng.choice([*string.ascii_lowercase], 9)): 50 for _ in range(2000)}
    slips = zip(words, rng.integers(0, 9, 200), strict=False)
    typos = {word[:at] + word[at + 1 :]: word for word, at in slips}
    assert find_typos(words | dict.fromkeys(typos, 1)) == typos
