"""A student does each lesson's "Try it" steps in its exported page, on a phone and offline.

Each figure that a lesson's text quotes is looked for both in that text and in the widget.
"""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import drag, press, slider, switch
from tests.browser.test_accessibility import serious_violations

WARNINGS = "li:not(.kw-quiet, .kw-peaks, .kw-offer):has(.kw-message)"
PHONE, SMALL_PHONE = {"width": 390, "height": 844}, {"width": 360, "height": 740}
# What pushes the page sideways. Code, tables and formulas may scroll inside their own frames.
OVERFLOW = "document.documentElement.scrollWidth - innerWidth"
# A lesson's own tables and formulas must not need that, since a reader would miss their ends.
CUT_OFF = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)"


class Lesson:
    def __init__(self, page):
        self.page = page
        places = page.locator("[data-exhibit]")
        expect(page.locator("[data-exhibit] .kw")).to_have_count(places.count())
        self.widgets = places.all()
        self.untried = page.locator("p", has_text="Try it.").all_inner_texts()

    def tries(self, words):
        (step,) = [each for each in self.untried if words in each]
        self.untried.remove(step)

    def says(self, *phrases):
        text = " ".join(" ".join(self.page.locator(".kw-text").all_inner_texts()).split())
        assert [each for each in phrases if each not in text] == []

    def finish(self):
        """No step is left, and the page as the student leaves it is accessible and fits a phone."""
        assert self.untried == []
        self.page.evaluate("document.querySelectorAll('details').forEach(d => { d.open = true })")
        self.page.set_viewport_size(SMALL_PHONE)
        self.page.wait_for_function(f"{OVERFLOW} === 0")
        assert self.page.locator(".kw-text .kw-scroll").evaluate_all(CUT_OFF) == []
        assert serious_violations(self.page.locator("html")) == []


@pytest.fixture
def lesson(run, open_offline):
    """Each theme gets about half of the pages."""

    def open_lesson(name, theme):
        return Lesson(open_offline(run(name).page, color_scheme=theme, viewport=PHONE))

    return open_lesson


def histogram(root):
    return root.get_by_role("img", name=re.compile("^Histogram.* bins? from"))


def expect_bins(root, bins, dithered=False):
    name = re.compile(f"{', dithered,' if dithered else '(?<!dithered,)'} with {bins} bins? ")
    expect(root.get_by_role("img", name=name)).to_be_visible()


def filled_bins(root):
    return root.locator(".kw-bars").get_attribute("d").count("M")


def type_bins(root, bins, name="Number of bins"):
    box = root.get_by_role("spinbutton", name=name, exact=True)
    box.fill(str(bins))
    box.press("Enter")


def choose(root, menu, option):
    root.get_by_role("combobox", name=menu).select_option(label=option)


def point_at(root, across, up=0.2):
    """Gives the tip. The shares are of the bars' extent."""
    histogram(root).scroll_into_view_if_needed()
    box = root.locator(".kw-bars").bounding_box()
    root.page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])
    return root.locator(".kw-tip").first


def bests_of_draws(playground):
    bests = []
    for _ in range(4):
        bests.append(int(slider(playground).input_value()))
        assert playground.locator(WARNINGS).all_inner_texts() == []
        assert "Check " not in playground.inner_text()
        before = playground.locator(".kw-fine").get_attribute("d")
        press(playground, "Draw again")
        expect(playground.locator(".kw-fine")).not_to_have_attribute("d", before)
    return bests


def test_how_many_bins(lesson):
    it = lesson("1-how-many-bins", "light")
    bills, playground = it.widgets

    it.tries("Then press Reveal")
    assert not re.search(r"\bbest\b|\b15\b", bills.inner_text(), re.IGNORECASE)
    drag(slider(bills), 0.02, 0.2)
    guess = slider(bills).input_value()
    expect_bins(bills, guess)
    press(bills, "Reveal")
    expect(bills).to_contain_text(re.compile(f"You chose {guess} bins.*15"))

    it.tries("Fit and penalty")
    press(bills, "More")
    switch(bills, "Fit and penalty").click()
    table = it.page.locator(".kw-text table", has_text="Occam penalty")
    rows = [each.split() for each in table.locator("tbody tr").all_inner_texts()]
    assert [row[0] for row in rows] == ["3", "15", "30"]
    for bins, gain, penalty, score in rows:
        type_bins(bills, bins)
        expect(bills.locator(".kw-breakdown .kw-number")).to_have_text([gain, f"−{penalty}", score])

    it.tries("for each Source")
    bests = {}
    for source in ("Uniform", "Four steps", "Gaussian", "Three peaks"):
        choose(playground, "Source", source)
        expect(playground.locator(".kw-pdf").last).to_be_attached()
        bests[source] = bests_of_draws(playground)
    assert (bests["Uniform"], bests["Four steps"]) == ([1] * 4, [4] * 4)
    assert len(set(bests["Gaussian"])) > 1 and min(bests["Three peaks"]) > 24
    choose(playground, "Source", "Old Faithful")
    expect_bins(playground, 9)
    expect(playground.get_by_role("button", name="Draw again")).to_be_disabled()
    choose(playground, "Source", "Gaussian")
    choose(playground, "Rounding", "0.1")
    expect_bins(playground, 47)
    switch(playground).click()
    press(playground, "Best")
    expect_bins(playground, 11, dithered=True)
    it.finish()


def test_how_much_data(lesson):
    it = lesson("2-how-much-data", "dark")
    two, three, playground = it.widgets

    it.tries("from end to end")
    drag(slider(two), 0.01, 0.999)
    expect_bins(two, 100)
    expect(two).to_contain_text("about as probable")
    press(two, "Best")
    expect_bins(two, 1)

    it.tries("from 9 to 12")
    type_bins(three, 9)
    filled = []
    for bins in (10, 11, 12):
        slider(three).press("ArrowRight")
        expect_bins(three, bins)
        filled.append(filled_bins(three))
    assert filled == [2, 3, 3]
    expect(three).to_contain_text("best 10")
    it.says("keeps the pair together, here 10")

    it.tries("Set Sample size to 15")
    for size in ("15", "50", "150", "1,000"):
        choose(playground, "Sample size", size)
        expect(playground).to_contain_text(f"{size} values")
        assert (1 in bests_of_draws(playground)) == (size in ("15", "50"))
        assert ("With only" in playground.inner_text()) == (size in ("15", "50"))
    it.finish()


def test_rounding_and_dithering(lesson):
    it = lesson("3-rounding-and-dithering", "light")
    bell, geyser, air = it.widgets

    it.tries("0.1 under Round to")
    expect_bins(bell, 11)
    press(bell, "More")
    choose(bell, "Round to", "0.1")
    press(bell, "Best")
    expect_bins(bell, 47)
    expect(bell).to_contain_text("artefact")
    expect(bell).to_contain_text("of 1 to 50")
    drag(slider(bell), 0.2, 0.999)
    expect(bell.locator(".kw-verdict")).to_contain_text("narrower than the step")
    it.says("has 11 bins", "now 47 bins", "for 1,000 values is 50")

    it.tries("still rounded to 0.1")
    switch(bell).click()
    press(bell, "Best")
    expect_bins(bell, 11, dithered=True)
    it.says("It is 11 again")

    it.tries("where the fence begins")
    drag(slider(geyser), 0.1, 0.8)
    assert int(slider(geyser).input_value()) > 53
    expect(geyser.locator(".kw-verdict")).to_contain_text("narrower than the step")
    switch(geyser).click()
    press(geyser, "Best")
    expect_bins(geyser, 9, dithered=True)

    it.tries("Align to grid")
    switch(geyser).click()
    type_bins(geyser, 35)
    expect(geyser).to_contain_text("artefact")
    switch(geyser, "Align to grid").click()
    expect(geyser).to_contain_text("each 6 wide, aligned")
    expect(geyser).not_to_contain_text("artefact")

    it.tries("under the heaps")
    expect(air).to_contain_text("artefact")
    assert int(slider(air).input_value()) > 60
    switch(air).click()
    press(air, "Best")
    expect(air).not_to_contain_text("artefact")
    expect(air).to_contain_text("One peak")
    assert int(slider(air).input_value()) < 25
    it.says("under 25 bins where there were over 60")
    it.finish()


def test_reviewing_a_table(lesson):
    it = lesson("4-reviewing-a-table", "dark")
    review, wet, spoilt = it.widgets
    opened = review.locator(".kw-opened").last

    def sentences(root):
        return root.get_by_role("listitem").filter(has=it.page.get_by_role("button", name="Accept"))

    def open_column(name):
        press(review.get_by_role("table"), name)
        expect(histogram(review)).to_have_accessible_name(re.compile(name))

    it.tries("Read the sentences")
    named = sentences(review).locator("strong").all_inner_texts()
    assert set(named) == {"wind_speed", "visibility"}
    for column, seen in (
        ("wind_speed", "1,?048"),
        ("visibility", "10 makes up 80%"),
        ("humidity", 'means "all"'),
    ):
        open_column(column)
        expect(opened).to_contain_text(re.compile(seen))

    it.tries("choose wind_direction")
    open_column("wind_direction")
    expect(opened).to_contain_text("artefact")
    press(opened, "Align the bins")
    expect(opened).not_to_contain_text("artefact")
    counts = []
    for _ in range(filled_bins(opened)):
        histogram(review).press("ArrowRight")
        counts.append(
            int(re.search(r"(\d+) values", opened.locator(".kw-tip").first.inner_text())[1])
        )
    before_the_hill = counts[: len(counts) * 3 // 5]
    assert before_the_hill[0] > 1.5 * max(before_the_hill[1:])

    it.tries("choose precipitation")
    open_column("precipitation")
    expect(opened).to_contain_text('means "none"')
    press(opened, "Cut the tower")
    expect(histogram(opened)).to_contain_text("91% are 0")
    expect(wet).to_contain_text(re.compile(r"187 values.*0 set aside.*\(91%\)"))
    it.says("91% were dry", "the other 187", "Rows: 136 Their strongest wind: 0.0")

    it.tries("press Accept")
    press(sentences(review).filter(has_text="visibility"), "Accept")
    expect(review).to_contain_text(re.compile("1 thing to look at.*visibility:point_mass"))
    it.says("Still suspect: 0")

    it.tries("Can you find either fault")
    said = " ".join(sentences(spoilt).all_inner_texts())
    assert "for 18 hours" in said and re.search(r"to 1,?003.3 and back", said)
    it.finish()


def test_two_dimensions(lesson):
    it = lesson("5-two-dimensions", "light")
    penguins, geyser = it.widgets

    def expect_cells(root, shape):
        expect(root.get_by_role("img", name=f"in {shape} bins")).to_be_visible()

    it.tries("Bins across to 15")
    type_bins(penguins, 15, "Number of bins across")
    type_bins(penguins, 13, "Number of bins up")
    expect_cells(penguins, "15 × 13")
    penguins.get_by_role("img", name="in 15 × 13 bins").hover()
    expect(penguins.locator(".kw-tip").first).to_contain_text(re.compile(r"\d points?"))
    press(penguins, "Best")
    expect_cells(penguins, "8 × 5")

    it.tries("How many are there?")
    expect_cells(geyser, "9 × 5")
    switch(geyser).click()
    press(geyser, "Best")
    expect_cells(geyser, "5 × 8")
    it.says("The best is 8 × 5", "from 9 × 5 to 5 × 8")
    it.finish()


def test_long_tails(lesson):
    it = lesson("6-long-tails", "dark")
    delays, peaks = it.widgets

    it.tries("Then turn on Log axis")
    expect_bins(delays, 83)
    assert filled_bins(delays) == 83 - 55
    drag(slider(delays), 0.1, 0.999)
    assert int(slider(delays).input_value()) > 120
    switch(delays, "Log axis").click()
    expect(delays).to_contain_text("bins on a log axis")
    it.says("Of the 83 bins", "55 are empty", "symlog equal linear variable linear equal")

    it.tries("Turn on Variable widths")
    expect_bins(peaks, 56)
    switch(peaks, "Variable widths").click()
    expect(peaks).to_contain_text("15 bins of variable width")
    it.says("56 of them", "The best has 15")

    it.tries("set Bins to 7")
    type_bins(peaks, 7)
    expect_bins(peaks, 7)
    expect(point_at(peaks, 0.25)).to_contain_text("204 values")
    expect(point_at(peaks, 0.37)).to_contain_text("105 values")
    it.says("204 against 105")
    it.finish()


def test_which_peaks_are_real(lesson):
    it = lesson("7-which-peaks-are-real", "dark")
    bell, flippers, bills = it.widgets

    def table(heading):
        rows = it.page.locator(".dataframe", has_text=heading).locator("tbody tr").all()
        return [[int(each) for each in row.locator("td").all_inner_texts()] for row in rows]

    it.tries("Write down how many peaks")
    for root, line in (
        (bell, "^One peak, near [^;]*$"),
        (flippers, "^Two peaks, near 190 and 215"),
    ):
        assert not re.search(r"\bpeaks?\b", root.inner_text())
        press(root, "Reveal")
        expect(root.locator(".kw-peaks")).to_have_text(re.compile(line))
    _, (hunted,), (tested,) = table("Fooled")
    assert tested < 5
    it.says(f"a false dip in {hunted} of the 200", "near 190 and 215 mm")

    it.tries("Mark peaks")
    press(flippers, "More")
    switch(flippers, "Mark peaks").click()
    marks = flippers.locator(".kw-peak")
    expect(marks).to_have_count(2)
    places = [each.bounding_box()["x"] for each in marks.all()]
    for bins in (2, 60):
        type_bins(flippers, bins)
        expect_bins(flippers, bins, dithered=True)
        assert [each.bounding_box()["x"] for each in marks.all()] == pytest.approx(places, abs=10)

    it.tries("How many peaks do you expect")
    press(bills, "Reveal")
    expect(bills).to_contain_text(re.compile("One peak.*the bump near 39 could be chance"))
    it.says("the bump near 39 could be chance. That")
    two, three, four = zip(*table("Gap 2"), strict=True)
    assert max(two) <= 2 and three[1] < three[2] < 48 <= min(three[3], four[1])
    it.finish()


def test_the_tour(lesson):
    it = lesson("tour", "light")
    geyser, delays, zoomed, groups, review, *_ = it.widgets

    it.tries("At 3 the two humps are gone")
    for bins in (3, 40):
        type_bins(geyser, bins)
        expect_bins(geyser, bins)
    press(geyser, "Best")
    expect_bins(geyser, 9)

    it.tries("to select the late flights")
    switch(delays, "Log axis").click()
    expect(delays).to_contain_text("bins on a log axis")
    drag(histogram(delays), 0.55, 0.95)
    expect(histogram(delays)).to_contain_text(re.compile(r"\d{3} values.*%"))
    expect(delays.get_by_role("button", name=re.compile("Zoom|Rows"))).to_have_count(0)

    it.tries("Align the bins")
    expect(zoomed).to_contain_text("holds 2 steps")
    press(zoomed, "Align the bins")
    expect(zoomed).to_contain_text("wide, aligned")
    expect(zoomed).not_to_contain_text("holds 2 steps")

    it.tries("Which species stands apart")
    drag(slider(groups), 0.2, 0.5)
    expect_bins(groups, slider(groups).input_value())
    expect(groups).to_contain_text(re.compile("Very strong evidence.*Gentoo"))

    it.tries("Choose wind_speed")
    press(review.get_by_role("table"), "wind_speed")
    expect(review.locator(".kw-opened").last).to_contain_text(re.compile("1,?048"))
    it.finish()
