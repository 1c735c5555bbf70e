"""Holds the two sides of the payload together."""

import importlib
import pkgutil
import re
import types
import typing
from pathlib import Path

import numpy as np
import pytest

import knuth_widget as kw
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.options import MAX_BINS
from knuth_widget._input.rulers.ruler import Axis, Ruler
from knuth_widget._scenes import payload
from knuth_widget._scenes.histograms import Batch, pack_histograms
from knuth_widget._scenes.payload import explorer, plane, review
from knuth_widget._scenes.payload.parts import pack_counts
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.samples.sample import HeldSample
from knuth_widget._widgets import explorer_2d

SOURCE = Path(__file__).parents[2] / "js" / "src"
MODULES = [each.name for each in pkgutil.iter_modules(payload.__path__)]
SIMPLE = {int: "number", float: "number", str: "string", bool: "boolean", bytes: "Bytes"}


def in_typescript(hint):
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin is list:
        return f"{in_typescript(parts[0])}[]"
    if origin is typing.Literal:
        return " | ".join(f'"{each}"' for each in parts)
    if origin in (types.UnionType, typing.Union):
        return " | ".join(map(in_typescript, parts))
    return "null" if hint is type(None) else SIMPLE.get(hint) or hint.__name__


@pytest.mark.parametrize("part", MODULES)
def test_both_sides_declare_the_same_fields_and_types(part):
    module = importlib.import_module(f"{payload.__name__}.{part}")
    shapes = [each for each in vars(module).values() if typing.is_typeddict(each)]
    fields = {}
    for each in ("explorer", part):  # Another part may extend the explorer's.
        own, twin = {}, (SOURCE / "payload" / f"{each}.ts").read_text()
        for name, bases, body in re.findall(
            r"interface (\w+)(?: extends (.+?))? \{(.*?)\}", twin, re.S
        ):
            own[name] = {
                k: v for it in re.findall(r"\w+", bases) for k, v in (fields | own)[it].items()
            }
            own[name] |= dict(re.findall(r"(\w+): (.*);", body))
        fields = own
    assert fields == {
        shape.__name__: {
            field: in_typescript(hint) for field, hint in typing.get_type_hints(shape).items()
        }
        for shape in shapes
        if shape.__module__ == module.__name__
    }


def test_both_sides_know_the_same_limits():
    for folder, limit in (("explorer", MAX_BINS), ("plane", explorer_2d.MAX_BINS)):
        assert f"MAX_BINS = {limit:_};" in (SOURCE / folder / "state.ts").read_text()


def conforms(value, hint):
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if typing.is_typeddict(hint):
        fields = typing.get_type_hints(hint)
        return value.keys() == fields.keys() and all(conforms(value[k], fields[k]) for k in fields)
    if origin is list:
        return isinstance(value, list) and all(conforms(each, parts[0]) for each in value)
    if origin in (types.UnionType, typing.Union):
        return type(None) in parts if value is None else conforms(value, parts[0])
    return value in parts if origin else isinstance(value, int | float if hint is float else hint)


def test_real_payloads_have_those_types(faithful):
    line = kw.KnuthWidget([*faithful.waiting, 900], bins=999, pdf=lambda x: 0.01)
    flat = kw.KnuthWidget2D(faithful, bins=(99, 99))
    for value, shape in [
        (line._scene, explorer.Scene),
        (line._extra, explorer.Extra),
        (flat._scene, plane.Scene2D),
        (flat._extra, plane.Extra2D),
        (kw.review(faithful.assign(text="a"))._overview, review.ReviewedTable),
    ]:
        assert conforms(value, shape), shape.__name__


def test_fractional_counts_and_uneven_edges_reach_the_browser():
    ruler = Ruler(Domain())
    sample = HeldSample(np.array([2.0, 6]), None, 2, 6)
    series = [("a", np.array([1, 6]), sample), ("b", np.array([300, 0]), sample)]
    packed = pack_histograms(Batch.of(Bins(np.array([2.0, 3, 6]))), series, ruler, Axis())
    assert np.frombuffer(packed["edges"], "<f4").tolist() == [0, 0.25]
    assert [each["total"] for each in packed["series"]] == [7, 300]
    scores = [Bins(np.array([2.0, 3, 6])).score(counts) for _, counts, _ in series]
    assert packed["log_posterior"] == pytest.approx([sum(scores)], abs=1e-3)
    counts = pack_counts(np.array([0.25, 2.5]))
    assert np.frombuffer(counts["data"], counts["type"]).tolist() == [0.25, 2.5]
