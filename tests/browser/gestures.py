"""What a user does to a widget."""

from playwright.sync_api import expect

FAITHFUL = """import knuth_widget as kw
df = kw.datasets.old_faithful()
w = kw.KnuthWidget(df, "waiting")
w"""


def slider(root, name="Bins"):
    return root.get_by_role("slider", name=name, exact=True)


def switch(root, name="Dither"):
    return root.get_by_role("switch", name=name)


def press(root, name):
    root.get_by_role("button", name=name).click()


def drag(element, *shares, height=0.5):
    """Press at the first share of the element's width, move through the others, and let go."""
    element.scroll_into_view_if_needed()
    box, mouse = element.bounding_box(), element.page.mouse
    for index, share in enumerate(shares):
        mouse.move(box["x"] + share * box["width"], box["y"] + height * box["height"], steps=12)
        if index == 0:
            mouse.down()
    mouse.up()


def expect_drawn(root, bins, dithered=False):
    """Both the words and the bars."""
    name = f"{', dithered,' if dithered else 'waiting'} with {bins} bins"
    expect(root.get_by_role("img", name=name)).to_be_visible()
    outlines = [root.locator(kind).get_attribute("d") for kind in (".kw-bars", ".kw-empty")]
    assert "".join(outlines).count("M") == bins


def drag_and_dither(root):
    """Gives the number of bins that the drag ended on."""
    drag(slider(root), 0.06, 0.9, 0.5)
    bins = int(slider(root).input_value())
    assert 70 < bins < 90
    expect_drawn(root, bins)
    switch(root).click()
    expect_drawn(root, bins, dithered=True)
    return bins
