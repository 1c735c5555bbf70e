"""One slider step to paint, in Chromium and JupyterLab, beside `interact` with Matplotlib."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import duration, faster, heading, row
from scripts.browser import launch
from scripts.hosts import jupyter

FRAME = 1 / 60
CELLS = [
    "import knuth_widget as kw\nx = kw.datasets.gaussian(100_000)\nkw.KnuthWidget(x)",
    """import ipywidgets, matplotlib.pyplot as plt
@ipywidgets.interact(bins=(1, 233))
def draw(bins=20):
    plt.hist(x, bins, density=True)
    plt.show()""",
]
# A step starts with a frame, as a real drag's events do. An urgent task posted then runs once that
# frame has been laid out and painted.
OURS = """async (steps) => {
  const slider = document.querySelector(".kw input[type=range]");
  const plot = document.querySelector(".kw svg[role=img]");
  const times = [];
  for (const bins of steps) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    slider.value = bins;
    slider.dispatchEvent(new Event("input"));
    while (!plot.getAttribute("aria-label").includes(` ${bins} bin`)) {
      await new Promise(requestAnimationFrame);
    }
    await scheduler.postTask(() => {}, { priority: "user-blocking" });
    times.push(performance.now() - start);
  }
  return times;
}"""
PEER = """async (count) => {
  const handle = document.querySelector(".widget-interact .noUi-handle");
  const image = () => document.querySelector(".widget-interact img");
  const times = [];
  for (let i = 0; i < count; i++) {
    await new Promise((done) => setTimeout(done, 200));
    const [before, start] = [image().src, performance.now()];
    handle.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
    while (!image()?.complete || image().src === before) await new Promise(requestAnimationFrame);
    times.push(performance.now() - start);
  }
  return times;
}"""


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyter(Path(folder)) as server,
        launch() as browser,
    ):
        page = browser.new_page(viewport={"width": 1200, "height": 1400})
        with server.notebook(page, CELLS):
            page.locator(".widget-interact img").wait_for(timeout=60_000)
            peer = np.array(page.evaluate(PEER, 30)) / 1000
            reach = int(page.locator(".kw input[type=range]").get_attribute("max") or 0)
            sweep = [*range(1, reach + 1), *range(reach - 1, 0, -1)]
            ours = np.array(page.evaluate(OURS, sweep)) / 1000
    heading()
    work = "One slider step to paint, N = 100,000"
    faster(f"{work}, median; `interact`", float(np.median(ours)), float(np.median(peer)), 15)
    slow = float(np.percentile(ours, 95))
    share = f"{slow / FRAME:.2g} × its time"
    row(
        f"{work}, 95th percentile; one frame",
        duration(slow),
        duration(FRAME),
        share,
        "at most 1 ×",
        slow <= FRAME,
    )


if __name__ == "__main__":
    main()
