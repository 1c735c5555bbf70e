"""Packs a reviewed table for the browser."""

import numpy as np

from knuth_widget._results.report import step_size
from knuth_widget._results.summaries import TableReview
from knuth_widget._scenes.payload import review as payload
from knuth_widget._scenes.payload.parts import pack_finding


def pack_sheet(result: TableReview) -> payload.Sheet:
    return {
        "title": result.opened.title,
        "summary": result.summary,
        "notes": list(result.opened.notes),
        "rows": [
            {
                "name": str(each.name),
                "n": each.n,
                "missing": each.missing,
                "best": each.best,
                "step": each.step,
                "step_size": step_size(each),
                "spark": np.ceil(each.spark * 255).astype(np.uint8).tobytes(),
                "findings": [pack_finding(seen) for seen in each.observations],
            }
            for each in result.columns
        ],
        "skipped": [
            {"name": str(each.name), "reason": each.reason, "is_warning": each.is_warning}
            for each in result.skipped
        ],
    }
