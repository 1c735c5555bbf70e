import itertools

import pandas as pd

import knuth_widget as kw
from tests.text.cases import listed, observed

NAMES = [
    "".join(each).title() for each in itertools.product(["bar", "kel", "mon", "tur"], repeat=4)
]
PLACES = [*NAMES * 2, "La Salle", "La Salle", "LaSalle"]


def test_two_names_that_are_about_as_common_get_a_note():
    (seen,) = observed(PLACES, "spelling")
    assert not seen.suspect and "LaSalle" in seen.message


def test_only_the_variants_that_are_slips_are_suspect():
    places = [*PLACES, *["Fort Dodge"] * 30, *["FortDodge"] * 12, "fort dodge"]
    assert listed(places) == [("fort dodge", "spelling", "Fort Dodge")]
    review = kw.review(pd.DataFrame({"x": places}))
    assert review.split()[1].x.tolist() == ["fort dodge"]
    assert review.rows("x", "spelling").tolist() == [len(places) - 1]
