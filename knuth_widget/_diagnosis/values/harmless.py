"""Every reason why a warning on one column's values leaves its owner nothing to mend.

A check says what it saw and gives that a cause. A warning is suspect unless its cause is here, or
the table around it gives a reason (see `verdict.py`). Empty cells, a constant and dates stored as
numbers are never suspect, and `checks.py` has the codes that are only advice on bins.
"""

from dataclasses import replace

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.role import DATE_PARTS, Role

IN_ANY_COLUMN = {
    "none": 'It probably means "none".',
    "full": 'It probably means "all".',
    "popular": "It may just be a popular value.",
    "batch": "Rows that were entered together share their time.",
    "tail": "A tail as long as theirs often ends so.",
    "group": "They recur as the other values do, so they are probably real.",
    "closed": "Nights, weekends and holidays leave such gaps.",
    "uneven": "Groups of rows that differ often leave such a step.",
}

_SHAPE = ("gap", "threshold", "far", "leap", "slipped")
# The roles, the causes that are no fault in them, and why. A code is a fault in every role.
BY_ROLE: tuple[tuple[tuple[Role, ...], tuple[str, ...], str], ...] = (
    (
        ("key", "code"),
        (*_SHAPE, "filled", "lone", "ceiling", "floor"),
        "By its name the column holds identifiers, which may have any shape.",
    ),
    (("identifier",), _SHAPE, "The values look like identifiers, which may have any shape."),
    (("coordinate",), _SHAPE, "By its name the column holds coordinates, which follow the map."),
    (
        tuple(each for each in DATE_PARTS if each != "year"),
        (*_SHAPE, "lone", "zero"),
        "By its name the column is part of a date, which may have any shape.",
    ),
    (("money",), ("lone",), "Some sums of money are always more popular than others."),
)


def with_excuse(seen: Observation, role: Role) -> Observation:
    if not seen.suspect or seen.cause is None:
        return seen
    by_role = (why for roles, causes, why in BY_ROLE if role in roles and seen.cause in causes)
    return replace(seen, excuse=IN_ANY_COLUMN.get(seen.cause) or next(by_role, ""))
