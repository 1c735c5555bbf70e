import pytest

GROUPS = {"east": [12, 7, 30], "north": [5, 9], "south": [8], "west": [14, 3, 6]}
PARTS = [value for values in GROUPS.values() for value in values]


def report(label, *, is_first=False, repeats=1):
    lines = ["area,shop,year,sold"]
    for area, values in GROUPS.items():
        rows = [f"{area},s{at},2024,{x}" for at, x in enumerate(values * repeats)]
        total = f"{label.format(area)},2024,{sum(values) * repeats}"
        lines += [total, *rows] if is_first else [*rows, total]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("is_first", [False, True])
@pytest.mark.parametrize(
    "label", ["{},Total", "{} total,", "Subtotal,", "{},All", "{},", "{},Summe"]
)
def test_subtotals_are_skipped_with_a_note(read, label, is_first):
    reading = read(report(label, is_first=is_first))
    assert reading.frame["sold"].tolist() == PARTS
    assert any("subtotals" in note for note in reading.notes)


def test_a_grand_total_goes_with_them(read):
    reading = read(report("{},Total") + f"all,Total,2024,{sum(PARTS)}\n")
    assert reading.frame["sold"].tolist() == PARTS
    assert reading.lines.tolist() == [2, 3, 4, 6, 7, 9, 11, 12, 13]


def test_subtotals_far_apart_are_found(read):
    assert len(read(report("{},Total", repeats=400)).frame) == 400 * len(PARTS)


def test_a_column_is_numbers_once_the_labels_have_gone(read):
    reading = read("week,n\n1,4\n2,6\n3,1\nTotal,11\n4,5\n5,8\nTotal,13\n6,2\n")
    assert reading.frame["week"].tolist() == [1, 2, 3, 4, 5, 6]
    assert (reading.frame["week"].dtype, reading.partly_read) == ("int64", {})


def test_totals_that_add_up_no_neighbours_are_kept_with_a_note(read):
    reading = read("sex,rate\n" + "Total,5.5\nmen,6.5\nwomen,4.5\n" * 3)
    assert len(reading.frame) == 9 and reading.notes[0].startswith("Kept 3 rows")


@pytest.mark.parametrize("label", ["Total Recall", "All", ""])
def test_a_label_alone_drops_nothing(read, label):
    reading = read("film,n\n" + f"Up,4\nJaws,6\n{label},90\n" * 3 + "Heat,5\n")
    assert (len(reading.frame), reading.notes) == (10, ())
