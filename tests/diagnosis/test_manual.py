from pathlib import Path

from knuth_widget._diagnosis.checks import VALUE_CHECKS
from scripts import finding_pictures


def test_the_manual_shows_each_finding_with_its_picture_and_real_message():
    page = Path(__file__).parents[2] / "docs" / "diagnosis.md"
    text = " ".join(page.read_text(encoding="utf-8").replace("\n>", " ").split())
    examples = list(finding_pictures.examples())
    assert {each.code for each in examples} == {"duplicates", *(each.code for each in VALUE_CHECKS)}
    for each in examples:
        assert each.message in text
        assert f"pictures/findings/{each.code}.png" in text
        assert (finding_pictures.FOLDER / f"{each.code}.png").exists()
