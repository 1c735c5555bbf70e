"""The fit and the findings of every column of a table."""

from knuth_widget._diagnosis.table.duplicates import check_duplicates
from knuth_widget._progress import Progress
from knuth_widget._review.open_table import OpenTable, binnable_source, in_shared_passes
from knuth_widget._review.summaries import TableReview, skip, summarise
from knuth_widget._stats.analysis import Analysis

# Dask columns share their passes in groups of this many, each with 16 MB of counts in flight.
COLUMNS_PER_PASS = 16


def review_table(opened: OpenTable, only: list[int] | None = None) -> TableReview:
    """A fault in one column is recorded as the reason for skipping it."""
    names = opened.table.names
    positions = list(range(len(names))) if only is None else only
    columns, skipped = [], []
    with Progress("Reviewing columns", len(positions)) as progress:
        for start in range(0, len(positions), COLUMNS_PER_PASS):
            group = positions[start : start + COLUMNS_PER_PASS]
            ready = in_shared_passes(opened, group) if opened.is_dask else {}
            for position in group:
                try:
                    shared = ready.pop(position, None)
                    analysis = shared or Analysis(binnable_source(opened, position).read())
                    columns.append(summarise(position, names[position], analysis))
                    del shared, analysis  # Or two columns' values would be held at once.
                except Exception as error:
                    skipped.append(skip(opened, position, error))
                progress.advance()
    seen = None if opened.is_dask or only is not None else check_duplicates(opened.table)
    ranked = tuple(sorted(columns, key=lambda each: each.rank))
    return TableReview(opened, ranked, tuple(skipped), observations=(seen,) if seen else ())
