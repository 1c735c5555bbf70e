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
    saved = metadata.get("widgets", {}).get(STATE, {})
    states = {}
    # Colab saves the models with nothing around them.
    for name, model in saved.get("state", saved).items():
        if not isinstance(model, dict):
            continue
        # JupyterLab leaves out each trait that has its default, as these two always do.
        kind = {f"_{key}": model.get(key) or "" for key in ("model_name", "model_module")}
        states[name] = state = kind | copy.deepcopy(model.get("state", {}))
        for buffer in model.get("buffers", []):
            decode = base64.b64decode if buffer["encoding"] == "base64" else bytes.fromhex
            _put_back(state, buffer["path"], decode(buffer["data"]))
    return states


def _put_back(state: Any, path: list[Any], buffer: bytes) -> None:
    """nbclient also saves the buffers of a trait's earlier values, which have no place left."""
    *way, last = path
    try:
        for key in way:
            state = state[key]
        if last not in state if isinstance(state, dict) else state[last] is None:
            state[last] = buffer
    except (LookupError, TypeError):
        pass


def children(state: dict[str, Any]) -> list[str]:
    """The ids of the widgets in a box."""
    listed = state.get("children")
    if not isinstance(listed, list | tuple):
        return []
    return [str(each).removeprefix(_REFERENCE) for each in listed]


def titles(state: dict[str, Any]) -> dict[int, str]:
    """Those of a box's tabs or folds, by position. ipywidgets 7 called them `_titles`."""
    older = {int(index): title for index, title in state.get("_titles", {}).items()}
    return older | dict(enumerate(state.get("titles") or []))


def shown_in(outputs: list[dict[str, Any]]) -> Iterator[str]:
    """The ids of the widgets that these outputs display."""
    for output in outputs:
        if VIEW in output.get("data", {}):
            yield output["data"][VIEW]["model_id"]


def outputs_of(state: dict[str, Any]) -> list[dict[str, Any]]:
    """What an `Output` widget has captured. Some hosts save a text as a list of its lines."""

    def joined(value: Any) -> Any:
        is_lines = isinstance(value, list) and all(isinstance(each, str) for each in value)
        return "".join(value) if is_lines else value

    captured = state.get("outputs", []) if state.get("_model_name") == "OutputModel" else []
    return [
        {
            **output,
            "text": joined(output.get("text", "")),
            "data": {kind: joined(each) for kind, each in output.get("data", {}).items()},
        }
        for output in captured
    ]
