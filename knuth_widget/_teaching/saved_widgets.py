"""The widgets whose state an executed or saved notebook holds."""

import base64
import copy
from collections.abc import Iterator
from typing import Any

VIEW = "application/vnd.jupyter.widget-view+json"
STATE = "application/vnd.jupyter.widget-state+json"
_REFERENCE = "IPY_MODEL_"


def saved_states(metadata: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each widget's traits by its id, with the buffers back in their places."""
    states = {}
    for name, model in metadata.get("widgets", {}).get(STATE, {}).get("state", {}).items():
        states[name] = state = copy.deepcopy(model["state"])
        for buffer in model.get("buffers", []):
            *way, last = buffer["path"]
            parent = state
            for key in way:
                parent = parent[key]
            decode = base64.b64decode if buffer["encoding"] == "base64" else bytes.fromhex
            parent[last] = decode(buffer["data"])
    return states


def children(state: dict[str, Any]) -> list[str]:
    """The ids of the widgets in a box."""
    listed = state.get("children")
    if not isinstance(listed, list | tuple):
        return []
    return [str(each).removeprefix(_REFERENCE) for each in listed]


def shown_in(outputs: list[dict[str, Any]]) -> Iterator[str]:
    """The ids of the widgets that these outputs display."""
    for output in outputs:
        if VIEW in output.get("data", {}):
            yield output["data"][VIEW]["model_id"]


def outputs_of(state: dict[str, Any]) -> list[dict[str, Any]]:
    """What an `Output` widget has captured."""
    return list(state.get("outputs", [])) if state.get("_model_name") == "OutputModel" else []
