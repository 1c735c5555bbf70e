"""One column, from any container, as a NumPy array with a mask of what is missing."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Mask
from knuth_widget._input.containers import units
from knuth_widget._input.containers.astropy_times import is_astropy_time_type, numpy_times
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.containers.objects import from_objects, is_missing
from knuth_widget._input.containers.precision import BFLOAT16, Precision
from knuth_widget._wording import quote

# The most items taken from a generator, which may never end. Each costs about 32 bytes.
MAX_ITERATED = 10_000_000
# Libraries whose containers others subclass. Such a subclass is read as its base class is.
_OFTEN_SUBCLASSED = ("astropy", "polars", "torch", "xarray")


@dataclass(frozen=True)
class Chunk:
    """A run of rows. A column in memory is a single chunk.

    Values are floats, int64, uint64 or Python ints, and times are int64 ticks. They may be the
    user's own memory, and are never written to. NaN stays in place and need not be flagged in
    `missing`.
    """

    values: Array
    missing: Mask | None = None
    domain: Domain = Domain()  # noqa: RUF009 (frozen)
    name: str = ""

    @property
    def absent(self) -> Mask:
        """The rows that are missing or NaN."""
        is_float = self.values.dtype.kind == "f"
        is_nan: Mask = np.isnan(self.values) if is_float else np.zeros(len(self.values), dtype=bool)
        return is_nan if self.missing is None else is_nan | self.missing


def library_of(data: object) -> str:
    """The top-level package that defines `data`, learnt without importing it."""
    packages = [each.__module__.partition(".")[0] for each in type(data).__mro__]
    return next((each for each in packages if each in _OFTEN_SUBCLASSED), packages[0])


def is_pandas(data: object, *classes: str) -> bool:
    pd = sys.modules.get("pandas")
    return pd is not None and isinstance(data, tuple(getattr(pd, name) for name in classes))


def name_of(data: object) -> str:
    name = getattr(data, "name", None)
    return "" if name is None else str(name)


def to_chunk(data: Any) -> Chunk:
    if type(data) is np.ndarray:
        return _from_array(data)
    library = library_of(data)
    if library == "pandas" or is_pandas(data, "Series", "Index"):
        chunk = _from_pandas(data)
    elif library in ("polars", "pyarrow", "narwhals"):
        chunk = _from_arrow_like(data)
    elif library == "xarray":
        held = data.data if units.is_quantity(data.data) else data.to_numpy()
        chunk = _with_unit(to_chunk(held), data.attrs.get("units"))
    elif units.is_quantity(data):
        chunk = _as_quantity(to_chunk(units.bare(data)), units.unit_of(data))
    elif is_astropy_time_type(type(data)):
        chunk = _described(_from_array(numpy_times(data)), scale=data.scale)
    elif library == "torch":
        chunk = _from_torch(data)
    elif isinstance(data, np.ndarray):
        chunk = _from_array_subclass(data)
    else:
        chunk = _from_python(data)
    return replace(chunk, name=name_of(data))


def _from_array(array: Array) -> Chunk:
    if array.ndim == 0 or (array.ndim == 2 and array.shape[1] == 1):
        array = array.reshape(-1)
    check_one_column(array.shape)
    code = array.dtype.kind
    if array.dtype.type.__module__ == "ml_dtypes" and "complex" not in array.dtype.name:
        return _from_ml_dtypes(array)
    if code == "f" and array.itemsize < 8:
        domain = Domain(precision=Precision.of(np.finfo(array.dtype.type)))
        # NumPy sorts and compares float16 slowly, and float32 holds it exactly.
        return Chunk(array.astype(np.float32, copy=False), domain=domain)
    if array.dtype == np.float64:
        return Chunk(array)
    if code == "f":
        with np.errstate(over="ignore"):
            return Chunk(array.astype(np.float64, copy=False))
    if code in "biu":
        wide = code == "u" and array.itemsize == 8
        domain = Domain(declared="bool" if code == "b" else "integer")
        return Chunk(array.astype(np.uint64 if wide else np.int64, copy=False), domain=domain)
    if code in "mM":
        return _from_times(array)
    if code == "c":
        raise TypeError("The data is complex. Choose its real part, modulus or angle to bin.")
    if code == "O" and any(map(_carries_more, set(map(type, array)))):
        return _from_scalars(array)
    present, missing, facts = from_objects(array)
    return _described(_spread(_numeric(present), missing), **facts)


def _carries_more(cls: type) -> bool:
    """Whether NumPy would strip such an object of its unit or its time scale."""
    return units.is_quantity_type(cls) or is_astropy_time_type(cls)


def _from_scalars(array: Array) -> Chunk:
    """Separate quantities or astropy times, in the unit or on the scale of the first."""
    missing = np.fromiter(map(is_missing, array), dtype=bool, count=len(array))
    items = array[~missing].tolist()
    if all(is_astropy_time_type(type(item)) for item in items):
        return _spread(to_chunk(type(items[0])(items)), missing)
    if not all(map(units.is_quantity, items)):
        raise TypeError("The data mixes values with and without a unit. Give them all one.")
    unit = units.unit_of(items[0])
    numbers = [units.in_unit("A value", item, unit) for item in items]
    return _spread(_as_quantity(_from_python(numbers), unit), missing)


def _from_torch(tensor: Any) -> Chunk:
    tensor = tensor.detach().cpu()
    if str(tensor.dtype) == "torch.bfloat16":
        return _described(_from_array(tensor.float().numpy()), precision=BFLOAT16)
    return _from_array(tensor.numpy())


def _from_ml_dtypes(array: Array) -> Chunk:
    """bfloat16 and the other small types of JAX and TensorFlow."""
    if "int" in array.dtype.name:
        return _from_array(array.astype(np.int64))
    precision = Precision.of(sys.modules["ml_dtypes"].finfo(array.dtype))
    return Chunk(array.astype(np.float32), domain=Domain(precision=precision))


def check_one_column(shape: tuple[int, ...]) -> None:
    if len(shape) != 1:
        raise ValueError(
            f"The data has shape {shape}, and one column is needed. Use fit_nd or KnuthWidget2D "
            "for points in several dimensions, or ravel() to pool the values."
        )


def _numeric(array: Array) -> Chunk:
    """Integers too large for 64 bits stay Python objects."""
    if array.dtype == object:
        return Chunk(array, domain=Domain(declared="integer"))
    return _from_array(array)


def _from_times(array: Array) -> Chunk:
    fine = np.datetime_data(array.dtype)[0] in ("ns", "ps", "fs", "as")
    domain = Domain("date" if array.dtype.kind == "M" else "duration", "ns" if fine else "us")
    missing = np.isnat(array)
    if domain.time == "date" and not fine:
        # DuckDB and PostgreSQL write an infinite date as the largest number that its type holds.
        infinity = np.iinfo(np.int32 if array.dtype == "M8[D]" else np.int64).max
        missing |= np.abs(array.view(np.int64)) == infinity
    ticks = array.astype(domain.dtype, copy=False)
    if not fine and ticks is not array and np.any((ticks.astype(array.dtype) != array) & ~missing):
        raise ValueError("The times span more than 290,000 years. Convert them to numbers.")
    return Chunk(ticks.view(np.int64), missing, domain)


def _from_array_subclass(data: Any) -> Chunk:
    """Masked arrays, and astropy's columns."""
    array = np.asarray(getattr(data, "unmasked", data))
    mask = getattr(data, "mask", None)
    if mask is None or not np.any(mask):
        chunk = _from_array(array)
    else:
        if array.ndim > 1 and array.shape[1:] != (1,):
            check_one_column(array.shape)
        missing = np.broadcast_to(mask, array.shape).reshape(-1)
        chunk = _spread(_from_array(array.reshape(-1)[~missing]), missing)
    return _with_unit(chunk, getattr(data, "unit", None))


def _from_pandas(data: Any) -> Chunk:
    import pandas as pd

    series = pd.Series(data, copy=False)
    if isinstance(series.dtype, np.dtype):
        return _from_array(series.to_numpy())
    if hasattr(series.dtype, "units"):  # pint-pandas
        return to_chunk(series.array.quantity)
    if isinstance(series.dtype, pd.ArrowDtype):
        return _from_arrow_like(sys.modules["pyarrow"].array(series.array))
    missing = series.isna().to_numpy(dtype=bool)
    present = series[~missing]
    if isinstance(present.dtype, pd.CategoricalDtype):
        chunk = _from_pandas(present.cat.categories.take(present.cat.codes))
        return _as_categories(_spread(chunk, missing), present.cat.ordered)
    if isinstance(present.dtype, pd.PeriodDtype):
        present = present.dt.to_timestamp()
    zone = getattr(present.dtype, "tz", None)
    if zone is not None:
        present = present.dt.tz_convert("UTC").dt.tz_localize(None)
    # Nullable types name their NumPy twin; without it some versions of pandas give objects.
    twin = getattr(present.dtype, "numpy_dtype", None)
    array = present.to_numpy(dtype=twin if twin is not None and twin.kind in "biufmM" else None)
    return _in_zone(_spread(_from_array(array), missing), zone)


def _from_arrow_like(data: Any) -> Chunk:
    import narwhals as nw

    if library_of(data) == "pyarrow":
        import pyarrow as pa

        data = pa.chunked_array([data]) if isinstance(data, pa.Array) else data
        if pa.types.is_dictionary(data.type):
            return _as_categories(to_chunk(data.cast(data.type.value_type)), data.type.ordered)
        if pa.types.is_time(data.type):
            since = data.cast(pa.time64("ns")).cast(pa.int64()).cast(pa.duration("ns"))
            return _described(to_chunk(since), is_time_of_day=True)
        if getattr(data.type, "extension_name", "").startswith("pandas."):
            return to_chunk(data.to_pandas())  # Arrow holds a period as a bare count.
        if pa.types.is_float16(data.type):
            return _from_array(data.to_numpy())
        if pa.types.is_interval(data.type):
            return _from_python([_interval(each) for each in data.to_pylist()])
    elif library_of(data) == "narwhals":
        return to_chunk(data.to_native())
    elif not hasattr(data, "to_physical"):
        raise TypeError(f"The data must be a column, not a Polars {type(data).__name__}.")
    elif str(data.dtype) == "Time":
        since = data.to_physical().cast(sys.modules["polars"].Duration("ns"))
        return _described(to_chunk(since), is_time_of_day=True)
    series = nw.from_native(data, series_only=True)
    present = series.drop_nulls()
    plain = series.dtype.is_temporal() or series.dtype.is_numeric()
    if plain and series.dtype not in (nw.Decimal, nw.Int128, nw.UInt128):
        chunk = _from_array(present.to_numpy())
    else:
        chunk = _from_python(present.to_list())
    missing = np.asarray(series.is_null().to_numpy(), dtype=bool)
    return _in_zone(_spread(chunk, missing), getattr(series.dtype, "time_zone", None))


def _interval(parts: Any) -> Any:
    """Arrow's months, days and nanoseconds, which is how DuckDB gives a duration."""
    if parts is not None and parts.months:
        raise TypeError("The data has intervals of months, which vary in length. Use days.")
    return parts and np.timedelta64(parts.days, "D") + np.timedelta64(
        parts.nanoseconds // 1000, "us"
    )


def unwound(data: Any) -> Any:
    """A list of the items of an iterable that may give them only once. Other data is unchanged."""
    is_whole = isinstance(data, list | tuple | str | bytes) or hasattr(type(data), "__array__")
    if is_whole or not isinstance(data, Iterable) or _carries_more(type(data)):
        return data
    items = list(islice(data, MAX_ITERATED + 1))
    if len(items) > MAX_ITERATED:
        raise ValueError(
            f"The {type(data).__name__} gives more than {MAX_ITERATED:,} values. "
            "Pass a NumPy array, a memmap or a Dask array."
        )
    return items


def _from_python(data: Any) -> Chunk:
    if data is None or isinstance(data, str | bytes):
        raise TypeError(
            f"The data must be a column of numbers or times, not {quote(data)}. "
            "To read a file, use review(path) or read_table(path)."
        )
    items = unwound(data)
    if not isinstance(items, list | tuple):
        return _from_array(np.asarray(data))
    types = set(map(type, items))
    if types <= {float, np.float64}:
        return _from_array(np.array(items, dtype=np.float64))
    if all(
        issubclass(each, list | tuple | np.ndarray) and not _carries_more(each) for each in types
    ):
        try:
            rows = np.array(items)
        except ValueError:
            raise ValueError(
                "The data is ragged: its rows differ in length. Pass one flat column."
            ) from None
        return _from_array(rows)
    return _from_array(np.fromiter(items, dtype=object, count=len(items)))


def _spread(present: Chunk, missing: Mask) -> Chunk:
    """Put values back in their rows, so that they stay aligned with weights and other columns."""
    if not missing.any():
        return present
    values = np.zeros(len(missing), dtype=present.values.dtype)
    values[~missing] = present.values
    if present.missing is not None:
        also = np.zeros_like(missing)
        also[~missing] = present.missing
        missing = missing | also
    return replace(present, values=values, missing=missing)


def _described(chunk: Chunk, **facts: Any) -> Chunk:
    return replace(chunk, domain=replace(chunk.domain, **facts))


def _as_categories(chunk: Chunk, is_ordered: bool) -> Chunk:
    return _described(chunk, declared="ordered" if is_ordered else "categorical")


def _as_quantity(chunk: Chunk, unit: Any) -> Chunk:
    return _described(chunk, unit=unit, is_quantity=True)


def _in_zone(chunk: Chunk, zone: Any) -> Chunk:
    return chunk if zone is None else _described(chunk, zone=zone)


def _with_unit(chunk: Chunk, unit: Any) -> Chunk:
    is_settled = unit is None or chunk.domain.time or chunk.domain.is_quantity
    return chunk if is_settled else _described(chunk, unit=unit)
