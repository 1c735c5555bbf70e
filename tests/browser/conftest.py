import pytest
from playwright.sync_api import expect

from scripts import browser as chromium
from scripts import hosts
from tests.browser import review_tabs
from tests.browser.shared_lab import SharedLab
from tests.installation import installation
from tests.teaching.pages import run as run

# Generous, since a busy machine starts kernels slowly. A passing test never waits this long.
PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    with chromium.launch() as started:
        yield started


@pytest.fixture(scope="session")
def jupyter(tmp_path_factory):
    with hosts.jupyter(tmp_path_factory.mktemp("jupyter")) as server:
        yield server


@pytest.fixture(scope="session")
def installed_jupyter(tmp_path_factory):
    """A server with nothing but the wheel, a reader of workbooks, JupyterLab and Notebook 7."""
    python = installation(tmp_path_factory).python
    with review_tabs.server(tmp_path_factory.mktemp("installed") / "root", python) as server:
        yield server


def watched_page(browser, **options):
    """It keeps a list of its `errors`, and one of those that our widgets have `thrown`."""
    page = browser.new_page(**{"viewport": {"width": 1200, "height": 1500}, **options})
    page.set_default_timeout(PATIENCE_MS)
    page.errors, page.thrown = [], []
    page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
    page.on("pageerror", lambda error: page.errors.append(f"{error}\n{error.stack}"))
    page.on("pageerror", lambda error: "blob:" in (error.stack or "") and page.thrown.append(error))
    return page


@pytest.fixture(scope="session")
def lab(jupyter, browser):
    shared = SharedLab(jupyter, lambda: watched_page(browser))
    yield shared
    shared.close()


@pytest.fixture
def new_page(browser):
    """Opens pages. No widget in them may have thrown by the test's end."""
    pages = []

    def open_page(**options):
        pages.append(watched_page(browser, **options))
        return pages[-1]

    yield open_page
    for page in pages:
        page.context.close()
    assert [error for page in pages for error in page.thrown] == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def open_offline(new_page, tmp_path):
    """Opens the text of a page with the network off. It may log no error and ask for nothing."""
    pages, requests = [], []

    def open_text(text, **options):
        path = tmp_path / f"page-{len(pages)}.html"
        path.write_text(text, encoding="utf-8")
        page = new_page(offline=True, **options)
        page.on("request", lambda request: requests.append(request.url))
        pages.append(page)
        page.goto(path.as_uri())
        return page

    yield open_text
    assert [error for page in pages for error in page.errors] == []
    assert [url for url in requests if not url.startswith(("file:", "blob:", "data:"))] == []


@pytest.fixture
def show(open_offline):
    """Opens a widget's exported page, and gives its root element."""

    def open_widget(widget, **options):
        root = open_offline(widget.to_html(), **options).locator(".kw")
        root.wait_for()
        return root

    return open_widget
