import pytest

from tests.text.cases import TOWNS, cells, listed, observed


@pytest.mark.parametrize("encoding", ["cp1252", "latin-1", "mac_roman", "cp437"])
def test_utf8_that_was_read_in_another_encoding_is_restored(encoding):
    words = ["royal", "county", "general", "memorial", "riverside", "hospital", "clinic", "of"]
    names = [" ".join(rng.choice(words, rng.integers(2, 6))) for _ in range(400)]
    assert not observed(names, "garbled")
    (tmp_path / "t.csv").write_text("\n".join(["x,n", *(f"{name[:30]},1" for name in names)]))
    table = tmp_path / "t.csv" if is_file else [name[:30] for name in names]
    (seen,) = observed(table, "garbled")
    assert seen.suspect and "cut at 30" in seen.message
    assert {i for i, name in enumerate(names) if name[29:30].strip()} <= set(seen.rows)
    assert seen.picture.marked[-1] and seen.picture.sizes[-1] == len(seen.rows)


def test_values_of_a_bounded_width_are_not_cut(rng):
    assert not observed([f"({a:.6g}, {b:.6g})" for a, b in rng.random((500, 2))], "garbled")
    assert not observed([f"ticket-{i:x}" for i in rng.integers(0, 16**7, 900)], "garbled")
