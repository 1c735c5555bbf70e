"""Times our work and a peer's in turn, and prints their ratio against a target."""

import os
import platform
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

Work = Callable[[], object]
Clock = Callable[[], float]


def seconds(work: Work, clock: Clock = time.perf_counter) -> float:
    start = clock()
    work()
    return clock() - start


def race(
    ours: Work, peer: Work, rounds: int, clock: Clock = time.perf_counter
) -> tuple[float, float]:
    """Median times. Taking turns lets a busy machine slow both alike."""
    pairs = [(seconds(ours, clock), seconds(peer, clock)) for _ in range(rounds)]
    return statistics.median(p[0] for p in pairs), statistics.median(p[1] for p in pairs)


def duration(value: float) -> str:
    return f"{value:.3g} s" if value >= 1 else f"{value * 1000:.3g} ms"


def heading() -> None:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    print(
        f"{os.cpu_count()} cores of {names[0] if names else platform.machine()}, "
        f"Python {platform.python_version()}, NumPy {np.__version__}\n"
    )
    print("| Work | Ours | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|")


def row(work: str, ours: str, peer: str, ratio: str, target: str, met: bool) -> None:
    print(
        f"| {work} | {ours} | {peer} | {ratio} | {target} | {'yes' if met else 'NO'} |", flush=True
    )


def faster(work: str, ours: float, peer: float, target: float) -> None:
    ratio = peer / ours
    row(
        work,
        duration(ours),
        duration(peer),
        f"{ratio:.3g} × faster",
        f"{target:g} ×",
        ratio >= target,
    )


def at_most(work: str, ours: float, peer: float, target: float) -> None:
    ratio = ours / peer
    times = duration(ours), duration(peer)
    row(work, *times, f"{ratio:.2g} × its time", f"at most {target:g} ×", ratio <= target)
