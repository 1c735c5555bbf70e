"""The speed of variable widths and of the explorer with all its views, beside the peers."""

from functools import partial

import numpy as np
from astropy.stats import bayesian_blocks

import knuth_widget as kw
from benchmarks.accuracy import khisto_edges
from benchmarks.timing import faster, heading, race
from knuth_widget._arrays import Floats


def variable(x: Floats) -> object:
    return kw.fit(x, widths="variable").histogram()


def explorer(x: Floats) -> None:
    kw.KnuthWidget(x).close()


def main() -> None:
    heading()
    rng = np.random.default_rng(0)
    explorer(rng.normal(size=200))
    for shape in ("Gaussian", "log-normal"):
        for work, ours, n, name, peer, rounds, target in (
            ("Variable widths", variable, 10**4, "`bayesian_blocks`", bayesian_blocks, 5, 30),
            ("Variable widths", variable, 10**6, "khisto", khisto_edges, 3, 3),
            ("`KnuthWidget`", explorer, 10**3, "`bayesian_blocks`", bayesian_blocks, 15, 1),
            ("`KnuthWidget`", explorer, 10**6, "khisto", khisto_edges, 3, 1),
        ):
            x = rng.normal(size=n) if shape == "Gaussian" else rng.lognormal(size=n)
            times = race(partial(ours, x), partial(peer, x), rounds)
            faster(f"{work}, {shape}, N = {n:,}; {name}", *times, target)


if __name__ == "__main__":
    main()
