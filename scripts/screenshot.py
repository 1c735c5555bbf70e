"""Takes the pictures in the README and the docs, in real JupyterLab."""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from scripts.browser import launch
from scripts.hosts import jupyter

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
CELLS = {
    "explorer": """import knuth_widget as kw, numpy as np
faithful = kw.datasets.old_faithful()
kw.KnuthWidget(faithful, "waiting")""",
    "plane": 'kw.KnuthWidget2D(faithful, "eruptions", "waiting")',
    "compare": 'kw.compare(kw.datasets.penguins(), "mass", by="species")',
    "review": """rng = np.random.default_rng(0)
x = rng.normal(45, 12, (5, 2000))
kw.review({
    "clean": x[0],
    "two decimals": x[1].round(2),
    "ages": np.where(rng.random(2000) < 0.3, 5 * np.round(x[2] / 5), x[2].round()),
    "capped": np.minimum(x[3], 60),
    "padded": np.where(rng.random(2000) < 0.02, -999, x[4]),
    "typed in": [*x[0, 1:].round(1), "12 kg"],
})""",
}


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyter(Path(folder)) as server,
        launch() as browser,
    ):
        page = browser.new_page(viewport={"width": 1120, "height": 2400}, device_scale_factor=1.5)
        with server.notebook(page, list(CELLS.values())):
            expect(page.locator(".kw")).to_have_count(len(CELLS), timeout=60_000)
            for index, name in enumerate(CELLS):
                page.locator(".kw").nth(index).screenshot(path=PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
