"""In-memory speed and memory, each beside its peer."""

import argparse
import statistics
import subprocess
import sys
import time
import tracemalloc
import warnings
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd
from astropy.stats import knuth_bin_width
from scipy.special import gammaln

import knuth_widget as kw
from benchmarks.timing import Work, at_most, faster, heading, race, row, seconds
from knuth_widget._arrays import Array, Floats
from knuth_widget.datasets import gaussian

# For each size: the number of seeded samples, and how many times faster than astropy to be.
SIZES = {10**3: (100, 10), 10**4: (50, 10), 10**5: (10, 25), 10**6: (3, 25), 10**7: (1, 40)}
EDGES_TARGETS = {10**3: 5, 10**4: 8, 10**5: 15, 10**6: 20}


def against_astropy(largest: int) -> list[str]:
    """Gives a line for each size on how often astropy's M is less probable than ours."""
    misses, times = [], {}
    for n, (samples, target) in SIZES.items():
        if n > largest:
            break
        ours, theirs, missed = [], [], 0
        for seed in range(samples):
            x = gaussian(n, seed)
            ours.append(statistics.median(seconds(partial(kw.fit, x)) for _ in range(3)))
            start = time.perf_counter()
            m = len(knuth_bin_width(x, return_bins=True)[1]) - 1
            theirs.append(time.perf_counter() - start)
            curve = kw.fit(x, max_bins=max(m, kw.fit(x).max_bins)).log_posterior
            missed += bool(curve[m - 1] < curve.max())
        times[n] = statistics.median(ours)
        faster(f"`fit(x).best`, N = {n:,}; astropy", times[n], statistics.median(theirs), target)
        misses.append(f"{missed} of {samples} at N = {n:,}")
    for n in list(times)[-2:]:
        at_most(f"`fit`, N = {n:,}; the same at a tenth of the size", times[n], times[n // 10], 12)
    return misses


def edges() -> None:
    """`knuth_bins`, with the checks for its warning."""
    for n, target in EDGES_TARGETS.items():
        samples = (gaussian(n, seed) for seed in range(SIZES[n][0]))
        times = [race(partial(kw.knuth_bins, x), partial(knuth_bin_width, x), 3) for x in samples]
        ours, peer = np.median(times, axis=0).tolist()
        faster(f"`knuth_bins`, N = {n:,}; astropy", ours, peer, target)
    prices = np.random.default_rng(0).lognormal(9.5, 0.5, 10**5).round()
    prices[::2] = prices[::2].round(-3)
    pair = race(partial(kw.knuth_bins, prices), partial(np.histogram, prices, "auto"), 21)
    at_most('`knuth_bins`, 100,000 heaped prices; `np.histogram(x, "auto")`', *pair, 6)


def long_tails() -> None:
    """The search goes further for some samples than others, so each size has several."""
    for n in (10**4, 10**5, 10**6):
        samples = (np.random.default_rng(seed).lognormal(size=n) for seed in range(9))
        times = [race(partial(kw.fit, x), partial(np.histogram, x, "auto"), 5) for x in samples]
        ours, peer = np.median(times, axis=0).tolist()
        at_most(f'`fit(x).best`, log-normal, N = {n:,}; `np.histogram(x, "auto")`', ours, peer, 2.5)


def histogram_loop(x: Floats, most: int) -> int:
    def log_posterior(m: int) -> float:
        terms = gammaln(np.histogram(x, m)[0] + 0.5).sum() - m * gammaln(0.5)
        return float(len(x) * np.log(m) + gammaln(m / 2) - gammaln(len(x) + m / 2) + terms)

    return max(range(1, most + 1), key=log_posterior)


def diagnosed(x: Floats) -> object:
    return kw.fit(x).diagnosis


def sort_and_histogram(x: Floats) -> object:
    return np.sort(x), np.histogram(x, "auto")


def other_work() -> None:
    x = gaussian(10**6)
    rounded = x.round(2)
    for name, values in (("clean", x), ("rounded", rounded)):
        times = race(partial(diagnosed, values), partial(sort_and_histogram, values), 9)
        at_most(f"`fit` and diagnosis, {name}, N = 1,000,000; sort and histogram", *times, 3)
    paper = gaussian(25_000)
    times = race(lambda: kw.fit(paper, max_bins=500), lambda: histogram_loop(paper, 500), 9)
    faster("N = 25,000 and M to 500; `np.histogram` loop", *times, 15)
    kw.KnuthWidget(paper).close()
    times = race(lambda: kw.KnuthWidget(rounded).close(), lambda: knuth_bin_width(x), 3)
    faster("`KnuthWidget`, rounded, N = 1,000,000; astropy, unrounded", *times, 3)
    table = pd.DataFrame({seed: gaussian(10**5, seed) for seed in range(100)})
    kw.review(table.iloc[:9]).close()
    times = race(
        lambda: kw.review(table).close(), lambda: [knuth_bin_width(table[c]) for c in table], 1
    )
    faster("`review`, 100 columns × 100,000; astropy on each", *times, 8)


def long_search() -> None:
    """On a grid the widget also searches a dithered copy, which `fit` does only when asked."""
    for name, x in (("clean", gaussian(1000)), ("rounded", gaussian(1000).round(2))):
        build, fit = (partial(each, x, max_bins=10_000) for each in (kw.KnuthWidget, kw.fit))
        work = f"`KnuthWidget`, {name}, N = 1,000 and M to 10,000"
        at_most(f"{work}; `fit`", *race(build, fit, 3), 1.5)
        peak = peak_bytes(build) / 1e6
        row(f"{work}, peak memory", f"{peak:.2g} MB", "", "", "under 100 MB", peak < 100)


def peaks_line() -> None:
    for n in (1000, 10**6):
        build = partial(kw.KnuthWidget, gaussian(n))
        without = patch("knuth_widget._scenes.explorer.layouts.pack_peaks", lambda *_: None)(build)
        at_most(f"`KnuthWidget`, N = {n:,}; the same without peaks", *race(build, without, 15), 1.2)


def peak_bytes(work: Work) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def imports() -> None:
    def run(code: str) -> None:
        subprocess.run([sys.executable, "-c", code], check=True)

    peer = partial(run, "import numpy, scipy.special")
    for code in ("import knuth_widget", "from knuth_widget import fit"):
        at_most(f"`{code}`; NumPy and `scipy.special`", *race(partial(run, code), peer, 9), 1.3)


def memory(n: int) -> None:
    cases: list[tuple[str, Array, float]] = [
        ("clean", gaussian(n), 2.5),
        ("rounded", gaussian(n).round(2), 2.5),
        ("float32", gaussian(n).astype(np.float32), 4),
    ]
    for name, x, most in cases:
        peak = peak_bytes(partial(diagnosed, x))
        work, ratio = (
            f"Peak memory of `fit` and diagnosis, {name}, N = {n:,}; the input",
            peak / x.nbytes,
        )
        ours, peer = (f"{each / 1e6:.3g} MB" for each in (peak, x.nbytes))
        row(work, ours, peer, f"{ratio:.2g} × its size", f"at most {most} ×", ratio <= most)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--largest", type=float, default=1e7, help="the largest N to race astropy on"
    )
    largest = int(parser.parse_args().largest)
    warnings.simplefilter("ignore", kw.BinningWarning)
    heading()
    diagnosed(gaussian().round(1))
    misses = against_astropy(largest)
    edges()
    long_tails()
    other_work()
    long_search()
    peaks_line()
    imports()
    memory(10**6)
    memory(10**7)
    print(f"\nAstropy missed the optimum on {', '.join(misses)}.")


if __name__ == "__main__":
    main()
