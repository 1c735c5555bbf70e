"""The columns of a Dask table, in passes that they share."""

from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._input.cells import as_labels, as_series, factorize
from knuth_widget._input.chunked.chunks import run
from knuth_widget._input.chunked.scanning import scan_job
from knuth_widget._input.cleaning import ValueFilter
from knuth_widget._input.column import Source
from knuth_widget._internals import dask_stand_in
from knuth_widget._review.open_table import OpenTable
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.samples.streamed import StreamedSample, count_together

# A partition keeps the counts of this many labels, so that prose cannot fill the memory.
MOST_LABELS_PER_PARTITION = 100_000
# The label under which the others are counted.
OTHERS = "(others)"


def in_shared_passes(opened: OpenTable, positions: list[int]) -> dict[int, Analysis | Labels]:
    """The columns that these passes could serve. The others are then examined one by one."""
    binnable = [i for i in positions if is_binnable(opened, i)]
    ready: dict[int, Analysis | Labels] = {}
    for work, some in ((_analyse, binnable), (_count, [i for i in positions if i not in binnable])):
        try:
            ready |= work(opened.given, some) if some else {}
        except Exception:
            # Reading may run any code of the user's. Alone, the column at fault raises this again.
            continue
    return ready


def labels_alone(opened: OpenTable, position: int) -> Labels | None:
    if is_binnable(opened, position):
        return None
    return _count(opened.given, [position]).get(position)


def is_binnable(opened: OpenTable, position: int) -> bool:
    try:
        opened.source(position)
    except Exception:
        return False
    return bool(dask_stand_in(opened.given).dtypes.iloc[position].kind != "b")


def _analyse(frame: Any, positions: list[int]) -> dict[int, Analysis]:
    from knuth_widget._input.chunked.dask_chunks import DaskChunks

    columns = list(map(DaskChunks.of_table(frame, positions), positions))
    scans = run([scan_job(each, ValueFilter(each.domain)) for each in columns], "Scanning")
    analyses = {
        position: Analysis(Source(chunks.name, chunks).from_scan(scan, ValueFilter(chunks.domain)))
        for position, chunks, scan in zip(positions, columns, scans, strict=True)
        if scan.extent is not None
    }
    samples = [each.sample for each in analyses.values()]
    count_together([each for each in samples if isinstance(each, StreamedSample)])
    return analyses


def _count(frame: Any, positions: list[int]) -> dict[int, Labels]:
    import dask

    is_named = frame.columns.is_unique
    chosen = frame[[frame.columns[i] for i in positions]] if is_named else frame
    within = list(range(len(positions))) if is_named else positions
    parts = dask.compute(*(dask.delayed(_count_part)(part, within) for part in chosen.to_delayed()))
    counted = {}
    for position, pieces in zip(positions, zip(*parts, strict=True), strict=True):
        if any(is_text for *_, is_text in pieces):
            distinct, counts, missing, _ = zip(*pieces, strict=True)
            counted[position] = Labels.of_counts(
                np.concatenate(distinct), np.concatenate(counts), sum(missing)
            )
    return counted


def _count_part(part: pd.DataFrame, positions: list[int]) -> list[tuple[Any, Any, int, bool]]:
    pieces = []
    for position in positions:
        cells = part.iloc[:, position]
        codes, distinct = factorize(as_series(cells))
        counts = np.bincount(codes + 1, minlength=len(distinct) + 1)
        missing, labels, counts = int(counts[0]), np.asarray(distinct, dtype=object), counts[1:]
        if len(counts) > MOST_LABELS_PER_PARTITION:
            kept = np.argsort(-counts, kind="stable")[:MOST_LABELS_PER_PARTITION]
            rest = counts.sum() - counts[kept].sum()
            labels, counts = np.append(labels[kept], OTHERS), np.append(counts[kept], rest)
        pieces.append((labels, counts, missing, as_labels(cells) is not None))
    return pieces
