"""Small tables for the checks of text. Odd cells always come last."""

import knuth_widget as kw
from knuth_widget._review.open_table import open_table
from knuth_widget._review.running import review_table

TOWNS = ["Leeds", "Bristol", "Nottingham", "Sheffield"]


def cells(usual, *odd, each=60):
    return [*usual * each, *odd]


def listed(table):
    """Each faulty cell as (value, code, likely). A list stands for a table of that one column."""
    faults = kw.review({"x": table} if isinstance(table, list) else table).faults()
    return [tuple(each) for each in faults[["value", "code", "likely"]].to_numpy().tolist()]


def observed(table, code):
    result = review_table(open_table({"x": table} if isinstance(table, list) else table))
    assert not any(each.is_crash for each in result.omitted)
    return [each for each in result.observations if each.code == code]
