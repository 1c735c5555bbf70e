"""A billion values through Dask on two worker processes, and the memory that it takes."""

import argparse
import threading
import time
from contextlib import suppress

import dask.array as da
import psutil
from distributed import Client, LocalCluster

import knuth_widget as kw
from benchmarks.timing import duration

CHUNK = 4_000_000
LIMIT = 2e9


class PeakMemory(threading.Thread):
    """The most resident memory seen in this process and all that it started, together."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.bytes = 0

    def run(self) -> None:
        process = psutil.Process()
        while True:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                self.bytes = max(self.bytes, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=1e9)
    n = int(parser.parse_args().size)
    peak = PeakMemory()
    peak.start()
    cluster = LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address=None
    )
    with cluster, Client(cluster):
        x = da.random.default_rng(0).normal(size=n, chunks=CHUNK)
        print("| Data | Best M | Time | Peak memory | Under 2 GB |\n|---|---|---|---|---|")
        for name, values in (("Gaussian", x), ("Gaussian rounded to 0.001", x.round(3))):
            peak.bytes, start = 0, time.perf_counter()
            fit = kw.fit(values)
            assert fit.diagnosis.findings and fit.histogram().counts.sum() == n
            taken = duration(time.perf_counter() - start)
            print(
                f"| {n:,} values, {name} | {fit.best:,} | {taken} | {peak.bytes / 1e9:.2f} GB "
                f"| {'yes' if peak.bytes < LIMIT else 'NO'} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
