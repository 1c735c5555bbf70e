"""A program written against a release keeps working: the interface may only grow."""

import json
from pathlib import Path

import pytest

from tests.released.interface import describe

RELEASED = sorted(Path(__file__).parent.glob("interface-*.json"))


def breaks(old, new, where=""):
    if isinstance(old, dict):
        gone = [f"{where}/{key} is gone" for key in old if key not in new]
        kept = (breaks(old[key], new[key], f"{where}/{key}") for key in old if key in new)
        return gone + [each for found in kept for each in found]
    if isinstance(old, list) and isinstance(new, list):
        return [] if takes_every_call(old, new) else [f"{where} took {old}, and takes {new}"]
    return [] if old == new else [f"{where} was {old}, and is {new}"]


def takes_every_call(old, new):
    positional = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
    added = [each for each in new if each not in old]
    return (
        new[: len(positional)] == positional
        and all(each in new for each in old)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


def test_every_released_interface_still_holds():
    now = describe()
    found = {path.stem: breaks(json.loads(path.read_text()), now) for path in RELEASED}
    assert found == {f"interface-{each}": [] for each in ("47fd558", "9ab1a5b", "a2e594e")}


@pytest.mark.parametrize(
    "changed",
    [
        {},
        {"f": [["x", "POSITIONAL_OR_KEYWORD", "2"]]},
        {"f": [["y", "POSITIONAL_OR_KEYWORD", "0"], ["x", "POSITIONAL_OR_KEYWORD", "1"]]},
        {"f": [["x", "POSITIONAL_OR_KEYWORD", "1"], ["y", "KEYWORD_ONLY", None]]},
    ],
)
def test_a_break_is_noticed(changed):
    assert breaks({"f": [["x", "POSITIONAL_OR_KEYWORD", "1"]]}, changed)
