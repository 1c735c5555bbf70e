import base64
import json
import re
from pathlib import Path

import numpy as np
import pytest

import knuth_widget as kw


def embedded(page):
    return json.loads(re.search(r'id="knuth-data">(.*?)</script>', page)[1])


def test_a_page_has_a_format_version_and_the_current_state(faithful, tmp_path):
    widget = kw.KnuthWidget(faithful, "waiting", bins=777, dither=True)
    assert widget.to_html(tmp_path / "page.html") is None
    data = embedded((tmp_path / "page.html").read_text(encoding="utf-8"))
    assert (data["format"], data["state"]["bins"], data["state"]["dither"]) == (1, 777, True)
    assert 777 in data["state"]["_scene"]["dithered"]["tables"]["bins"]


def test_a_page_holds_no_raw_values_but_the_two_ends(rng):
    x = np.sort(rng.normal(size=300))
    for page in (kw.KnuthWidget(x).to_html(), kw.review({"x": x}).to_html()):
        buffers = b"".join(map(base64.b64decode, re.findall(r'"\$base64":"(.*?)"', page)))
        assert f"{x[0]:.12f}"[:10] in page
        assert not [v for v in x[1:-1] if f"{v:.12f}"[:10] in page or v.tobytes() in buffers]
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
