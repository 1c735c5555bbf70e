"""A saved SVG uses only what programs other than browsers read."""

import re
from xml.etree import ElementTree

import matplotlib.image
import pandas as pd

import knuth_widget as kw
from tests.browser.gestures import press


def saved(root, kind):
    with root.page.expect_download() as download:
        press(root, f"Save {kind}")
    return download.value.path()


def test_colours_are_plain_and_any_name_leaves_the_file_well_formed(show):
    values = pd.Series(kw.datasets.gaussian(3000).round(1), name="a\x00b\x1b<c>\uffff")
    root = show(kw.KnuthWidget(values, bins=150), color_scheme="dark")
    root.page.add_style_tag(content=".kw .kw-fine {fill: color-mix(in srgb, #f00 40%, #00f)}")
    press(root, "More")
    elements = list(ElementTree.parse(saved(root, "SVG")).iter())
    paints = {each.get(name, "none") for each in elements for name in ("fill", "stroke")}
    assert "#660099" in paints
    assert [each for each in paints if not re.fullmatch(r"none|#\w+|url\(#[\w-]+\)", each)] == []
    assert not any({"style", "paint-order"} & {*each.keys()} for each in elements)
    assert "a b <c>" in " ".join(each.text or "" for each in elements)
    halo, label = (each for each in elements if re.fullmatch(r"best \d+", each.text or ""))
    assert (halo.get("stroke"), label.get("stroke")) == ("#ffffff", "none")
    with saved(root, "PNG").open("rb") as picture:
        assert matplotlib.image.imread(picture).std() > 0.05
