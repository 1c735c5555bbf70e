import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._review.thumbnail import Thumbnail
from tests.widgets.state import state_size


@pytest.fixture
def table(rng):
    x = rng.normal(50, 10, 600)
    return pd.DataFrame(
        {
            "clean": x,
            "fine": x.round(2),
            "padded": np.where(np.arange(600) < 12, -999, x),
            "town": "Ely",
            "weight": [*map(str, x[3:].round(1)), "12 kg", "<5", "<5"],
            "empty": np.nan,
            "flag": True,
            "lists": [[1]] * 600,
        }
    )


def test_columns_come_worst_first(table):
    frame = kw.review(table.drop(columns="weight")).to_frame()
    assert frame.severity.to_dict() == {"padded": "warning", "fine": "info", "clean": "ok"}
    assert list(frame.index) == ["padded", "fine", "clean"]
    assert frame.loc["fine", ["n", "best", "resolution", "findings"]].tolist() == [
        600,
        kw.fit(table.fine).best,
        0.01,
        "rounded",
    ]


def test_the_frame_adds_its_new_columns_after_the_released_ones(table):
    frame = kw.review(table.drop(columns="weight")).to_frame()
    assert list(frame)[7:] == ["kind", "min", "max", "suspect"]
    assert frame["min"].to_dict() == table[frame.index].min().to_dict()
    assert frame["max"].to_dict() == table[frame.index].max().to_dict()
    assert frame["max"].dtype == float and set(frame.kind) == {"measurement"}
    assert frame.suspect.map(bool).to_dict() == {"padded": True, "fine": False, "clean": False}


def test_the_least_and_greatest_keep_their_type():
    days = pd.date_range("2024-03-01", periods=3)
    table = {"day": days, "zoned": days.tz_localize("Asia/Tokyo"), "gap": days - days[0]}
    table |= {"long": np.array([1, 2, 4]) + 2**60, "same": [2.5] * 3, "inf": [1, 2, np.inf]}
    frame = kw.review(table).to_frame()
    for name, values in (table | {"inf": [1, 2]}).items():
        assert frame.loc[name, ["min", "max"]].tolist() == [values[0], values[-1]]


def test_an_impossible_value_ranks_above_heaping_and_that_above_rounding(rng):
    x = rng.normal(45, 12, 3000)
    table = {
        "coarse": (x / 4).round() * 4.1,
        "heaped": np.where(rng.random(3000) < 0.3, 5 * np.round(x / 5), x.round()),
        "impossible": np.r_[x[1:], 4000],
    }
    review = kw.review(table)
    assert list(review.to_frame().index) == ["impossible", "heaped", "coarse"]
    assert review.to_frame().loc["coarse", ["severity", "suspect"]].tolist() == ["warning", ""]
    assert repr(review).startswith("3,000 rows · 3 columns · 1 thing to look at")


def test_every_column_has_a_row_and_the_frame_gives_text_on_request(table):
    review = kw.review(table.assign(county="Cambs"))
    assert {each["name"] for each in review._overview["rows"]} == {*table, "county"}
    notes = review.to_frame().attrs["notes"]
    assert "Skipped town and county: Each is text." in notes
    assert any("600 missing" in each for each in notes)
    frame = review.to_frame(text=True)
    assert frame.loc["town", ["kind", "n", "labels"]].tolist() == ["category", 600, 1]
    assert frame.kind[["flag", "lists", "empty"]].tolist() == ["flag", "other", "empty"]


def test_rows_are_positions_in_the_table_as_given(table):
    table.loc[[0, 5], "padded"] = np.nan
    review = kw.review(table.set_axis(table.index[::-1]))
    assert review.rows("padded", "point_mass").tolist() == [1, 2, 3, 4, 6, 7, 8, 9, 10, 11]
    assert review.rows("padded", "dropped").tolist() == [0, 5]
    assert review.rows("clean", "outliers").tolist() == []
    assert review.rows("empty", "dropped").tolist() == list(range(600))


@pytest.mark.parametrize(
    ("column", "code", "cause"),
    [
        ("paded", "outliers", "Did you mean 'padded'"),
        ("padded", "outlier", "Choose from .*outliers"),
        ("padded", "duplicates", "belong to no column"),
        ("town", "outliers", "was skipped. It is text"),
    ],
)
def test_rows_that_cannot_be_given_say_why(table, column, code, cause):
    with pytest.raises(ValueError, match=cause):
        kw.review(table).rows(column, code)


def remark(review, code):
    return next(each for each in review._overview["findings"] if each["code"] == code)


def sent_for(review, rows):
    sent = []
    review.send = sent.append
    review._handle_custom_msg({"rows": rows, "request": "r"}, [])
    return sent[0]


def test_the_rows_that_spoil_a_column_come_on_request(table):
    review = kw.review(table)
    assert review.rows("weight", "unreadable").tolist() == [597, 598, 599]
    answer = sent_for(review, remark(review, "unreadable")["rows"])
    assert (answer["positions"], answer["names"][:2]) == ([597, 598, 599], ["weight", "clean"])
    assert [row[0] for row in answer["cells"]] == ["12 kg", "<5", "<5"]


def test_duplicated_rows_are_told_once_and_come_on_request(table):
    review = kw.review(table.iloc[[*range(600), 20, 30], :4])
    answer = sent_for(review, remark(review, "duplicates")["rows"])
    assert answer["positions"] == [20, 600, 30, 601]
    assert repr(review).count("duplicates") == 1


def test_a_dask_table_has_ends_but_no_rows(table):
    import dask.dataframe as dd

    review = kw.review(dd.from_pandas(table[["padded"]], npartitions=2))
    assert review.to_frame().loc["padded", "min"] == -999
    with pytest.raises(ValueError, match="Chunked"):
        review.rows("padded", "outliers")


@pytest.mark.parametrize("name", ["a:b:", 3])
@pytest.mark.parametrize("form", ["text", "list", "pairs", "dict"])
def test_an_accepted_finding_stays_in_view_and_is_no_longer_suspect(rng, name, form):
    table = {"first": rng.normal(size=500), name: np.r_[rng.random(499), 900]}
    text = f"{name}:outliers"
    forms = {"text": text, "list": [text, "first:gap"], "pairs": [(name, "outliers")]}
    review = kw.review(table, ignore=forms.get(form, {name: ["outliers"]}))
    before, after = kw.review(table).to_frame(), review.to_frame()
    assert before.suspect.to_dict() == {name: "outliers", "first": ""}
    assert after.suspect.to_dict() == {"first": "", name: ""}
    assert after.loc[name, ["severity", "findings"]].equals(
        before.loc[name, ["severity", "findings"]]
    )
    assert "[outliers accepted]" in repr(review) and "1 finding accepted" in repr(review)
    assert review.rows(name, "outliers").tolist() == [499]


@pytest.mark.parametrize(
    ("ignore", "cause"),
    [
        ("paded:gap", "Did you mean 'padded'"),
        ({"padded": "gaps"}, "Choose from .*gap"),
        ("padded", "COLUMN:CODE"),
        (7, "COLUMN:CODE"),
        ("padded:duplicates", "'duplicates' alone"),
    ],
)
def test_ignoring_what_cannot_be_is_an_error(table, ignore, cause):
    with pytest.raises(ValueError, match=cause):
        kw.review(table, ignore=ignore)


def test_duplicate_and_odd_names_open_the_right_column(rng):
    names = ["a", "a", 3, ("b", 1), None]
    table = pd.DataFrame(
        rng.random((200, 5)) + np.arange(5),
        columns=pd.Index(names, dtype=object, tupleize_cols=False),
    )
    review = kw.review(table)
    assert list(review.to_frame().index) == names
    table.iloc[:, :] = 0.0
    for row in range(5):
        review.set_state({"_selected": row})
        assert (review._loaded, int(review._scene["raw"]["tables"]["lo"])) == (row, row)


def test_a_file_is_read_with_its_options(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("a;b\n1,250;x\n2,500;y\n4,750;z\n")
    assert kw.review(path, decimal=",").to_frame().resolution.tolist() == [0.25]
    with pytest.raises(TypeError, match="no path was given"):
        kw.review({"a": [1]}, decimal=",")
    with pytest.raises(TypeError, match="use KnuthWidget"):
        kw.review([1, 2])


def test_a_table_with_nothing_to_bin_is_an_empty_review():
    review = kw.review(pd.DataFrame({"a": ["x"]}))
    assert review.to_frame().empty and "1 label" in review.to_html()


@pytest.mark.slow
def test_five_hundred_columns_keep_the_state_small(rng):
    review = kw.review(pd.DataFrame(rng.normal(size=(300, 500)).round(1)))
    review._selected = 499
    assert state_size(review) < 2_000_000


def thumbnail_of(values):
    (row,) = kw.review({"x": values})._overview["rows"]
    return {
        name: list(it) if isinstance(it, bytes) else it for name, it in row["thumbnail"].items()
    }


def test_a_flag_is_drawn_as_two_bars():
    thumbnail = thumbnail_of([0] * 900 + [1] * 100)
    assert (thumbnail["heights"], thumbnail["marks"], thumbnail["is_levels"]) == (
        [240, 27],
        [],
        True,
    )


def test_a_few_years_get_a_bar_each():
    thumbnail = thumbnail_of([2007] * 100 + [2008] * 200 + [2009] * 50)
    assert (thumbnail["heights"], thumbnail["is_levels"]) == ([120, 240, 60], True)


def test_pooling_bars_keeps_their_area():
    thumbnail = Thumbnail(np.linspace(0, 1, 7), np.array([1, 0, 0, 0.5, 0.5, 1]), np.arange(7))
    assert thumbnail.pooled(2) == pytest.approx([0.5, 1])
    assert thumbnail.pooled(4) == pytest.approx([0.8, 0, 0.6, 1])


def test_a_thumbnail_marks_a_suspect_finding(rng):
    assert thumbnail_of(np.r_[rng.random(999), 30])["marks"][-1] == 240
    assert thumbnail_of(np.r_[rng.random(999), -30])["marks"][0] == 0


def test_a_thumbnail_has_no_comb(rng):
    heights = np.array(thumbnail_of(rng.normal(0, 12, 200_000).round())["heights"])
    body = heights[heights > 60]
    # One step more in a bin would make it half as tall again as its neighbours.
    assert len(body) > 10 and (body[1:-1] < 1.15 * (body[:-2] + body[2:]) / 2).all()


def test_a_long_tail_gets_a_log_axis_that_says_so(rng):
    values = rng.lognormal(0, 2, 3000)
    heights = np.array(thumbnail_of(values)["heights"])
    assert thumbnail_of(values)["is_log"] and 0.3 < heights.argmax() / len(heights) < 0.7
    assert " log " in repr(kw.review({"x": values}))
    assert not thumbnail_of(np.log(values))["is_log"]


def test_text_that_is_mostly_numbers_shows_the_rest_without_a_warning():
    review = kw.review({"cost": [1.5, 2.5, 4] * 25 + ["$-"] * 25})
    (found,) = (each for each in review.findings if each.code == "unreadable")
    assert "'$-' (25)" in found.message and found.severity == "info"


def test_copied_python_reads_the_file_as_the_review_did(tmp_path):
    path = tmp_path / "it's.csv"
    path.write_text("a;b\n1,250;x\n-9;x\n2,500;y\n4,750;z\n")
    review = kw.review(path, decimal=",", missing=-9)
    review.set_state({"_selected": 0})
    edges = eval(review._scene["raw"]["code"], {"kw": kw}).histogram().edges
    assert (edges[0], edges[-1]) == (1.25, 4.75)


def test_a_dask_column_that_fails_part_way_is_unreadable_and_text_is_not(tmp_path):
    import dask.dataframe as dd

    for name, kg in (("a", "1.5"), ("b", "heavy")):
        (tmp_path / f"{name}.csv").write_text("kg,town\n" + f"{kg},Ely\n" * 3)
    kg, town = kw.review(dd.read_csv(tmp_path / "*.csv"))._result.skipped
    assert [seen.code for seen in kg.data.observations] == ["unreadable"]
    assert "\n" not in kg.data.reason and not town.data.observations
