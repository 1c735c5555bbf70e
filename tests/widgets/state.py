import json

import numpy as np
from ipywidgets.widgets.widget import _remove_buffers


def state_size(widget):
    """The bytes that go to the browser when a widget opens."""
    state, _, buffers = _remove_buffers(widget.get_state())
    return len(json.dumps(state, allow_nan=False)) + sum(map(len, buffers))


def sent_table(tables, bins):
    """The counts, densities and errors, read as the browser reads them."""
    start, (series,) = sum(tables["bins"][: tables["bins"].index(bins)]), tables["series"]
    own = slice(start, start + bins)
    lefts = (
        np.frombuffer(tables["edges"], "<f4")[own] if tables["edges"] else np.arange(bins) / bins
    )
    widths = np.diff(lefts, append=1) * tables["length"]
    counts = np.frombuffer(series["counts"]["data"], series["counts"]["type"])
    share, std = (
        np.geomspace(each["least"], each["most"], 2**16)[np.frombuffer(each["data"], "<u2")]
        for each in (series["share"], series["std"])
    )
    return counts[own], share[own] / widths, std[own] / widths


def click(widget, **message):
    """Sends a press of a button as the browser would, and gives the messages that come back."""
    answers = []
    widget.send = answers.append
    widget._handle_custom_msg({"revision": widget._scene["revision"], **message}, [])
    return answers
