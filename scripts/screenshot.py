"""Takes the pictures in the README and the docs, in real JupyterLab."""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from scripts.browser import launch
from scripts.hosts import jupyter

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
CELLS = {
    "explorer": """import knuth_widget as kw
faithful = kw.datasets.old_faithful()
kw.KnuthWidget(faithful, "waiting")""",
    "plane": 'kw.KnuthWidget2D(faithful, "eruptions", "waiting")',
    "compare": 'kw.compare(kw.datasets.penguins(), "mass", by="species")',
    "review": "kw.review(kw.datasets.weather())",
    "guide-linear": """flights = kw.datasets.flights()
kw.KnuthWidget(flights, "delay")""",
    "guide-log": """w = kw.KnuthWidget(flights, "delay", scale="log")
w.selection = (60, 1126)
w""",
    "guide-compare": """largest = flights[flights["carrier"].isin(["EV", "UA"])]
kw.compare(largest, "delay", by="carrier", scale="log")""",
}


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyter(Path(folder)) as server,
        launch() as browser,
    ):
        page = browser.new_page(viewport={"width": 1120, "height": 5000}, device_scale_factor=1.5)
        with server.notebook(page, list(CELLS.values())):
            expect(page.locator(".kw")).to_have_count(len(CELLS), timeout=60_000)
            for index, name in enumerate(CELLS):
                page.locator(".kw").nth(index).screenshot(path=PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
