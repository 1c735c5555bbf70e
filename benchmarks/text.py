"""The review of a column of product codes, beside that of a column a tenth as long."""

import time
import warnings
from string import ascii_uppercase

import numpy as np
import pandas as pd

import knuth_widget as kw
from benchmarks.timing import at_most, heading, race


def products(count: int) -> pd.DataFrame:
    """The hardest case for `spelling`: codes that start and end alike, and a few that are rare."""
    rng = np.random.default_rng(0)
    codes = [f"PROD{''.join(each)}X" for each in rng.choice([*ascii_uppercase], (count, 6))]
    rows = np.repeat(codes, np.where(rng.random(count) < 0.4, 1, 25))
    return pd.DataFrame({"product": rng.permutation(rows)})


def main() -> None:
    warnings.simplefilter("ignore")
    heading()
    many, few = products(20_000), products(2000)
    kw.review(products(100)).close()
    ours, peer = (lambda table=each: kw.review(table).close() for each in (many, few))
    times = race(ours, peer, 3, time.process_time)
    at_most("`review`, 20,000 product codes; 2,000", *times, 13)


if __name__ == "__main__":
    main()
