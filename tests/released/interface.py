"""Describes the public interface of whichever release is imported.

`python -m tests.released.interface` prints it, to be stored when a release is made.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import knuth_widget as kw
from knuth_widget._cli import main


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self" and not each.name.startswith("_")
    ]


def members(instance):
    """Each public member that this package defines, with its parameters if it is a method."""
    ours = [each for each in type(instance).__mro__ if each.__module__.startswith("knuth_widget")]
    names = {name for each in ours for name in vars(each)}
    if dataclasses.is_dataclass(instance):
        names |= {each.name for each in dataclasses.fields(instance)}
    names |= {"explorer", "histogram", "posterior"} & set(vars(instance))
    found = {name: getattr(instance, name) for name in sorted(names) if name[0] != "_"}
    return {name: parameters(it) if inspect.ismethod(it) else None for name, it in found.items()}


def traits(widget):
    ours = {name: each for name, each in widget.traits().items() if name in members(widget)}
    return {name: bool(each.metadata.get("sync")) for name, each in ours.items()}


def printed(*arguments):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main(arguments)
    return output.getvalue()


def json_keys(table):
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(Path(folder) / "table.csv", index=False)
        report = json.loads(printed(str(Path(folder) / "table.csv"), "--json"))
    column = next(each for each in report["columns"] if each["name"] == "waiting")
    parts = {"report": report, "column": column, "skipped": report["skipped"][0]}
    parts["finding"] = column["findings"][0]
    return {
        part: {key: type(value).__name__ for key, value in keys.items()}
        for part, keys in parts.items()
    } | {"format": report["format"]}


def describe():
    from knuth_widget._widgets.magic import knuth

    table = kw.datasets.old_faithful()
    fit, fit_nd = kw.fit(table, "waiting"), kw.fit_nd(table)
    widgets = [kw.KnuthWidget(table, "waiting"), kw.KnuthWidget2D(table), kw.review(table)]
    results = [fit, fit.histogram(), fit.diagnosis, fit.diagnosis.findings[0], fit_nd]
    results += [fit_nd.histogram(), widgets[0].to_bqplot(), kw.playground()]
    named = {name: getattr(kw, name) for name in kw.__all__}
    named |= {f"datasets.{name}": getattr(kw.datasets, name) for name in kw.datasets.__all__}
    called = ("KnuthWidget", "KnuthWidget2D", "Finding", "Diagnosis")
    return {
        "names": {
            name: parameters(each) if inspect.isfunction(each) or name in called else None
            for name, each in named.items()
        },
        "members": {type(each).__name__: members(each) for each in (*results, *widgets)},
        "traits": {type(each).__name__: traits(each) for each in widgets},
        "flags": dict.fromkeys(re.findall(r"^  (?:-\w, )?(--\w+)", printed("--help"), re.M)),
        "magic": dict.fromkeys(re.findall(r"--\w+", knuth.__doc__)),
        "frame": {name: i for i, name in enumerate(widgets[2].to_frame().reset_index())},
        "rules": dict.fromkeys(fit.rules),
        "json": json_keys(table.assign(text="a")),
    }


if __name__ == "__main__":
    print(json.dumps(describe(), indent=1))
