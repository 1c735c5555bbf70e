import numpy as np
import pandas as pd
import pytest

from benchmarks import diagnosis as simulation
from benchmarks import real_tables


@pytest.mark.parametrize("case", list(simulation.defects()), ids=lambda case: case.label)
def test_planted_defects_are_named(case):
    assert case.rate(2000, 10) >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize("n", [100, 2000])
def test_sound_data_is_seldom_suspect(n):
    rates = [case.rate(n, 10) for case in simulation.false_alarms()]
    assert np.mean(rates) <= 0.02


def test_the_real_table_benchmark_scores_by_fitting_code(tmp_path, rng):
    table = {"clean": rng.normal(size=500), "far": np.r_[rng.normal(size=499), 90], "none": np.nan}
    pd.DataFrame(table).to_csv(tmp_path / "made.up.csv", index=False)
    rows = [("clean", "quiet", ""), ("far", "warn", "heaped"), ("none", "warn", "empty")]
    labels = pd.DataFrame(rows, columns=["column", "label", "what"]).assign(table="made.up")
    assert [each.is_right for each in real_tables.judge(labels, tmp_path)] == [True, False, True]
