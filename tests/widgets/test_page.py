from pathlib import Path

import numpy as np
import pytest

import knuth_widget as kw
from knuth_widget._scenes import page


def buffers_in(value):
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return b"".join(map(buffers_in, parts))
    return value if isinstance(value, bytes) else b""


def test_a_page_has_a_format_version_and_the_current_state(faithful, tmp_path):
    widget = kw.KnuthWidget(faithful, "waiting", bins=777, dither=True)
    assert widget.to_html(tmp_path / "page.html") is None
    text = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert 'id="knuth-data">{"format":2,' in text
    state = page.read(text).data["state"]
    assert (state["bins"], state["dither"]) == (777, True)
    with pytest.raises(ValueError, match="has format 3, and this knuth-widget reads 2"):
        page.read(text.replace('"format":2', '"format":3'))


def test_a_state_comes_back_as_it_went_in():
    state = {"a": [b"\x00\xff", {"b": b"", "c": b"\x00\xff"}], "name": "</script><!-- é"}
    exhibit = page.read(page.render("explorer", "title", "text", state))
    assert exhibit.data["state"] == state | {"_offline": True}
    assert exhibit.code == kw.KnuthWidget([1, 2])._esm


def test_a_page_holds_no_raw_values_but_the_two_ends(rng):
    x = np.sort(rng.normal(size=300))
    for text in (kw.KnuthWidget(x).to_html(), kw.review({"x": x}).to_html()):
        buffers = buffers_in(page.read(text).data)
        assert f"{x[0]:.12f}"[:10] in text and len(buffers) > 1000
        assert not [v for v in x[1:-1] if f"{v:.12f}"[:10] in text or v.tobytes() in buffers]
        assert sum(np.float32(v).tobytes() in buffers for v in x) < 5


def test_a_failed_write_leaves_the_old_file(faithful, tmp_path, monkeypatch):
    target = tmp_path / "page.html"
    target.write_text("old")
    real = Path.write_text

    def disk_fills(path, text, **options):
        real(path, text[:100], **options)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_text", disk_fills)
    with pytest.raises(OSError, match=r"Cannot write .*page\.html.*No space"):
        kw.review(faithful).to_html(target)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
