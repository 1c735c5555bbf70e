"""A folder of the reports of past deliveries: judging a new one by them, and adding it."""

import os
import re
from datetime import datetime, timezone
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.profile.reference import Reference
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._review.gate import failure_of
from knuth_widget._review.history.settings import Settings
from knuth_widget._review.history.stored_report import as_reference, decoded
from knuth_widget._review.reports.json_report import as_json
from knuth_widget._review.result import TableReview
from knuth_widget._wording import printable, quote
from knuth_widget._writing import write_whole

# So many of the latest records are references. Of a daily feed, that is each weekday three times.
LATEST = 21
# A record's name keeps this much of the end of the file's, which is where a date usually is.
NAME_CHARACTERS = 60

_RECORD_NAME = re.compile(r"(\d{6,})-(.*)-([0-9a-f]{16}(?:\.[0-9a-f]{16})?)")


class Record(NamedTuple):
    """What its name tells, as in `000012-today.csv-ROWS.BYTES.json`, with a digest of each.

    Two jobs at once may take one number, but never one name, so they need no lock. A report that
    was put in the folder by hand has the number 0, and so comes first.
    """

    number: int
    file: str
    digests: list[str]
    path: Path

    def read(self) -> Reference:
        try:
            return as_reference(decoded(self.path.read_bytes()), self.file or self.path.name)
        except ValueError as error:
            raise ValueError(
                f"Cannot use the record {printable(os.path.join(*self.path.parts[-2:]))}. {error} "
                "Restore it, or move it out of the folder."
            ) from None


class History:
    """Nothing is written, and no folder is made, until `record` is called."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        if not isinstance(folder, str | os.PathLike) or folder == "":
            raise TypeError(f"history must be the path of a folder, not {quote(folder)}.")
        self.folder = Path(folder).expanduser().absolute()
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"The history {quote(os.fspath(folder))} is a file. Give a folder.")
        self.settings = Settings(Path(folder, "settings.toml"))
        self.records = self._listed()
        # Why the delivery under review was accepted, if its job has run before.
        self.reason = ""
        # A file may be replaced between its review and its record.
        self._bytes_digest = cache(_bytes_digest)
        # Nothing else may be written over these.
        self.files = (self.folder / "settings.toml", *(each.path for each in self.records))

    def references(self, before: Record | None = None) -> list[Reference]:
        """Oldest first. A delivery that was accepted with no rows has nothing to compare."""
        earlier = [each for each in self.records if before is None or each.number < before.number]
        return [each for each in map(Record.read, earlier[-LATEST:]) if each.rows != 0]

    def ever_had(self, column: str) -> bool:
        reports = map(Record.read, reversed(self.records))
        return any(each.name == column for report in reports for each in report.columns)

    def copy_of(self, review: TableReview) -> Record | None:
        """The latest record of the very same rows, or of the same bytes however they were read."""
        digests = {*self._digests(review)}
        return next((each for each in reversed(self.records) if digests & {*each.digests}), None)

    def is_retry(self, review: TableReview, copy: Record) -> bool:
        """Whether the latest job is being run again. Under a new name, it is a stale delivery."""
        is_latest = all(each.number <= copy.number for each in self.records)
        return is_latest and len({copy.file, _file_name(review)} - {""}) <= 1

    def record(self, review: TableReview, reason: str | None = None) -> tuple[Path, bool]:
        """The record, and whether this call wrote it. With no reason, it has to pass."""
        __tracebackhide__ = True
        if reason is not None and not (isinstance(reason, str) and reason.strip()):
            raise ValueError(f"The reason must say why it is accepted, and is {quote(reason)}.")
        # With one listing, a twin of this job either sees its record or takes the same name.
        records, digests = self._listed(), self._digests(review)
        own = [r for r in records if {*digests} & {*r.digests} and self.is_retry(review, r)]
        kept = own[-1].read().reason if own else None
        if not (reason or kept) and (error := failure_of(review)):
            raise error
        if own and reason in (None, kept):
            return own[-1].path, False
        number = max((each.number for each in records), default=0) + 1
        name = f"{number:06}-{_file_name(review)}-{'.'.join(digests)}.json"
        path = own[-1].path if own else self.folder / name
        self.folder.mkdir(parents=True, exist_ok=True)
        now = datetime.now(timezone.utc).isoformat(timespec="seconds")
        write_whole(path, f"{as_json(review, recorded=now, reason=reason)}\n")
        return path, True

    def _digests(self, review: TableReview) -> list[str]:
        options, files = review.opened.options, review.opened.files
        of_file = self._bytes_digest(files[0], options.sheet) if options else None
        return [_rows_digest(review.table), *filter(None, [of_file])]

    def _listed(self) -> list[Record]:
        # Unlike a glob, this raises an error for a folder that may not be read.
        paths = self.folder.iterdir() if self.folder.exists() else ()
        records = []
        for path in (each for each in paths if each.suffix == ".json" and each.name[0] != "."):
            found = _RECORD_NAME.fullmatch(path.stem)
            number, file, digests = found.groups() if found else (0, "", "")
            records.append(Record(int(number), file, digests.split("."), path))
        return sorted(records)


def _file_name(review: TableReview) -> str:
    return re.sub(r"[^\w.-]+", "_", review.opened.title)[-NAME_CHARACTERS:]


def _bytes_digest(path: Path, sheet: object) -> str | None:
    """Each sheet of a workbook is a delivery of its own. A pipe cannot be read twice."""
    return (
        sha256(path.read_bytes() + ascii(sheet).encode()).hexdigest()[:16]
        if path.is_file()
        else None
    )


def _rows_digest(table: TableData) -> str:
    """Equal for tables with the same rows, in any order. Chunked data goes by its histograms."""
    rows = np.zeros(0 if table.is_chunked else table.rows, dtype=np.uint64)
    summaries: list[Any] = [table.rows]
    for column in table.columns:
        bins, labels = column.distribution, column.labels
        summaries.append(str(column.name))
        if table.is_chunked:
            summaries += [column.missing, column.ends, labels and labels.by_text()]
            summaries += [bins and [each.tolist() for each in (bins.low, bins.high, bins.counts)]]
            continue
        cells = column.numbers if column.is_binned else column.codes
        if labels is not None:
            sums = [crc32(each.encode(errors="backslashreplace")) for each in labels.texts]
            cells = np.array([*sums, -1], dtype=np.int64)[column.codes]
        rows = pd.util.hash_array(rows ^ pd.util.hash_array(cells))
        vars(column).pop("numbers", None)
    return sha256(ascii(summaries).encode() + np.sort(rows).tobytes()).hexdigest()[:16]
