"""A kernel that is busy, and then gone."""

from playwright.sync_api import expect

from tests.browser.gestures import drag, expect_drawn, press, slider, switch

CELLS = [
    """import knuth_widget as kw, os, time
df = kw.datasets.old_faithful().rename(index=lambda i: f"visit {i}")
w = kw.KnuthWidget(df, "waiting"); w""",
    "kw.KnuthWidget2D(df, max_bins=12)",
]
# Newer kernels take widget messages on another thread, so the handler itself is held up.
NAP = """def nap(*_):
    while not os.path.exists({flag!r}): time.sleep(0.02)
w.observe(nap, "selection")"""


def test_requests_are_about_what_was_on_screen_and_a_lost_kernel_is_named(lab, tmp_path):
    with lab.notebook(CELLS) as (page, kernel):
        root, flag = page.locator(".kw").first, tmp_path / "wake"
        plot = root.get_by_role("img", name="Histogram")
        expect(page.locator(".kw")).to_have_count(2)
        kernel.run(NAP.format(flag=str(flag)))
        drag(plot, 0.15)
        drag(plot, 0.62, 0.82)
        slider(root).fill("30")
        press(root, "Rows: selection")
        flag.touch()
        expect(root).to_contain_text("73 to 90: 153 values")
        expect(root).to_contain_text("The first 10 of 153 rows")
        expect(root.locator("tbody td").nth(1)).to_have_text("visit 0")
        press(root, "Next rows")
        expect(root).to_contain_text("11 to 20 of 153 rows")
        eleventh = kernel.run(expression="df.index[w.rows[10]]")
        expect(root.locator("tbody td").nth(1)).to_have_text(eleventh)

        flag.unlink()
        drag(plot, 0.15)
        slider(root).fill("9")
        drag(plot, 0.62, 0.82)
        press(root, "Zoom")
        flag.touch()
        kernel.wait_for("w.range", (73, 90))
        press(root, "More")
        switch(root, "Counts").click()
        kernel.wait_for("w._view.get('counts'), w.bins == w.fit.best != 9", (True, True))

        switch(root).click()
        press(root, "Back")
        expect_drawn(root, 9)
        kernel.run("w.bins = 30")
        expect_drawn(root, 30)
        drag(plot, 0.62, 0.82)
        press(root, "Zoom")
        press(root, "Back")
        expect_drawn(root, 30)
        assert page.errors == []
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        expect(page.get_by_text("Run the cell again")).to_have_count(2)
        root.get_by_role("spinbutton").fill("700")
        page.keyboard.press("Enter")
        expect(slider(root)).not_to_have_value("30")
        expect(
            root.get_by_role("img", name=f"with {slider(root).input_value()} bins")
        ).to_be_visible()
        drag(plot, 0.62, 0.82)
        expect(root.locator(".kw-selection")).to_have_count(1)
        for absent in ("Zoom", "Rows"):
            expect(root.get_by_role("button", name=absent)).to_have_count(0)
        expect(root.get_by_text("waiting for the kernel")).to_be_hidden()
        assert not [each for each in page.errors if "Cannot send" in each]
