"""Waits for the widgets of a notebook that JupyterLab has just opened.

jupyterlab_widgets 3.0.17 looks for an output's model every 100 ms for two seconds, and does not
look after its last pause. State that arrives in that pause is loaded, yet the output says that it
was not found, whichever library made the widget. Such an output is drawn once more here. One whose
state is really missing fails again.
"""

from playwright.sync_api import expect

NOT_FOUND = "Error displaying widget: model not found"
REDRAW = """(node, message) => {
  const panel = [...jupyterapp.shell.widgets("main")].find(each => each.node === node);
  for (const { outputArea: area } of panel.content.widgets)
    area?.widgets.forEach((output, index) => {
      if (output.node.textContent.includes(message))
        area.model.set(index, area.model.get(index).toJSON());
    });
}"""


def reopened_widgets(page, text, count):
    """Gives the `count` widgets of the notebook that holds `text`, once they are drawn."""
    panel = page.locator(".jp-NotebookPanel", has_text=text)
    roots = panel.locator(".kw")
    expect(roots.or_(panel.get_by_text(NOT_FOUND))).to_have_count(count)
    panel.evaluate(REDRAW, NOT_FOUND)
    expect(roots).to_have_count(count)
    return roots
