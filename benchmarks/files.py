"""Reading a CSV beside pandas, and a workbook beside openpyxl, with every rule of the reader."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import knuth_widget as kw
from benchmarks.timing import at_most, faster, heading, race, row

CSV_ROWS = 500_000
# Run in a new process, since the memory of C and Arrow shows only in the resident size.
MEMORY_SCRIPT = """
import re, sys, pandas as pd, knuth_widget as kw
def resident(name):
    return int(re.search(name + r":\\s+(\\d+)", open("/proc/self/status").read())[1]) * 1024
read, before = kw.read_table, resident("VmRSS")
read(sys.argv[1]) if sys.argv[2] == "ours" else pd.read_csv(sys.argv[1], parse_dates=["day"])
print(resident("VmHWM") - before)
"""
SPLIT_SCRIPT = """
import contextlib, io, re, sys
from knuth_widget._cli import main
with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
    assert main(sys.argv[1:]) == 0
print(int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]) * 1024)
"""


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


def peak_bytes(path: Path, reader: str) -> int:
    return int(subprocess.check_output([sys.executable, "-c", MEMORY_SCRIPT, path, reader]))


def csv_rows(path: Path) -> None:
    ours, peer = partial(kw.read_table, path), partial(pd.read_csv, path, parse_dates=["day"])
    work = f"`read_table`, CSV, {CSV_ROWS:,} rows × 10"
    at_most(f"{work}; `read_csv` with the dates parsed", *race(ours, peer, 9), 2)
    at_most("The same, in CPU time over all threads", *race(ours, peer, 9, time.process_time), 2)
    if sys.platform == "linux":
        peaks = [peak_bytes(path, reader) for reader in ("ours", "peer")]
        ratio = peaks[0] / path.stat().st_size
        sizes = f"{peaks[0] / 1e6:.0f} MB", f"{peaks[1] / 1e6:.0f} MB"
        row("The same, peak memory", *sizes, f"{ratio:.1f} × the file", "at most 6 ×", ratio <= 6)
        split_rows(path)


def split_rows(path: Path) -> None:
    command = [sys.executable, "-c", SPLIT_SCRIPT, str(path), "--limit", "x0=20..80"]
    parts = ["--split", *(str(path.with_stem(name)) for name in ("good", "bad"))]
    peaks = [int(subprocess.check_output(command + more)) for more in (parts, [])]
    sizes, ratio = [f"{peak / 1e6:.0f} MB" for peak in peaks], peaks[0] / peaks[1]
    work = "`--split` of that CSV, peak memory; the review alone"
    row(work, sizes[0], sizes[1], f"{ratio:.2f} ×", "at most 1.2 ×", ratio <= 1.2)


def main() -> None:
    heading()
    with tempfile.TemporaryDirectory() as folder:
        table(CSV_ROWS).to_csv(path := Path(folder) / "table.csv", index=False)
        csv_rows(path)
        path = Path(folder) / "table.xlsx"
        table(100_000).to_excel(path, index=False, engine="xlsxwriter")
        times = race(partial(kw.read_table, path), partial(bare_cells, path), 3)
        faster("`read_table`, xlsx, 100,000 rows × 10; openpyxl's bare cells", *times, 4)


if __name__ == "__main__":
    main()
