"""The checks of a table, and the order in which they run."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from pkgutil import walk_packages

from knuth_widget._diagnosis.checks import DECLARED, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_checks import TABLE_CHECKS, NotChecked, TableCheck, crash
from knuth_widget._diagnosis.table_data import TableData

# These run first, and each sees what those above it have found.
FILES = (
    "text.unreadable",
    "text.spelling",
    "text.placeholder",
    "rules.out_of_limits",
    "rules.duplicates",
    "reference.schema",
    "reference.amounts",
    "reference.rescaled",
    "reference.strangers",
    "reference.new_labels",
    "reference.shifted",
    "reference.resent",
    "rules.keys",
    "timeline.stuck",
    "rules.relation",
    "timeline.spike",
    "rules.stray",
    "timeline.outage",
    "rules.lapsed",
)

_MODULES = [f"{__package__}.{each}" for each in FILES]

# A check declares itself when its file is imported, so a new file needs no entry anywhere.
for _module in walk_packages(import_module(__package__).__path__, f"{__package__}."):
    import_module(_module.name)


def declared() -> Mapping[str, Check]:
    """Every check by its code. Asking here makes sure that those of the table are loaded."""
    return DECLARED


def run_checks(table: TableData) -> list[NotChecked]:
    """Adds what the checks find to `table.found`, and gives what they did not look at."""
    omitted = []
    for each in sorted(TABLE_CHECKS, key=_turn):
        for result in _results(each, table):
            if isinstance(result, Observation):
                table.found.append(result)
            else:
                omitted.append(replace(result, codes=result.codes or (each.check.code,)))
    return list(dict.fromkeys(omitted))


def _turn(each: TableCheck) -> int:
    module = each.run.__module__
    return _MODULES.index(module) if module in _MODULES else len(_MODULES)


def _results(each: TableCheck, table: TableData) -> Iterator[Observation | NotChecked]:
    if each.needs_reference and not table.references:
        return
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
