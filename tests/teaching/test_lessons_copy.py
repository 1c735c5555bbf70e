import pytest

from knuth_widget._teaching.lessons import copy_lessons, notebooks


def test_a_changed_copy_is_kept_and_a_lost_one_comes_back(tmp_path):
    folder = tmp_path / "course" / "week 1"
    assert copy_lessons(folder).count(": copied") == len(notebooks()) >= 7
    changed, lost, linked, *_ = (folder / each.name for each in notebooks())
    changed.write_bytes(b"my work \xff")
    lost.unlink()
    linked.unlink()
    linked.symlink_to(tmp_path / "elsewhere")
    report = copy_lessons(folder)
    assert changed.read_bytes() == b"my work \xff" and not (tmp_path / "elsewhere").exists()
    assert lost.read_bytes() == notebooks()[1].read_bytes()
    assert f"{changed.name}: kept" in report and f"{lost.name}: copied" in report
    assert "tour.ipynb: already there" in report


def test_a_file_in_the_way_is_named(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(OSError, match=r"notes': It is not a folder"):
        copy_lessons(tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"
