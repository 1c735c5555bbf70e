"""Groups of angles, and of times of day."""

import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import knuth_widget as kw
from tests.groups.naive import assert_same


@pytest.fixture
def winds(rng):
    """Either side of north."""
    return {"a": rng.normal(-8, 25, 801), "b": rng.normal(8, 25, 601)}


@pytest.mark.parametrize("step", [None, 10])
def test_the_bins_cover_one_turn_and_count_the_wrapped_values(winds, step):
    groups = {key: np.round(x / step) * step if step else x for key, x in winds.items()}
    groups["a"][:2] = 0, 360
    c = kw.compare(groups, period=360)
    for key, h in c.histograms.items():
        assert h.edges[-1] - h.edges[0] == pytest.approx(360)
        assert h.counts.tolist() == np.histogram(groups[key] % 360, h.edges)[0].tolist()
    if step:
        assert (h.edges % 10 == 5).all() and len(set(np.diff(h.edges))) == 1
    code = c._scene["raw"]["code"]
    assert_same(c, eval(f"{code})", {"kw": kw, "data": groups}))


@pytest.mark.parametrize("start", [0, 3, 200])
def test_the_verdict_is_that_of_the_values_on_a_line_wherever_the_turn_starts(winds, start):
    line = kw.compare(winds, max_bins=2)
    circle = kw.compare(winds, period=360, range=(start, None), max_bins=2)
    assert circle.log_bayes_factor == pytest.approx(line.log_bayes_factor, rel=0.02)
    assert circle.distance == pytest.approx(2 * stats.norm.cdf(8 / 25) - 1, abs=0.04)
    medians = circle._subject.joint.difference.medians
    np.testing.assert_allclose(medians % 360, [np.median(x) % 360 for x in winds.values()])


@pytest.mark.slow
def test_dates_become_times_of_day_in_memory_and_in_chunks(rng):
    hours = np.r_[rng.normal(23.5, 2, 501), rng.normal(8, 2, 501)] + 24 * rng.integers(0, 9, 1002)
    times = pd.Timestamp("2024-05-01") + pd.to_timedelta(np.round(hours), unit="h")
    table = pd.DataFrame({"time": times, "shift": np.repeat(["night", "day"], 501)})
    c = kw.compare(table, "time", by="shift", period="1 day")
    assert 24 % c.bins == 0 and "08:00 for day" in repr(c)
    assert_same(c, kw.compare(dd.from_pandas(table, 3), "time", by="shift", period="1 day"))


def test_groups_are_drawn_as_roses(winds):
    c, ax = kw.compare(winds, period=360, bins=12), plt.figure().add_subplot(polar=True)
    c.plot(ax, counts=True)
    areas = np.array([each.get_height() ** 2 for each in ax.patches])
    np.testing.assert_allclose(areas, np.concatenate([h.counts for h in c.histograms.values()]))
    assert [each.get_text() for each in ax.get_legend().get_texts()] == ["a", "b"]
    with pytest.raises(ValueError, match="A rose has no rows"):
        c.plot(ax, rows=True)
    plt.close("all")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"period": 0}, "period"), ({"period": 360, "scale": "log"}, "cannot be used with a period")],
)
def test_what_cannot_go_round_is_refused(winds, options, message):
    with pytest.raises(ValueError, match=message):
        kw.compare(winds, **options)
