"""The slider and Dither in Firefox."""

import pytest

from scripts import firefox
from tests.browser.gestures import FAITHFUL

WAITING = (
    "[...document.querySelectorAll('.kw')].find(each => each.innerText.includes('272 values'))"
)


@pytest.fixture(scope="module")
def window():
    with firefox.launch() as started:
        yield started


def expect_drawn(window, bins, dithered=False):
    """Both the words and the bars."""
    name = f"{', dithered,' if dithered else 'waiting'} with {bins} bins"
    window.wait_for_function(f"{WAITING}?.querySelector('[role=img][aria-label*=\"{name}\"]')")
    outlines = (
        f"[...{WAITING}.querySelectorAll('.kw-bars, .kw-empty')].map(p => p.getAttribute('d'))"
    )
    assert "".join(window.evaluate(outlines)).count("M") == bins


def drag_and_dither(window):
    expect_drawn(window, 9)
    slider = window.evaluate(f"{WAITING}.querySelector('input[type=range]')")
    window.drag(slider, 0.06, 0.9, 0.5)
    bins = int(slider.get_property("value"))
    assert 70 < bins < 90
    expect_drawn(window, bins)
    labels = f"[...{WAITING}.querySelectorAll('label')]"
    window.drag(window.evaluate(f"{labels}.find(each => each.innerText.trim() === 'Dither')"), 0.5)
    expect_drawn(window, bins, dithered=True)
    return bins


def test_an_exported_lesson(window, run, tmp_path):
    path = tmp_path / "lesson.html"
    path.write_text(run("3-rounding-and-dithering").page, encoding="utf-8")
    window.goto(path.as_uri())
    drag_and_dither(window)


def test_jupyterlab(window, jupyter):
    with jupyter.notebook(window, [FAITHFUL]) as kernel:
        kernel.wait_for("w.bins, w.dither", (drag_and_dither(window), True))
