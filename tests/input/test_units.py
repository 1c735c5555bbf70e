import astropy.table
import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import unyt
import xarray as xr

import knuth_widget as kw
from knuth_widget._input.column import open_source
from tests.reference import assert_same_fit

Q = pint.UnitRegistry().Quantity
X = np.random.default_rng(0).integers(5, 14, 300) / 10
MAKERS = {
    "astropy": u.Quantity,
    "unyt": lambda x, unit: unyt.unyt_array(x, unit) if np.ndim(x) else unyt.unyt_quantity(x, unit),
    "pint": Q,
}
each_library = pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)


@each_library
def test_the_unit_is_on_the_axis_and_the_edges(make):
    for data in (make(X, "m"), {"v": make(X, "m")}, [make(each, "m") for each in X]):
        column = open_source(data).read()
        assert column.ruler.axis(column.lo, column.hi).note == "m"
        edges = kw.knuth_bins(data)
        assert (edges == make(kw.knuth_bins(X), "m")).all()
        if make is not Q:  # NumPy's histogram takes nothing of pint's.
            assert np.histogram(make(X, "m"), edges)[0].sum() == len(X)


@each_library
@pytest.mark.parametrize("option", MAKERS.values(), ids=MAKERS)
def test_options_are_converted_without_losing_the_ends(make, option):
    ends = (option(700, "mm"), option(1100, "mm"))
    fit = kw.fit(make(X, "m"), range=ends, resolution=option(20, "cm"))
    assert_same_fit(fit, kw.fit(X, range=(0.7, 1.1), resolution=0.2))
    column = open_source(make(X, "m")).read(exclude=option(700, "mm"))
    assert column.dropped.excluded == np.count_nonzero(X == 0.7)
    for places in (option(np.array([800.0, 900.0]), "mm"), [option(0.8, "m"), option(90, "cm")]):
        np.testing.assert_allclose(fit.averaged(places), fit.averaged([0.8, 0.9]))
    with pytest.raises(ValueError, match="range is in 's', which does not convert"):
        kw.fit(make(X, "m"), range=(option(1, "s"), None))


@each_library
def test_separate_quantities_come_to_one_unit(make):
    items = [make(1.0, "m"), None, make(250.0, "cm")]
    for data in (items, pd.Series(np.fromiter(items, dtype=object))):
        column = open_source(data).read()
        assert (column.values.tolist(), column.dropped.missing) == ([1, 2.5], 1)
    with pytest.raises(TypeError, match="with and without a unit"):
        kw.fit([make(1.0, "m"), 2.0])


@pytest.mark.parametrize("library", ["unyt", "pint"])
def test_a_step_of_temperature_is_a_difference(library):
    make = MAKERS[library]
    celsius = make(np.arange(0.0, 40, 5), "degC")
    fit = kw.fit(celsius, range=(make(50, "degF"), None), resolution=make(9, "degF"))
    assert (fit.n, fit.diagnosis.resolution) == (6, 5)
    assert kw.fit(celsius, resolution=make(10, "K")).diagnosis.resolution == 10


@pytest.mark.parametrize("data", [xr.DataArray(Q(X, "m")), Q(da.from_array(X, chunks=99), "m")])
def test_a_wrapped_quantity_keeps_its_unit(data):
    assert_same_fit(kw.fit(data, range=(Q(70, "cm"), None)), kw.fit(X, range=(0.7, None)))


def test_only_quantities_get_a_unit_on_their_edges():
    class Catalogue(astropy.table.QTable):
        pass

    assert kw.knuth_bins(Catalogue({"v": X * u.m, "w": X * u.s}), "v").unit == u.m
    for data in (astropy.table.Table({"v": X * u.m}), xr.DataArray(X, attrs={"units": "m"})):
        assert type(kw.knuth_bins(data)) is np.ndarray


@pytest.mark.parametrize(("step", "right"), [("dB", 2), ("dBm", 2), ("decade", 20)])
def test_a_step_on_a_scale_of_decibels(step, right):
    quantity = pint.get_application_registry().Quantity
    fit = kw.fit(quantity(np.arange(200.0), "dBm"), resolution=quantity(2, step))
    assert fit.diagnosis.resolution == pytest.approx(right)


@pytest.mark.parametrize(
    ("unit", "step", "right"),
    [(u.ABmag, u.mag, 2), (u.ABmag, u.ABmag, 2), (u.mag, u.dex, 5), (u.dB(u.mW), u.dB, 2)],
)
def test_a_step_on_a_scale_of_magnitudes(unit, step, right):
    fit = kw.fit(np.arange(50.0) * unit, resolution=2 * step)
    assert fit.diagnosis.resolution == pytest.approx(right)
