"""One JupyterLab window and one kernel for many tests, since opening them takes longest."""

from contextlib import ExitStack, contextmanager

from playwright.sync_api import expect

from scripts.hosts import command

FORGET_IN_KERNEL = """import ipywidgets
ipywidgets.Widget.close_all()
%reset -f"""
# The notebook that was opened first stays, with these cells. Any other is closed.
SET_CELLS = """async sources => {
  const [panel, ...others] = [...jupyterapp.shell.widgets("main")]
    .filter(each => each.context);
  for (const each of others) {
    await each.sessionContext.shutdown();
    each.dispose();
  }
  jupyterapp.shell.activateById(panel.id);
  const notebook = panel.content.model.sharedModel, count = notebook.cells.length;
  notebook.insertCells(count, sources.map(source => ({ cell_type: "code", source })));
  notebook.deleteCellRange(0, count);
  for (const sheet of document.querySelectorAll("style"))
    if (sheet.textContent.includes("--kw-ink")) sheet.remove();
}"""
IS_READY = """() => {
  const kernel = jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel;
  return kernel?.status === "idle" && kernel.connectionStatus === "connected";
}"""


class SharedLab:
    def __init__(self, server, open_page):
        self._server, self._open_page = server, open_page
        self._window = ExitStack()
        self._page = self._kernel = None

    @contextmanager
    def notebook(self, cells):
        """Runs the cells with no earlier name or widget left, and gives the page and the kernel.

        A test that fails may leave either in any state, so the next one gets new ones.
        """
        try:
            if self._page is None:
                self._open()
            page, size = self._page, self._page.viewport_size
            page.errors.clear()
            page.evaluate(SET_CELLS, cells)
            command(page, "notebook:run-all-cells")
            yield page, self._kernel
            page.evaluate(SET_CELLS, [""])
            expect(page.locator(".kw")).to_have_count(0)
            page.set_viewport_size(size)
            page.wait_for_function(IS_READY)
            self._kernel.run(FORGET_IN_KERNEL)
            assert not page.thrown
        except BaseException:
            self.close()
            raise

    def close(self):
        self._page = self._kernel = None
        self._window.close()

    def _open(self):
        page = self._open_page()
        self._window.callback(page.context.close)
        self._kernel = self._window.enter_context(self._server.notebook(page, [""]))
        self._page = page
