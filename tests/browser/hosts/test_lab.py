"""The widgets in real JupyterLab, with a real kernel."""

import re

from playwright.sync_api import expect

from scripts.hosts import command
from tests.browser.gestures import (
    FAITHFUL,
    drag,
    drag_and_dither,
    expect_drawn,
    press,
    slider,
    switch,
)
from tests.browser.reopening import reopened_widgets

IS_SAVING_STATE = """() =>
  jupyterapp.commands.isToggled("@jupyter-widgets/jupyterlab-manager:saveWidgetState")"""


def test_traits_sync_both_ways_and_survive_a_reload(lab):
    with lab.notebook([FAITHFUL, "w", "other = kw.KnuthWidget(df, 'waiting'); other"]) as (
        page,
        kernel,
    ):
        first, twin, other = (page.locator(".kw").nth(i) for i in range(3))
        expect_drawn(other, 9)
        bins = drag_and_dither(first)
        kernel.wait_for("w.bins, w.dither", (bins, True))
        expect_drawn(twin, bins, dithered=True)
        expect_drawn(other, 9)
        assert kernel.run(expression="other.bins, other.dither") == (9, False)

        before = first.locator(".kw-bars").get_attribute("d")
        press(first, "More")
        press(first, "New noise")
        kernel.wait_for("w.seed", 1)
        expect(first.locator(".kw-bars")).not_to_have_attribute("d", before)

        kernel.run("w.bins = 400; w.dither = False")
        expect_drawn(first, 400)
        expect(switch(first)).not_to_be_checked()
        first.get_by_role("spinbutton").fill("333")
        page.keyboard.press("Enter")
        expect_drawn(twin, 333)
        slider(first).press("ArrowDown")
        kernel.wait_for("w.bins", 332)

        kernel.run("w.data = df.head(200); w.bins = 12")
        expect(first).to_contain_text("200 values")
        command(page, "apputils:change-theme", theme="JupyterLab Dark")
        expect(first).to_have_attribute("data-theme", "dark")
        command(page, "apputils:change-theme", theme="JupyterLab Light")
        expect(first).to_have_attribute("data-theme", "light")
        assert page.errors == []

        command(page, "docmanager:save")
        page.reload()
        reopened_widgets(page, "old_faithful", 3)
        expect_drawn(first, 12)
        press(first, "Best")
        kernel.wait_for("w.bins == w.fit.best != 12", True)


def test_a_notebook_saved_with_its_widgets_reopens_as_it_was_left_with_no_kernel(jupyter, page):
    cells = [FAITHFUL, "kw.compare(df, 'waiting', by=df.eruptions > 3)", "kw.KnuthWidget2D(df)"]
    with jupyter.notebook(page, cells) as kernel:
        one, groups, plane = (page.locator(".kw").nth(i) for i in range(3))
        slider(plane, "Bins up").fill("7")
        slider(groups).fill("21")
        bins = drag_and_dither(one)
        kernel.wait_for("w.bins, w.dither", (bins, True))
        command(page, "@jupyter-widgets/jupyterlab-manager:saveWidgetState")
        try:
            page.wait_for_function(IS_SAVING_STATE)
            command(page, "docmanager:save")
        finally:
            command(page, "@jupyter-widgets/jupyterlab-manager:saveWidgetState")
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        page.reload()
        reopened_widgets(page, "old_faithful", 3)
        expect_drawn(one, bins, dithered=True)
        expect(groups).to_contain_text("21 shared bins")
        expect(plane).to_contain_text("9 × 7 bins")
        expect(one).to_contain_text("Run the cell again")
        slider(one).fill("12")
        expect_drawn(one, 12, dithered=True)


def test_dragging_does_not_wait_for_a_busy_kernel(lab, tmp_path):
    record = "seen = []; w.observe(lambda change: seen.append(change.new), 'bins')"
    with lab.notebook([FAITHFUL, record]) as (page, kernel):
        root = page.locator(".kw")
        expect_drawn(root, 9)
        kernel.wait_for("globals().get('seen')", [])
        # Newer kernels take widget messages on another thread, so the handler is held up too.
        flag = tmp_path / "wake"
        kernel.start(
            "import os, time\n"
            f"def nap(*_):\n    while not os.path.exists({str(flag)!r}): time.sleep(0.02)\n"
            "w.observe(nap, 'bins'); nap()"
        )
        page.wait_for_function(
            "jupyterapp.shell.currentWidget.sessionContext.kernelDisplayStatus === 'busy'"
        )
        bins = drag_and_dither(root)
        root.get_by_role("spinbutton").fill("500")
        page.keyboard.press("Enter")
        expect(root.get_by_text("waiting for the kernel")).to_be_visible()
        expect_drawn(root, bins, dithered=True)
        slider(root).fill("25")
        slider(root).evaluate(
            "s => { window.values = new Set(); setInterval(() => values.add(s.value), 2); }"
        )
        flag.touch()
        kernel.wait_for("w.bins, w.dither", (25, True))
        page.wait_for_timeout(300)
        assert page.evaluate("[...values]") == ["25"]
        expect_drawn(root, 25, dithered=True)
        assert kernel.run(expression="len(seen)") <= 5
        assert page.errors == []


def test_remedies_rounding_and_the_playground(lab):
    cells = [
        "import knuth_widget as kw\nw = kw.KnuthWidget([*kw.datasets.gaussian(), 500]); w",
        "p = kw.playground(); p",
    ]
    with lab.notebook(cells) as (page, kernel):
        root, played = page.locator(".kw").first, page.locator(".kw").nth(1)
        expect(root.locator(".kw-pointer")).to_have_count(1)
        press(root, "Leave out 1 far value")
        expect(root).to_contain_text("1,000 values")
        press(root, "Undo")
        expect(root).to_contain_text("1,001 values")
        press(root, "More")
        root.get_by_role("combobox", name="Round to").select_option("5")
        expect(root).to_contain_text("copy rounded to 5")
        root.get_by_role("combobox", name="Round to").select_option("off")
        kernel.wait_for("w.round_to, w.fit.diagnosis.resolution", (None, None))

        expect(switch(played)).to_have_count(0)
        page.get_by_role("combobox", name="Rounding").select_option("0.2")
        expect(played).to_contain_text("copy rounded to 0.2")
        switch(played).click()
        kernel.wait_for("p.explorer.dither, p.explorer.round_to", (True, 0.2))
        page.get_by_role("combobox", name="Source").select_option("Three peaks")
        expect(played).to_contain_text("Three peaks")
        for menu, key, value in (
            ("Source", "ArrowUp", "Uniform"),
            ("Rounding", "ArrowDown", "0.5"),
        ):
            page.get_by_role("combobox", name=menu).press(key)
            expect(page.get_by_role("combobox", name=menu)).to_be_focused()
            expect(played).to_contain_text(value)
        assert page.errors == []


def test_the_review_the_plane_and_bqplot(lab):
    cells = [
        "import knuth_widget as kw\n%load_ext knuth_widget\ndf = kw.datasets.old_faithful()",
        "%knuth df",
        "g = %knuth df --column eruptions --column waiting\ng",
        "w = kw.KnuthWidget(df, 'waiting'); w.to_bqplot().posterior",
    ]
    with lab.notebook(cells) as (page, kernel):
        review, plane = page.locator(".kw").first, page.locator(".kw").nth(1)
        press(review, "waiting")
        expect_drawn(review, 9)
        drag_and_dither(review)
        press(review, "eruptions")
        expect(review).to_contain_text("step 1/60")

        slider(plane, "Bins across").fill("20")
        switch(plane).click()
        kernel.wait_for("g.bins[0], g.dither", (20, True))
        drag(plane.get_by_role("img", name="Log posterior"), 0.3, 0.8, height=0.1)
        shape = tuple(int(slider(plane, name).input_value()) for name in ("Bins across", "Bins up"))
        assert min(shape) > 25
        kernel.wait_for("g.bins", shape)
        kernel.run("g.bins = (60, 50)")
        expect(plane.get_by_role("img", name=re.compile("dithered, in 60 × 50"))).to_be_visible()

        drag(page.locator(".bqplot svg").first, 0.75, height=0.2)
        kernel.wait_for("100 < w.bins < 140", True)
        assert page.errors == []


COUNT_LIVE = """() => {
  window.live = new Set();
  const originals = [MutationObserver, ResizeObserver, EventTarget].map(({ prototype }) =>
    [prototype, Object.getOwnPropertyDescriptors(prototype)]);
  window.stopCounting = () => originals.forEach(each => Object.defineProperties(...each));
  for (const type of [MutationObserver, ResizeObserver]) {
    const { observe, disconnect } = type.prototype;
    type.prototype.observe = function (...args) {
      if (new Error().stack.includes("blob:")) live.add(this);
      return observe.apply(this, args);
    };
    type.prototype.disconnect = function () { live.delete(this); return disconnect.call(this); };
  }
  const add = EventTarget.prototype.addEventListener;
  EventTarget.prototype.addEventListener = function (type, listener, options) {
    const goesWithView = this instanceof AbortSignal || this.isConnected === false;
    if (!goesWithView && new Error().stack.includes("blob:")) {
      const token = {};
      live.add(token);
      options?.signal?.addEventListener("abort", () => live.delete(token));
    }
    return add.call(this, type, listener, options);
  };
}"""


def test_closed_widgets_leave_no_listener(lab):
    cells = ["import knuth_widget as kw, ipywidgets\nbox = ipywidgets.VBox(); box"]
    with lab.notebook(cells) as (page, kernel):
        page.evaluate(COUNT_LIVE)
        for _ in range(2):
            kernel.run("box.children = made = [kw.KnuthWidget([1, 2, 4]) for _ in range(5)]")
            expect(page.locator(".kw")).to_have_count(5)
            assert page.evaluate("live.size") >= 5
            kernel.run("box.children = []\nfor each in made: each.close()")
            expect(page.locator(".kw")).to_have_count(0)
        assert page.evaluate("live.size") == 0
        page.evaluate("stopCounting()")
