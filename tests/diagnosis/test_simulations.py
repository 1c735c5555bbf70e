import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from benchmarks import diagnosis as simulation
from benchmarks import real_tables
from knuth_widget._diagnosis.diagnose import find_faults


@pytest.mark.parametrize("case", list(simulation.defects()), ids=lambda case: case.label)
def test_planted_defects_are_named(case):
    assert case.rate(2000, 10) >= 0.9


@pytest.mark.parametrize("case", list(simulation.false_alarms()), ids=lambda case: case.label)
def test_each_family_of_sound_columns_is_seldom_suspect(case):
    samples = (case.draw(np.random.default_rng([i, n]), n) for n in (300, 3000) for i in range(10))
    faults = (find_faults(kw.fit(x, max_bins=2)._analysis).seen for x in samples)
    assert sum(any(each.suspect for each in seen) for seen in faults) <= 2


def test_the_real_table_benchmark_scores_by_fitting_code(tmp_path, rng):
    table = {"clean": rng.normal(size=500), "far": np.r_[rng.normal(size=499), 90], "none": np.nan}
    pd.DataFrame(table).to_csv(tmp_path / "made.up.csv", index=False)
    rows = [("clean", "quiet", ""), ("far", "warn", "gap"), ("none", "warn", "empty")]
    labels = pd.DataFrame(rows, columns=["column", "label", "what"]).assign(table="made.up")
    assert [each.is_right for each in real_tables.judge(labels, tmp_path)] == [True, False, True]
