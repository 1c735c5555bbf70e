"""From the arguments of `compare` to groups."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from knuth_widget._input.chunked.chunks import Chunks
from knuth_widget._input.column import Source, open_source
from knuth_widget._input.containers.chunk import Chunk, is_pandas, library_of, name_of
from knuth_widget._input.containers.pairing import paired_with
from knuth_widget._input.containers.weights import MAX_TOTAL
from knuth_widget._input.groups.joining import JoinedChunks, has_values, joined, shared_domain
from knuth_widget._input.groups.labels import MOST_GROUPS, Labels, TooManyGroupsError, read_labels
from knuth_widget._input.groups.source import GroupedSource
from knuth_widget._input.tables import Table, as_table
from knuth_widget._wording import quote

_FORMS = 'as in compare(df, "mass", by="species") or compare({"before": a, "after": b})'


def open_groups(data: Any, column: Any, by: Any, weighting: dict[str, Any]) -> GroupedSource:
    """`weighting` has `weights` and `sampling_weights`. The result shares no memory with `data`."""
    if library_of(data) == "pandas" and hasattr(type(data), "ngroups"):
        if data.ngroups > MOST_GROUPS:
            raise TooManyGroupsError("The groupby")
        data = dict(iter(data))
    elif is_pandas(data, "DataFrame", "Series") and isinstance(by, str):
        is_level = by in data.index.names and by not in getattr(data, "columns", ())
        by = data.index.get_level_values(by) if is_level else by
    table = None if type(data) is np.ndarray and not data.dtype.names else as_table(data)
    if by is not None:
        return _labelled(data, table, column, by, weighting)
    is_of_tables = isinstance(data, Mapping) and all(map(as_table, data.values()))
    if table is None or (column is not None and not is_of_tables):
        raise TypeError(f"compare needs to know the groups, {_FORMS}.")
    if len(table.names) > MOST_GROUPS:
        raise TooManyGroupsError("The data")
    if len(table.names) < 2:
        raise ValueError(f"compare needs at least two groups, {_FORMS}.")
    if len(set(table.names)) < len(table.names):
        raise ValueError("The table's columns are the groups, so each needs a name of its own.")
    held = table.collected()
    return _apart({key: held.at(i) for i, key in enumerate(table.names)}, column, weighting)


def _labelled(
    data: Any, table: Table | None, column: Any, by: Any, weighting: dict[str, Any]
) -> GroupedSource:
    positions = named_columns(table, by)
    names = [str(table.names[i]) for i in positions] if table and positions else [name_of(by)]
    name = " and ".join(names)
    where = f"by={quote(by)}" if positions else "by"
    if table is not None:
        others = [i for i in range(len(table.names)) if i not in positions]
        position = others[0] if column is None and len(others) == 1 else table.choose(column)
        column = table.names[position]
        # A query's rows may come in another order each time, so it is run once for all of them.
        weights = [table.index(each) for each in weighting.values() if isinstance(each, str)]
        table = table.collected([position, *positions, *weights])
    source = open_source(data if table is None else table, column, **weighting)
    if hasattr(source.values, "parts"):  # Dask is imported only by those who use it.
        from knuth_widget._input.groups import dask_groups

        whole: Any = source.values
        if not positions:
            groups = dask_groups.of_column(whole, by, where)
        elif library_of(data).startswith("dask"):
            whole, groups = dask_groups.of_table(data, position, positions, where)
        else:
            assert table is not None
            groups = dask_groups.of_column(whole, table.at(positions[0]), where)
        return GroupedSource(Source(source.name, whole), list(groups), list(groups.values()), name)
    if isinstance(source.values, Chunks):
        raise TypeError(
            "by cannot be used with an array on disk. Pass each group's array in a dict, or wrap "
            "the values and the labels with dask.array.from_array."
        )
    given = [table.at(i) for i in positions] if table and positions else [by]
    values = data if table is None else table.at(position)
    labels = read_labels([paired_with(values, each, where) for each in given], where)
    if len(labels.codes) != (rows := len(source.values.values)):
        raise ValueError(f"{where} has {len(labels.codes):,} labels for {rows:,} values.")
    name = name if positions or _are_own(labels, name, table) else ""
    return GroupedSource(replace(source.snapshot(), table=None), labels.keys, labels.codes, name)


def _are_own(labels: Labels, name: str, table: Table | None) -> bool:
    """Whether labels are the column of their name. `table["length"] > 100` only inherits it."""
    if table is None or table.collect or name not in map(str, table.names):
        return not any(isinstance(each, bool) for each in labels.keys)
    try:
        return read_labels([table.at([*map(str, table.names)].index(name))], "").keys == labels.keys
    except (TypeError, ValueError):
        return False


def named_columns(table: Table | None, by: Any) -> list[int]:
    """The positions of the columns that `by` names, or none if it is the labels themselves."""
    is_name = np.isscalar(by) or (isinstance(by, tuple) and table and by in table.names)
    if table is None:
        if is_name:
            raise TypeError(
                f"by={quote(by)} names a column, but the data is not a table. "
                "Pass the table, or a label for each value."
            )
        return []
    if is_name:
        return [table.index(by)]
    is_short = isinstance(by, list | tuple) and 0 < len(by) <= len(table.names)
    are_names = is_short and isinstance(by[0], str) and by[0] in table.names
    return [table.index(each) for each in by] if are_names else []


def _apart(groups: dict[Any, Any], column: Any, weighting: dict[str, Any]) -> GroupedSource:
    sources = {key: _open_one(key, data, column, weighting) for key, data in groups.items()}
    members = [each.values for each in sources.values()]
    typed = {
        key: each.values.domain
        for key, each in sources.items()
        if isinstance(each.values, Chunks) or has_values(each.values)
    }
    domain = shared_domain(typed) if typed else members[0].domain
    names = {each.name for each in sources.values()}
    name = names.pop() if len(names) == 1 else ""
    held = [each for each in members if isinstance(each, Chunk)]
    if len(held) < len(members):
        whole = Source(name, JoinedChunks(members, domain))
        return GroupedSource(whole, list(groups), [JoinedChunks([m], domain) for m in members])
    weights: dict[str, Any] = {
        option: np.concatenate([getattr(each, option) for each in sources.values()])
        for option, given in weighting.items()
        if given is not None
    }
    if "weights" in weights and weights["weights"].sum() > MAX_TOTAL:
        raise ValueError(f"weights add up to more than the limit of {MAX_TOTAL:,}.")
    codes = np.repeat(np.arange(len(held)), [len(each.values) for each in held])
    return GroupedSource(Source(name, joined(held, domain), **weights), list(groups), codes)


def _open_one(key: Any, data: Any, column: Any, weighting: dict[str, Any]) -> Source:
    own = dict(weighting)
    for option, given in weighting.items():
        if isinstance(given, Mapping) or is_pandas(given, "DataFrame"):
            if key not in given or given[key] is None:
                raise ValueError(f"{option} has no entry for the group {quote(key)}.")
            own[option] = given[key]
        elif not (given is None or isinstance(given, str)):
            raise TypeError(f"For separate groups, {option} must be a dict with the same keys.")
    try:
        return open_source(data, column, **own)
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"In the group {quote(key)}: {error}") from None
