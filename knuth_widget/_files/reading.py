"""The result of reading a file."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Reading:
    """A table, with what its reader should know about how it was read."""

    frame: pd.DataFrame
    #: One sentence for each choice made along the way. Empty for a clean file.
    notes: tuple[str, ...]
    #: Column position -> why the column was left as text.
    unreadable: dict[int, str]
    #: If no column holds numbers or times: the likely cause, and the option that mends it.
    why_no_column: str | None = None
