"""Reading a workbook with every rule of the reader, beside openpyxl's bare cells."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import knuth_widget as kw
from benchmarks.timing import faster, heading, race


def table(rows: int) -> pd.DataFrame:
    """Ten columns: measurements, counts, a label and a date."""
    rng = np.random.default_rng(0)
    columns = {f"x{i}": rng.normal(50, 10, rows).round(3) for i in range(6)}
    return pd.DataFrame(columns).assign(
        count=rng.poisson(20, rows),
        number=np.arange(rows),
        site=rng.choice(["north", "south", "east"], rows),
        day=pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 1500, rows), "D"),
    )


def bare_cells(path: Path) -> object:
    """The least that a reader built on openpyxl has to do."""
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    return list(book.worksheets[0].iter_rows(values_only=True))


def main() -> None:
    heading()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.xlsx"
        table(100_000).to_excel(path, index=False, engine="xlsxwriter")
        times = race(partial(kw.read_table, path), partial(bare_cells, path), 3)
        faster("`read_table`, xlsx, 100,000 rows × 10; openpyxl's bare cells", *times, 4)


if __name__ == "__main__":
    main()
