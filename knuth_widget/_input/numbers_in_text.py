"""Text columns that are nearly all numbers, and the values that spoil them."""

from typing import Any

from knuth_widget._wording import listing, percent, plural, quote

# A column of codes or names may hold some numbers, but hardly this share.
NEARLY_ALL = 0.8
# From this share, the other values are at least worth showing.
MOSTLY = 0.6
# Ordinary text shows itself in its first rows.
GLANCE_ROWS = 1000
MOST_QUOTED = 5


def describe_text(column: Any) -> tuple[str, bool] | None:
    """Why a column that holds text is not binned, and whether it was meant to be numbers.

    None if it holds no text.
    """
    import pandas as pd

    to_list = getattr(column, "to_pylist", None) or getattr(column, "to_list", None)
    cells = pd.Series(list(column) if to_list is None else to_list(), dtype=object).dropna()
    if not any(isinstance(each, str | bytes) for each in cells):
        return None
    for part in (cells.iloc[:GLANCE_ROWS], cells):
        text = part.map(str).str.strip()
        text = text[text != ""]
        is_spoiler = pd.to_numeric(text, errors="coerce").isna()
        if not len(text) or is_spoiler.mean() > 1 - MOSTLY:
            return "It is text.", False
    if not is_spoiler.any():
        return "It is numbers stored as text. Convert it with pandas.to_numeric.", True
    spoilers = text[is_spoiler].value_counts()
    quoted = [
        quote(value) + (f" ({count:,} times)" if count > 1 else "")
        for value, count in spoilers.iloc[:MOST_QUOTED].items()
    ]
    if len(spoilers) > MOST_QUOTED:
        quoted.append(plural(len(spoilers) - MOST_QUOTED, "other"))
    is_meant = bool(is_spoiler.sum() == 1 or is_spoiler.mean() <= 1 - NEARLY_ALL)
    share = percent(1 - is_spoiler.mean())
    return f"It is {share} numbers, spoilt by {listing(quoted)}. Correct or blank those.", is_meant
