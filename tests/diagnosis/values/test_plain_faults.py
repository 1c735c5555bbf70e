"""Faults that anyone would see in a sorted column. Each is found at least 9 times in 10."""

import numpy as np
import pytest

import knuth_widget as kw
from tests.diagnosis.seen import suspects
from tests.reference import message


def ages(rng, n):
    return np.minimum(17 + rng.gamma(3, 7, n).round(), 90)


# The sound values, and the faulty ones that follow them.
PLAIN = {
    "-999 among salaries": lambda r: (14_697 + r.gamma(2, 2e4, 297).round(), [-999] * 3),
    "-999 among salaries to the cent": lambda r: (r.lognormal(10.8, 0.45, 297), [-999] * 3),
    "-99 among hours": lambda r: (r.exponential(200, 500).round(), [-99] * 40),
    "-1 among counts": lambda r: (r.geometric(0.1, 2000) - 1, [-1] * 40),
    "-200 among large readings": lambda r: (r.gamma(2, 400, 2000).round(), [-200] * 80),
    "a weight of 7.6": lambda r: (r.normal(76, 12, 99).round(1), [7.6]),
    "scores ten times too large": lambda r: (
        r.normal(65, 14, 77).round(),
        10 * r.normal(65, 14, 3).round(),
    ),
    "a third in other units": lambda r: (
        r.normal(70, 9, 400).round(),
        r.normal(7, 1, 200).round(1),
    ),
    "prices of 0": lambda r: (r.lognormal(3, 0.6, 1000).round(2), [0] * 12),
    "trips of 0": lambda r: (r.lognormal(0.6, 0.8, 5000).round(2), [0] * 45),
    "a price of 1": lambda r: (r.lognormal(12, 0.7, 2000).round(-3), [1]),
    "a refund among fares": lambda r: (r.lognormal(2, 1.2, 3000).round(2), [-6.5, -12]),
    "ages cut off at 90": lambda r: ((x := ages(r, 8000))[x < 90], x[x == 90]),
    "readings cut off at 500": lambda r: (
        (x := r.gamma(2, 52, 2 * 10**4).round())[x < 500],
        [500] * 14,
    ),
}


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_fault_is_found_with_its_rows(name):
    hits = 0
    for seed in range(10):
        sound, faulty = PLAIN[name](np.random.default_rng(seed))
        fit = kw.fit(np.r_[sound, faulty], max_bins=20)
        named = {row for code in suspects(fit) for row in fit.diagnosis.rows(code)}
        hits += named == set(range(len(sound), len(sound) + len(faulty)))
    assert hits >= 9


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("-999 among salaries", "-999 looks like a code for missing data."),
        ("a weight of 7.6", "It would fit in if multiplied by 10."),
        ("scores ten times too large", "They would fit in if divided by 10."),
    ],
)
def test_the_message_gives_the_likely_cause(rng, name, words):
    assert words in message(kw.fit(np.concatenate(PLAIN[name](rng))), "outliers")
