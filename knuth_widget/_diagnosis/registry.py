"""Runs the checks of a table. None sees what another has found, so their order does not matter."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from pkgutil import walk_packages

import numpy as np

from knuth_widget._diagnosis.checks import DECLARED, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_checks import TABLE_CHECKS, NotChecked, TableCheck, crash
from knuth_widget._diagnosis.table_data import TableData

# A check declares itself when its file is imported, so a new file needs no entry anywhere.
for _module in walk_packages(import_module(__package__).__path__, f"{__package__}."):
    import_module(_module.name)


def declared() -> Mapping[str, Check]:
    """Every check by its code. Asking here makes sure that those of the table are loaded."""
    return DECLARED


@np.errstate(all="ignore")  # Empty cells are NaN, and real tables hold zeros and 1e308.
def run_checks(table: TableData) -> tuple[list[Observation], list[NotChecked]]:
    """What the checks found, and what they did not look at. A check that gives neither is clean."""
    found, omitted = [], []
    for each in TABLE_CHECKS:
        for result in _results(each, table):
            if isinstance(result, Observation):
                found.append(result)
            else:
                omitted.append(replace(result, codes=result.codes or (each.check.code,)))
    return found, list(dict.fromkeys(omitted))


def _results(each: TableCheck, table: TableData) -> Iterator[Observation | NotChecked]:
    if each.check.scope == "reference" and not table.references:
        yield NotChecked("no reference was given", is_expected=True, is_routine=True)
    elif each.needs_rows and table.is_chunked:
        if table.is_ragged:
            yield NotChecked("the columns differ in length", is_expected=True)
        else:
            yield NotChecked("the rows of chunked data are not in memory")
    else:
        try:
            yield from each.run(table)
        except Exception as error:
            yield crash(error, ())
