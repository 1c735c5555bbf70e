import json

from ipywidgets.widgets.widget import _remove_buffers


def state_size(widget):
    """The bytes that go to the browser when a widget opens."""
    state, _, buffers = _remove_buffers(widget.get_state())
    return len(json.dumps(state, allow_nan=False)) + sum(map(len, buffers))
