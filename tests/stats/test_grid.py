import numpy as np
import pytest

import knuth_widget as kw

GRIDS = {
    "integers": (lambda k: k, 1),
    "hundreds": (lambda k: k * 500, 500),
    "tenths with float noise": (lambda k: k * 0.1, 0.1),
    "noise from a subtraction": (
        lambda k: (k * 0.1 + 1e4 * (1 + np.arange(len(k)) % 7)) - 1e4 * (1 + np.arange(len(k)) % 7),
        0.1,
    ),
    "float32": (lambda k: (k * 0.01).astype(np.float32), 0.01),
    "float32 far from zero": (lambda k: (20_000 + k * 0.01).astype(np.float32), 0.01),
    "an offset": (lambda k: k * 0.25 + np.pi, 0.25),
    "a large offset": (lambda k: k * 0.001 + 1.7e9, 0.001),
    "inches as centimetres": (lambda k: k * 2.54, 2.54),
    "pounds as float32 kilograms": (lambda k: (k * 0.45359237).astype(np.float32), 0.45359237),
    "Fahrenheit as Celsius": (lambda k: (k - 32) / 1.8, 1 / 1.8),
    "seconds as minutes": (lambda k: k / 60, 1 / 60),
    "seconds as printed minutes": (lambda k: np.round(k / 60, 7), 1 / 60),
    "seconds as minutes to three decimals": (lambda k: np.round(k / 60, 3), 1 / 60),
    "degrees as radians": (lambda k: np.radians(k), np.pi / 180),
    "tiny": (lambda k: k * 1e-200, 1e-200),
    "huge": (lambda k: k * 1e200, 1e200),
    "with a far sentinel": (lambda k: np.r_[k * 0.1, 1e15], 0.1),
    "with a sentinel off the grid": (lambda k: np.r_[k * 2.54, [-999] * 9], 2.54),
    "with a filled-in mean": (lambda k: np.r_[k, [100.36219] * 9], 1),
}


@pytest.mark.parametrize("name", GRIDS)
@pytest.mark.parametrize("n", [60, 5000])
@pytest.mark.parametrize("seed", range(3))
def test_the_step_is_found(name, n, seed):
    store, step = GRIDS[name]
    k = np.round(np.random.default_rng(seed).normal(100, 20, n))
    assert kw.fit(store(k)).diagnosis.resolution == pytest.approx(step, rel=1e-4)


@pytest.mark.parametrize("step", [1, 0.01, 2.54, 1 / 60])
def test_skipped_grid_points_do_not_hide_the_step(rng, step):
    k = np.cumsum(rng.integers(6, 400, 40))
    assert kw.fit(k * step).diagnosis.resolution == pytest.approx(step)


@pytest.mark.slow
@pytest.mark.parametrize("n", [3, 5, 30, 3000])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_unrounded_values_have_no_step(n, dtype):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        for x in (rng.normal(size=n), rng.uniform(1000, 1001, n), rng.lognormal(0, 3, n)):
            assert kw.fit(x.astype(dtype), max_bins=5).diagnosis.resolution is None


def test_eruptions_are_whole_seconds(faithful):
    assert kw.fit(faithful, "eruptions").diagnosis.resolution == 1 / 60


@pytest.mark.slow
@pytest.mark.parametrize(
    ("draw", "step"),
    [
        (lambda rng: rng.lognormal(11, 1, 300).round(), 1),
        (lambda rng: rng.integers(0, 10_800, 60), 1),
        (lambda rng: rng.integers(0, 10**6, 12), 1),
        (lambda rng: rng.normal(0, 5e4, 500).round(2), 0.01),
        (lambda rng: rng.lognormal(9, 2, 100).round(2), 0.01),
    ],
)
def test_sparse_values_are_not_given_a_coarser_step_by_chance(draw, step):
    fits = (kw.fit(draw(np.random.default_rng(seed)), max_bins=5) for seed in range(100))
    assert {fit.diagnosis.resolution for fit in fits} == {step}


@pytest.mark.parametrize(
    "strays", [[170.3], [170.25], [170.5, 170.5], [150.123456, 161.7, np.pi * 60]]
)
def test_a_few_values_off_the_grid_do_not_hide_it(rng, strays):
    fit = kw.fit(np.r_[strays, rng.normal(170, 10, 3000).round()])
    assert (fit.diagnosis.resolution, [f.code for f in fit.diagnosis.findings]) == (1, ["rounded"])


@pytest.mark.parametrize(("months", "days"), [(1, 30.44), (3, 91.31), (12, 365.25)])
def test_calendar_dates_have_an_even_step(months, days):
    dates = np.repeat(np.arange(540, 540 + 60 * months, months).astype("M8[M]"), 50)
    diagnosis = kw.fit(dates).diagnosis
    assert diagnosis.resolution / np.timedelta64(1, "D") == pytest.approx(days, rel=0.002)
    assert [f.code for f in diagnosis.findings] == ["rounded"]
    assert len(set(np.histogram(dates.astype("M8[us]"), kw.knuth_bins(dates))[0])) == 1
