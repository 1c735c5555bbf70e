"""How numbers, counts and users' text read in messages."""

from collections.abc import Sequence
from itertools import groupby

# Enough of a value or a list to recognise it, and short enough for a one-line message.
LONGEST_QUOTE = 60
LONGEST_LIST = 12


def number(value: float, digits: int = 6) -> str:
    """`digits` significant digits, without an exponent for everyday sizes."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    if 10 ** min(digits, 6) <= abs(rounded) < 1e12 and rounded.is_integer():
        return f"{rounded:.0f}"
    return f"{rounded:.{digits}g}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """Two significant digits, and never a misleading 100%."""
    if 0.995 <= share < 1:
        return "over 99%"
    if 0 < share < 1e-4:
        return "under 0.01%"
    return f"{number(100 * share, 2)}%"


def quote(value: object) -> str:
    """A short, printable `repr` of something the user gave."""
    text = printable(repr(str(value) if isinstance(value, str) else value))
    return text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 1] + "…"


def listing(items: Sequence[str], most: int = LONGEST_LIST) -> str:
    """`a, b and c`, cut short when there are many."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def runs(numbers: Sequence[int]) -> str:
    """Ascending whole numbers, as in `1, 8 to 12 and 15`."""
    parts = []
    for _, group in groupby(enumerate(numbers), key=lambda each: each[1] - each[0]):
        run = [f"{each:,}" for _, each in group]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return listing(parts)


def printable(text: str) -> str:
    """Spell out control characters, so that text cannot act on a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def span_of_time(seconds: float) -> str:
    """In the largest unit of which there are at least two, as in `36 hours`."""
    units = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}
    name = next((name for name, size in units.items() if abs(seconds) >= 2 * size), None)
    name = next((each for each, size in units.items() if seconds == size), name or "second")
    amount = number(seconds / units[name], 3)
    return f"{amount} {name}{'' if amount == '1' else 's'}"
