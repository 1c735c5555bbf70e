import pytest

from knuth_widget._diagnosis.profile.role import can_be_zero, role_of_numbers, role_of_text


@pytest.mark.parametrize(
    ("name", "ends", "step", "role"),
    [
        ("salary_per_annum", (2e4, 9e4), 1, "money"),
        ("num_rooms", (1, 20), 1, "measurement"),
        ("PULocationID", (1, 265), 1, "key"),
        ("userid", (1, 9000), 1, "key"),
        ("paid", (1, 9000), 1, "measurement"),
        ("invoice no", (536_365, 581_587), 1, "key"),
        ("zip_code", (501, 99_950), 1, "code"),
        ("start_month", (1, 12), 1, "month"),
        ("start_month", (1, 40), 1, "measurement"),
        ("wind_dir", (0, 360), 10, "angle"),
        ("power_kw", (0, 355), 0.1, "measurement"),
        ("pickup_lat", (40.5, 40.9), None, "coordinate"),
        (None, (0, 9), None, "measurement"),
    ],
)
def test_a_word_counts_only_whole_and_if_the_values_fit_it(name, ends, step, role):
    assert role_of_numbers(name, "measurement", ends, step) == role


def test_text_is_a_key_by_its_name_or_its_form():
    assert role_of_text("order_id", "text", ["a b", "c"]) == "key"
    assert role_of_text("x", "identifier", ["A-17", "B-18"]) == "key"
    assert role_of_text("x", "identifier", ["Ann", "Bo"]) == "identifier"
    assert role_of_text("postcode", "identifier", ["N17", "E18"]) == "code"


def test_a_name_may_say_whether_zero_is_possible():
    assert list(map(can_be_zero, ["height", "height_change", "x"])) == [False, True, None]
