"""How large a file may be, since it is held in memory whole."""

# Reading takes several times a file's size in memory. Past this, Dask is the better tool.
MOST_BYTES = 2 * 10**9
# Above Excel's 16,384, Stata's usual 32,767 and one column for each human gene.
MOST_COLUMNS = 50_000
# What a number takes in memory.
VALUE_BYTES = 8


class TooLargeError(Exception):
    """Its text goes on from the file's name. It is no ValueError, so no guess swallows it."""


def check_size(size: float) -> None:
    if size > MOST_BYTES:
        raise TooLargeError(f"holds over {MOST_BYTES / 1e9:g} GB once unpacked, which is the limit")


def check_table(columns: int, rows: int = 0) -> None:
    if columns > MOST_COLUMNS:
        raise TooLargeError(f"has over {MOST_COLUMNS:,} columns, which is the limit")
    check_size(columns * rows * VALUE_BYTES)
