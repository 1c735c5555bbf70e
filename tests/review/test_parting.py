"""Whatever the format or the library, the good rows and the bad together are exactly the input."""

import csv
import datetime as dt
import gzip
import io
import json
import random
import zipfile
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
from astropy import units
from astropy.table import QTable

import knuth_widget as kw
from knuth_widget._cli import main
from knuth_widget._review import parting

ROWS = 24
LIMITS = {"kg": (0, 99)}
TEXTS = [
    "plain",
    "",
    "NA",
    " padded ",
    "é",
    'a "b"',
    "x,y;z",
    "two\nlines",
    "a\r\nb",
    "=1+1",
    "Max",
]
NUMERALS = ["1.10", "12345678901234567.89", "1e3", "-0.0", "7"]


def weights(rng):
    """In order, so that the parts can be merged again. Three are beyond `LIMITS`."""
    heavy = rng.sample(range(ROWS), 3)
    return [rng.randrange(20, 60) + 0.5 + 900 * (at in heavy) for at in range(ROWS)], sorted(heavy)


@pytest.fixture
def split(tmp_path):
    """Run `--split` on a file's content, and give that of the good file and the bad."""

    def split(content, ending=".csv"):
        paths = [tmp_path / name for name in ("in", f"good{ending}", f"bad{ending}")]
        paths[0].write_bytes(content.encode() if isinstance(content, str) else content)
        flags = ["--column", "kg", "--limit", "kg=0..99", "--split"]
        assert main([str(paths[0]), *flags, *map(str, paths[1:])]) == 0
        return [each.read_bytes() for each in paths[1:]]

    return split


def cells_of(content, delimiter=","):
    return list(csv.reader(io.StringIO(content.decode(), newline=""), delimiter=delimiter))


def parted(items, heavy):
    return [x for at, x in enumerate(items) if at not in heavy], [items[at] for at in heavy]


def check_cells(files, header, rows, heavy, delimiter=","):
    good, bad = (cells_of(each, delimiter) for each in files)
    assert (good[0], bad[0]) == (header, [*header, "findings"])
    assert (good[1:], [row[:-1] for row in bad[1:]]) == parted(rows, heavy)


def as_zip(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("t.csv", content)
    return file.getvalue()


def delimited(rng, split, tmp_path):
    kg, heavy = weights(rng)
    mark, end = rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"])
    codec = rng.choice(["utf-8", "cp1252", "utf-16-le", "utf-16-be"])
    start = "\ufeff" * (codec != "cp1252" and rng.random() < 0.5)

    def field(cell):
        must = any(each in cell for each in f'{mark}"\r\n')
        return '"' + cell.replace('"', '""') + '"' if must or rng.random() < 0.3 else cell

    header = ["id", "kg", "", "note", "amount"]
    rows = [
        [f"{at:04}", str(x), "", rng.choice(TEXTS), rng.choice(NUMERALS)] for at, x in enumerate(kg)
    ]
    top, *records = (mark.join(map(field, row)) for row in [header, *rows])
    content = (start + end.join([top, *records, ""])).encode(codec)
    good, bad = split(rng.choice([bytes, gzip.compress, as_zip])(content))
    kept, dropped = parted(records, heavy)
    assert good == (start + end.join([top, *kept, ""])).encode(codec)
    rest = bad.decode(codec).removeprefix(start)
    for record in [top, *dropped]:
        assert rest.startswith(record + mark)
        reason, _, rest = rest.removeprefix(record + mark).partition(end)
        assert reason == "findings" if record is top else "out_of_limits in kg" in reason
    assert rest == ""
    good, bad = (pq.read_table(io.BytesIO(x)).to_pylist() for x in split(content, ".parquet"))
    assert tuple([[*row.values()][:5] for row in x] for x in (good, bad)) == parted(rows, heavy)


def json_text(rng, split, tmp_path):
    kg, heavy = weights(rng)
    header = ["kg", "note", "amount"]
    rows = [[str(x), rng.choice(TEXTS), rng.choice([*NUMERALS, "true", "[1.50]"])] for x in kg]
    literals = [[x, json.dumps(note), amount] for x, note, amount in rows]
    objects = ['{{"kg": {}, "note": {}, "amount": {}}}'.format(*row) for row in literals]
    for text in ("\n".join(objects), f"[{','.join(objects)}]"):
        check_cells(split(text), header, rows, heavy)
    keyed = "{" + ",".join(f'"k{at}": {x}' for at, x in enumerate(objects)) + "}"
    with_keys = [[*row, f"k{at}"] for at, row in enumerate(rows)]
    check_cells(
        split(keyed.replace("[1.50]", "1")),
        [*header, "index"],
        json.loads(json.dumps(with_keys).replace("[1.50]", "1")),
        heavy,
    )


def workbook(rng, split, tmp_path):
    kg, heavy = weights(rng)
    rows = [[f"{at:04}", x, rng.choice(TEXTS[:3] + TEXTS[4:7])] for at, x in enumerate(kg)]
    path = tmp_path / rng.choice(["t.xlsx", "t.ods"])
    pd.DataFrame(rows, columns=["id", "kg", "note"]).to_excel(path, index=False)
    texts = [list(map(str, row)) for row in rows]
    check_cells(split(path.read_bytes(), ".tsv"), ["id", "kg", "note"], texts, heavy, "\t")


def arrow_table(rng):
    kg, heavy = weights(rng)
    columns = {
        "kg": pa.array(kg),
        "small": pa.array(rng.choices([1, None], k=ROWS), pa.int8()),
        "price": pa.array([Decimal("12345678901234567.10")] * ROWS),
        "until": pa.array([dt.datetime(9999, 12, 31)] * ROWS),
        "note": pa.array(rng.choices([*TEXTS, None], k=ROWS)),
        "site": pa.array(rng.choices("ab", k=ROWS)).dictionary_encode(),
        "tags": pa.array(
            rng.choices([[1], [], None], k=ROWS), pa.list_(pa.field("element", "int64"))
        ),
    }
    schema = pa.table(columns).schema.set(0, pa.field("kg", "double", False, {"unit": "kg"}))
    return pa.table(columns, schema.with_metadata({"by": "lab"})), heavy


def arrow_file(rng, split, tmp_path):
    table, heavy = arrow_table(rng)
    pq.write_table(table, parquet := io.BytesIO(), row_group_size=10)
    with pa.ipc.new_file(feather := io.BytesIO(), table.schema) as writer:
        writer.write_table(table)
    ending = rng.choice([".parquet", ".feather"])
    files = split(rng.choice([parquet, feather]).getvalue(), ending)
    good, bad = (
        pq.read_table(io.BytesIO(x)) if ending == ".parquet" else pa.ipc.open_file(x).read_all()
        for x in files
    )
    assert good.schema == table.schema and good.schema.metadata == {b"by": b"lab"}
    assert (good.to_pylist(), bad.drop_columns("findings").to_pylist()) == parted(
        table.to_pylist(), heavy
    )
    good = pl.read_csv(split(gzip.compress(parquet.getvalue()))[0], infer_schema=False)
    assert good["note"].to_list() == parted(table["note"].to_pylist(), heavy)[0]
    assert good.row(0)[2:4] == ("12345678901234567.10", "9999-12-31 00:00:00")


def coded_file(rng, split, tmp_path):
    kg, heavy = weights(rng)
    answers, path = rng.choices([1.0, 2.0, 98.0, 99.0], k=ROWS), tmp_path / "t"
    frame = pd.DataFrame({"kg": kg, "q": answers})
    pyreadstat.write_sav(frame, path, missing_ranges={"q": [98, 99]})
    rows = [list(map(str, row)) for row in zip(kg, answers, strict=True)]
    check_cells(split(path.read_bytes()), ["kg", "q"], rows, heavy)
    pyreadstat.write_xport(frame, path)
    check_cells(split(path.read_bytes()), ["kg", "q"], rows, heavy)
    frame["q"] = frame["q"].astype(object).replace({98.0: "a", 99.0: "b"})
    pyreadstat.write_dta(frame, path, missing_user_values={"q": ["a", "b"]})
    rows = [[x, {"98.0": ".a", "99.0": ".b"}.get(q, q)] for x, q in rows]
    check_cells(split(path.read_bytes()), ["kg", "q"], rows, heavy)


FORMATS = {delimited: 10, json_text: 1, workbook: 2, arrow_file: 3, coded_file: 1}


@pytest.mark.parametrize(("check", "seed"), [(x, i) for x, n in FORMATS.items() for i in range(n)])
def test_good_and_bad_together_are_the_file(split, tmp_path, check, seed):
    check(random.Random(seed), split, tmp_path)


BODY = "".join(f"P{at},{20 + at}.5\n" for at in range(9))
WHY = "out_of_limits in kg"


def test_what_is_no_row_goes_to_the_bad_file(split):
    good, bad = split(f"Survey\n\nwho,kg\n{BODY}# a pause\n\nQ,100\nTotal,320.5\nSource: us")
    assert good.decode() == f"who,kg\n{BODY}\n"
    header, *rows = cells_of(bad)
    assert header == ["who", "kg", "findings"]
    assert [row[0] for row in rows] == ["# a pause", "Q", "Total", "Source: us"]
    assert [row[2][:9] for row in rows] == ["not a row", "out_of_li", "not a row", "not a row"]


@pytest.mark.parametrize(
    ("top", "rows", "last", "bad"),
    [
        ("kg\n", '"20,5"\n21\n\n22\n', "100\n", f"kg;findings\n100;{WHY}\n"),
        ("n  kg\n", "1  20.5\n2  21.5\n", "3  100\n", f'n  kg findings\n3  100 "{WHY}"\n'),
        ("sep=;\nkg;n\n", "20;1\n21;2\n", "100\n", f"sep=;\nkg;n;findings\n100;;{WHY}\n"),
        ("kg,n\n", "20,1,\n21,2,\n", "100,3,\n", f"kg,n,,findings\n100,3,,{WHY}\n"),
        ("kg,t\nkg,s\n", "20,1\n21,2\n", "100,3\n", f"kg,t,findings\nkg,s,\n100,3,{WHY}\n"),
        ('"kg"\n', '"a" 20\n"b" 21\n', '"c" 100\n', f'"kg" findings\n"c" 100 "{WHY}"\n'),
        ('kg,"a\nb"\n', '20,5"\n21,x\n', "100,y", f'kg,"a\nb",findings\n100,y,{WHY}'),
    ],
)
def test_the_reason_stands_under_its_name(split, top, rows, last, bad):
    assert [each.decode() for each in split(top + rows + last)] == [top + rows, bad]


def test_an_index_and_periods_survive_parquet(split):
    frame = pd.DataFrame(
        {"kg": [20.5, 100, 22.5], "month": pd.period_range("2000", periods=3, freq="M")}
    )
    content = frame.set_axis(pd.RangeIndex(1000, 1003, name="id")).to_parquet()
    assert pd.read_parquet(io.BytesIO(split(content, ".parquet")[0])).index.tolist() == [1000, 1002]
    assert split(content)[0] == b"kg,month,id\n20.5,2000-01,1000\n22.5,2000-03,1002\n"


def test_split_of_a_path_keeps_types_only_where_they_lose_nothing(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "kg,zip,sum,code,note,cost\n20.50,02134,12345678901234567.89,-999,N/A,$5\n"
        "NA,90210,1.5,3, so ,$6\n0.10000000000000001,10001,2,4,,$7\n"
    )
    review = kw.review(path, missing=-999, ignore=["dropped", "spelling"])
    path.write_text("gone")
    good, _ = review.split()
    assert good.astype(object).where(good.notna(), None).to_dict("list") == {
        "kg": [20.5, None, 0.1],
        "zip": ["02134", "90210", "10001"],
        "sum": ["12345678901234567.89", "1.5", "2"],
        "code": ["-999", "3", "4"],
        "note": ["N/A", " so ", None],
        "cost": ["$5", "$6", "$7"],
    }


@pytest.mark.parametrize("fails", ["writing", "renaming"])
def test_both_files_are_written_or_neither(tmp_path, monkeypatch, fails):
    source, good, bad = (tmp_path / f"{name}.csv" for name in ("in", "good", "bad"))
    source.write_text(f"who,kg\n{BODY}")
    good.write_text("old")
    rename = Path.replace

    def locked(path, target):
        if Path(target).name == bad.name:
            raise PermissionError(13, "It is open in another program")
        return rename(path, target)

    bad.mkdir() if fails == "writing" else monkeypatch.setattr(Path, "replace", locked)
    before = sorted(tmp_path.iterdir())
    assert main([str(source), "--split", str(good), str(bad)]) == 2
    assert (good.read_text(), sorted(tmp_path.iterdir())) == ("old", before)


def test_lines_that_could_be_counted_wrongly_are_not_copied(tmp_path, capsys):
    (source := tmp_path / "in.csv").write_bytes(f"who,kg\r\0\n{BODY}".encode())
    assert main([str(source), "--split", *(str(tmp_path / x) for x in ("a.csv", "b.csv"))]) == 2
    assert "NUL" in capsys.readouterr().err and list(tmp_path.iterdir()) == [source]


def parts_of(table):
    return kw.review(table, limits=LIMITS).split()


@pytest.mark.parametrize("kind", [pa.table, lambda x: x.combine_chunks().to_batches()[0]])
def test_arrow_keeps_its_schema(kind):
    table, heavy = arrow_table(random.Random(0))
    table = kind(
        table.select(["kg", "price"]).append_column(
            "view", pa.array(["a"] * ROWS, getattr(pa, "string_view", pa.string)())
        )
    )
    good, bad = parts_of(table)
    assert type(good) is type(table) and good.schema.equals(table.schema, check_metadata=True)
    assert (good["kg"].to_pylist(), bad["kg"].to_pylist()) == parted(table["kg"].to_pylist(), heavy)


@pytest.mark.parametrize("has_arrow", [True, False])
def test_duckdb_keeps_its_types_its_connection_and_the_rows_that_were_reviewed(
    monkeypatch, has_arrow
):
    monkeypatch.setattr(parting, "find_spec", lambda _: has_arrow or None)
    connection = duckdb.connect()
    connection.sql(
        "create table t as select i + 90.5::double as kg, timetz '10:00:00+02' as \"opens at\", "
        "date 'infinity' as until, (2 ** 100)::hugeint + 1 as big from range(12) r(i)"
    )
    given = connection.table("t")
    review, before = kw.review(given, limits=LIMITS), given.project("columns(*)::text").fetchall()
    connection.sql("delete from t")
    good, bad = review.split()
    assert good.types == given.types and len(bad) == 3
    connection.sql("insert into t from good union all select * exclude findings from bad")
    assert given.project("columns(*)::text").fetchall() == before


def test_pandas_astropy_and_masked_arrays_keep_what_they_carry():
    kg = np.array([20.5, 100, 22.5])
    frame = pd.DataFrame({("a", "kg"): kg}, pd.Index(list("xyz"), name="id"))
    frame.attrs["by"] = "lab"
    _, bad = kw.review(frame, limits={("a", "kg"): (0, 99)}).split()
    assert (bad["findings"].index.tolist(), bad.attrs) == (["y"], {"by": "lab"})
    table = QTable({"kg": kg, "x": kg * units.m}, meta={"by": "lab"})
    table.add_index("kg")
    good, _ = parts_of(table)
    assert (good.loc[22.5]["x"], good.meta) == (22.5 * units.m, {"by": "lab"})
    masked = np.ma.array(
        [(x, 1) for x in kg], [("kg", float), ("n", int)], mask=[(0, 0), (0, 1), (0, 0)]
    )
    assert parts_of(masked)[1].tolist() == [(100, None, WHY)]
