import re

from knuth_widget._diagnosis import verdict
from knuth_widget._diagnosis.registry import declared
from knuth_widget._diagnosis.values.harmless import IN_ANY_COLUMN


def words_of(number):
    return set(re.findall(r"\w+", re.split(r"\n\d\. ", verdict.__doc__)[number]))


def test_the_verdict_names_the_codes_that_are_never_suspect_and_no_other():
    never = {code for code, check in declared().items() if not check.can_be_suspect}
    assert words_of(1) & declared().keys() == never


def test_the_verdict_names_every_harmless_cause():
    assert IN_ANY_COLUMN.keys() <= words_of(3)
