"""Small notebooks, and their pages."""

import logging
from logging.handlers import BufferingHandler

from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from traitlets.config import Config

from knuth_widget._teaching.exporter import KnuthExporter
from knuth_widget._teaching.saved_widgets import STATE, VIEW

DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="


def export(*cells, models=None, folder="", execute=False, **options):
    """The page's `main`, with the whole `file` and what the exporter `said`. A text is Markdown."""
    cells = [new_markdown_cell(each) if isinstance(each, str) else each for each in cells]
    metadata = {"widgets": {STATE: {"state": models}}} if models else {}
    exporter = KnuthExporter(Config({"ExecutePreprocessor": {"enabled": execute}}), **options)
    exporter.log = logging.Logger("export", logging.INFO)
    exporter.log.addHandler(heard := BufferingHandler(1000))
    notebook = new_notebook(cells=cells, metadata=metadata)
    text, _ = exporter.from_notebook_node(notebook, {"metadata": {"path": str(folder)}})
    main = BeautifulSoup(text, "html.parser").main
    main.file, main.said = text, [each.getMessage() for each in heard.buffer]
    return main


def showing(*outputs, source="pass", **metadata):
    made = [each if "output_type" in each else new_output("display_data", each) for each in outputs]
    return new_code_cell(source, outputs=made, metadata=metadata)


def view(name):
    return {VIEW: {"model_id": name}, "text/plain": "Widget()"}


def model(kind, buffers=(), **state):
    """As JupyterLab saves one: no trait that has its default, and its kind only beside them."""
    module = f"@jupyter-widgets/{'output' if kind == 'Output' else 'controls'}"
    names = {"model_name": f"{kind}Model", "model_module": module}
    return {**names, "state": state, "buffers": list(buffers)}
