"""Every notebook runs cleanly, and so does the code in its folded answers.

An answer states what a line prints with a comment, as in `print(f.best)  # → 11`, and that is
checked, so the lessons cannot drift from the package. `tests/browser/test_lessons.py` checks the
figures that their text quotes from the widgets.
"""

import html
import json
import re

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup

import knuth_widget as kw
from knuth_widget._teaching.exporter import LARGE_PAGE_BYTES
from scripts import lessons
from tests.teaching.cells import export
from tests.teaching.pages import ANSWER, CODE, FOLDER, prose, read
from tests.teaching.pages import run as run

NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
LESSONS = [path for path in NOTEBOOKS if path.name[0].isdigit()]
PRINTS = re.compile(r"# → (.+)")
# Matplotlib logs this when its first import on a machine is slow.
FONT_CACHE = "Matplotlib is building the font cache; this may take a moment.\n"


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def stream(cell, name):
    return "".join(out.text for out in cell.get("outputs", []) if out.get("name") == name)


def test_the_tour_and_the_index_link_to_every_lesson_and_each_links_back():
    assert len(LESSONS) == 7
    tour = prose(read(FOLDER / "tour.ipynb"))
    assert [path.name for path in LESSONS if f"]({path.name})" not in tour] == []
    entries = []
    for path in [*LESSONS, FOLDER / "tour.ipynb"]:
        opening = read(path).cells[0].source
        title, summary, *_ = opening.removeprefix("# ").split("\n\n")
        entries.append(f"## [{title}]({path.name})\n\n{summary}")
        assert "](index.ipynb)" in opening
    assert prose(read(FOLDER / "index.ipynb")).endswith("\n\n".join(entries))


@pytest.mark.kernel
@each(NOTEBOOKS)
def test_runs_cleanly_and_the_answers_are_right(path, run):
    result = run(path.stem)
    for cell in result.cells + result.answers:
        assert stream(cell, "stderr").replace(FONT_CACHE, "") == "", cell.source
        # A fault in displaying a result is an output, and does not fail the cell.
        assert all(out.output_type != "error" for out in cell.get("outputs", [])), cell.source
    for cell in result.answers:
        assert stream(cell, "stdout").splitlines() == PRINTS.findall(cell.source), cell.source
    assert result.files_left == []


@each(LESSONS)
def test_an_answers_prose_has_each_number_that_its_code_prints(path):
    """On a phone, the end of a line of code is off screen."""

    def numbers(text):
        plain = re.sub(r"(?<=\d),(?=\d{3})", "", text.replace("−", "-"))
        return {float(each) for each in re.findall(r"-?\d+(?:\.\d+)?", plain)}

    for answer in ANSWER.findall(prose(read(path))):
        assert numbers(" ".join(PRINTS.findall(answer))) <= numbers(CODE.sub("", answer)), answer


@pytest.mark.slow
def test_the_figures_that_only_the_text_gives():
    flights, penguins = kw.datasets.flights(), kw.datasets.penguins()
    first = flights.loc[flights["destination"] == "ORD", "delay"][:6].tolist()
    bills, delays = kw.fit(penguins, "bill_length"), kw.fit(flights, "delay")
    dip = 4 + bills.histogram().counts[4:8].argmin()
    bell = kw.datasets.gaussian(1000, seed=4)
    sample_a = kw.datasets.gaussian(200, seed=9)
    tallest = kw.fit(bell.round(2)).histogram().counts.max()

    def scatter(n, max_bins):
        samples = (kw.datasets.gaussian(n, seed) for seed in range(200))
        return round(np.std([kw.fit(x, max_bins=max_bins).best for x in samples]))

    text = " ".join(prose(read(path)) for path in LESSONS).replace("−", "-")
    claims = [
        "{:g}, {:g}, {:g}, {:g}, {:g} and {:g}".format(*first),
        f"the one at {bills.histogram().edges[dip : dip + 2].mean():.0f} mm",
        f"is {scatter(30, 100)} bins for the wide search and {scatter(30, None)} for the default",
        f"the two agree, at about {scatter(150, 100)} bins",
        f"sit in {len(np.unique(bell.round(1)))} piles",
        "{1} readings of 39.02, beside {0} of 38.84 and {2} of 39.2".format(
            *kw.datasets.weather()["temperature"].value_counts()[[38.84, 39.02, 39.2]]
        ),
        f"holds about {round(tallest, -1)} values",
        f"get {bills.best} and {kw.fit(penguins, 'bill_depth').best} bins",
        "hold {}, {} and {} values".format(*kw.fit(sample_a).histogram(20).counts[10:13]),
        f"one holds {delays.histogram().counts.max() / delays.n:.0%} of the flights",
    ]
    assert [each for each in claims if each not in text] == []


def test_the_faults_that_lesson_4_plants_show_in_no_histogram():
    (cell,) = [c for c in read(LESSONS[3]).cells if c.source.startswith("spoilt =")]
    names = {"weather": kw.datasets.weather()}
    exec(cell.source.removesuffix("kw.review(spoilt)"), names)
    for column in ("temperature", "pressure"):
        sound, spoilt = (kw.fit(names[each], column) for each in ("weather", "spoilt"))
        before, after = (each.histogram(sound.best).counts for each in (sound, spoilt))
        assert (before != after).any() and (abs(after - before) <= 2 * before**0.5).all()
        assert not any(each.suspect for each in spoilt.diagnosis.findings)


@pytest.mark.kernel
@each(lessons.taught())
def test_its_page_is_small_and_complete(path, run):
    text = run(path.stem).page
    assert len(text.encode()) < LARGE_PAGE_BYTES
    page = BeautifulSoup(text, "html.parser")
    assert not page.select(".kw-aside, img[alt=Figure]") and "$" not in page.main.text
    bundles = json.loads(page.select_one("#knuth-code").text)
    assert len(set(bundles)) == len(bundles) == text.count('"/* Generated from js/src')
    targets = {link["href"] for link in page.select("a:not([href^=http])")}
    assert targets <= {f"{each.stem}.html" for each in lessons.taught()}


@each(NOTEBOOKS)
def test_is_saved_without_outputs(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        assert not cell.get("outputs") and cell.get("execution_count") is None, cell.id


@each(LESSONS)
def test_opens_with_its_aims_and_every_exercise_has_a_folded_answer(path):
    notebook = read(path)
    assert "**You will learn**" in notebook.cells[0].source.split("\n## ")[0]
    assert "## Exercises" in prose(notebook)
    exercises = [cell for cell in notebook.cells if re.match(r"\*\*\d+\.\*\*", cell.source)]
    assert len(exercises) >= 3
    for cell in exercises:
        assert len(ANSWER.findall(cell.source)) == 1, cell.id


@pytest.mark.slow
@each(LESSONS)
def test_the_answers_can_be_taken_out_of_the_file(path):
    notebook = read(path)
    answers = ANSWER.findall(prose(notebook))
    # Stretches of plain words, which Markdown leaves as they are, and what the code prints.
    phrases = [*re.findall(r"[a-z]+(?: [a-z]+){7}", "\n".join(answers)), "# →"]
    assert len(phrases) > 3
    for keeps in (True, False):
        main = export(*notebook.cells, answers=keeps)
        text = html.unescape(main.file)
        assert main.said == ([] if keeps else [f"Removed {len(answers)} answers."])
        assert [each for each in phrases if (each in text) != keeps] == []
