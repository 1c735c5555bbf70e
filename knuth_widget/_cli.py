"""`knuth-widget FILE`: review a table from the command line."""

import argparse
import errno
import io
import os
import shutil
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from knuth_widget import __version__
from knuth_widget._wording import printable, quote

if TYPE_CHECKING:
    from knuth_widget._review.guard import Guard
    from knuth_widget._review.history.folder import History
    from knuth_widget._review.result import TableReview

STOPPED, FAILED, INTERRUPTED = 1, 2, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See --help.")


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        parser = _parser()
        options = parser.parse_args(_joined(sys.argv[1:] if arguments is None else arguments))
        if options.file is None and len(options.against or ()) > 1:
            options.file = options.against.pop()  # It came last, so --against took it.
        if (options.file is None) == (options.lessons is None):
            parser.error("give either a FILE to review or --lessons DIR")
        if options.accept is not None and not (options.history and options.accept.strip()):
            parser.error('--accept needs a reason, and a folder: --history DIR --accept "WHY"')
        if options.history is not None and options.column:
            parser.error("--history records whole tables, so it cannot go with --column")
        return _run(options) if options.lessons is None else _copy_lessons(options.lessons)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        from knuth_widget._files import Note, Remedy

        # Python's own status for a crash is 1, which a pipeline would take for a warning.
        expected = isinstance(error, ValueError | TypeError | OSError | ImportError)
        cause = (
            Note(Note.of(error), spell=Remedy.as_flag)
            if expected
            else f"{type(error).__name__}: {error}"
        )
        _say(f"knuth-widget: {cause}")
        return FAILED


def _joined(arguments: Sequence[str]) -> list[str]:
    """argparse would take a mark such as -9.9e9 or -Inf for a flag, unless it follows an =."""
    joined: list[str] = []
    for word in arguments:
        if joined[-1:] == ["--missing"] and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="knuth-widget",
        description="Say what may be wrong with a table, and draw each of its columns. "
        "A finding with ! is suspect, and one in parentheses is information.",
        epilog="Exit status: 0, or 1 for a finding under --history, --fail-on or --strict, or 2 "
        "for an error or for a check that they ask for and that could not run.",
    )
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        nargs="?",
        help="CSV or other delimited text, JSON, xlsx, xls, ods, Parquet, Feather, Stata, SPSS or "
        "SAS; it may be zipped",
    )
    add("--column", metavar="NAME", action="append", help="report only on this column; may repeat")
    add("--html", metavar="OUT", help="also write a page that works offline")
    add("--json", action="store_true", help="print JSON in place of the table")
    add("--lessons", metavar="DIR", help="copy the lesson notebooks into this folder, and stop")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    add = parser.add_argument_group("what you know of the table (each may repeat)").add_argument
    add(
        "--against",
        metavar="FILE",
        action="extend",
        nargs="+",
        help="earlier deliveries, or their JSON reports; oldest first",
    )
    add(
        "--limit",
        metavar="COLUMN=LOW..HIGH",
        action="append",
        help="the values that a column may hold, as in age=0..110 or price=0..",
    )
    add("--key", metavar="NAME", action="append", help="a column that tells the rows apart")
    add("--order", metavar="NAME", action="append", help="a series' columns, and then its time")
    add = parser.add_argument_group("guarding a pipeline").add_argument
    add(
        "--history",
        metavar="DIR",
        help="judge it by the latest deliveries recorded there, with the settings.toml there; "
        "exit 1 on a suspect finding, or else record it",
    )
    add("--accept", metavar="WHY", help="record it whatever is found, as the new normal")
    add("--faults", metavar="OUT", help="write a row for each faulty cell, as .csv or .tsv")
    add("--split", metavar=("GOOD", "BAD"), nargs=2, help="write the good rows and the bad")
    add(
        "--fail-on",
        metavar="CODES",
        action="append",
        help="exit 1 on any suspect finding with 'suspect', or on these codes, as in outliers,gap",
    )
    add("--strict", action="store_true", help="exit 1 on any warning, suspect or not")
    add(
        "--ignore",
        metavar="COLUMN:CODE",
        action="append",
        help="accept this finding, or duplicated rows with 'duplicates'; may repeat",
    )
    add = parser.add_argument_group(
        "reading the file (each is worked out unless given)"
    ).add_argument
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--delimiter", metavar="CHAR", help="a character, 'tab' or 'space'")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--header", metavar="LINE", type=int, help="the line of the column names; 0 for none")
    add("--sheet", metavar="NAME", help="the sheet of a workbook, or one file of a zip")
    add("--dates", metavar="ORDER", help="dmy, mdy or ymd; ms if 5:47 is minutes and seconds")
    add("--missing", metavar="MARK", action="append", help="read this as missing too; may repeat")
    add("--as-text", metavar="NAME", action="append", help="keep this column as typed; may repeat")
    return parser


def _copy_lessons(folder: str) -> int:
    from knuth_widget._teaching.lessons import copy_lessons

    _print(copy_lessons(folder))
    return 0


def _run(options: argparse.Namespace) -> int:
    from knuth_widget._files import Remedy
    from knuth_widget._review.guard import SUSPECT, Guard
    from knuth_widget._review.history.delivery import review_delivery
    from knuth_widget._review.history.folder import History
    from knuth_widget._review.history.settings import READ_OPTIONS
    from knuth_widget._review.reports.faults import check_faults_path, write_faults
    from knuth_widget._review.reports.json_report import as_json
    from knuth_widget._review.reports.remarks import about_no_column
    from knuth_widget._review.reports.split_files import check_formats, write_split
    from knuth_widget._review.reports.terminal import as_text

    history = None if options.history is None else History(options.history)
    fail_on = [*(options.fail_on or ()), *([] if history is None else [SUSPECT])]
    guard = Guard(fail_on, strict=options.strict)
    _refuse_to_overwrite(options, history)
    check_formats(options.split or ())
    if options.faults is not None:
        check_faults_path(options.faults)
    limits = dict(map(_limit, options.limit or ()))
    if len(limits) < len(options.limit or ()):
        raise ValueError("--limit names a column twice. Give both ends at once, as in age=0..110.")
    review = review_delivery(
        options.file,
        history=history,
        limits=limits,
        only=options.column or (),
        spell=Remedy.as_flag,
        **{n: getattr(options, n) for n in ("against", "ignore", "key", "order", *READ_OPTIONS)},
    )
    # Columns that are all spoilt are a finding about the data, to a guard that stops at them.
    is_judged = guard.failures(review) or options.column or review.table.references
    if (error := about_no_column(review)) and not is_judged:
        raise ValueError(error)
    if options.html is not None:
        _write_page(review, options.html, is_one_column=len({*(options.column or ())}) == 1)
    if options.faults is not None:
        _say(write_faults(review, options.faults))
    if options.split:
        _say(write_split(review, *options.split))
    width = min(shutil.get_terminal_size((100, 0)).columns, 100)
    can_draw = "utf" in (sys.stdout.encoding or "").lower()
    guard = Guard() if history and (options.accept or history.reason) else guard
    _print(
        as_json(review) if options.json else as_text(review, width, sparks=can_draw, guard=guard)
    )
    return _conclude(review, guard, history, options)


def _conclude(
    review: "TableReview", guard: "Guard", history: "History | None", options: argparse.Namespace
) -> int:
    """Standard error gets the outcome, since a job often sends its output to a file."""
    from knuth_widget._review.gate import why_it_fails
    from knuth_widget._review.reports.remarks import about_omissions

    is_on_screen = sys.stdout.isatty() and sys.stderr.isatty() and not options.json
    _say(*(() if is_on_screen else review.opened.remarks))
    if guard.failures(review):
        _say(*(() if is_on_screen else why_it_fails(review, guard)))
        if history is not None:
            _say('Not recorded. If the delivery is right, run again with --accept "WHY".')
        return STOPPED
    if unmet := guard.unmet(review):
        raise ValueError(" ".join(about_omissions(review, unmet)))
    if history is not None:
        path, is_written = history.record(review, options.accept)
        _say(*[f"Recorded as {os.path.join(options.history, path.name)}."] * is_written)
    return 0


def _refuse_to_overwrite(options: argparse.Namespace, history: "History | None") -> None:
    from knuth_widget._writing import is_same_file

    taken = dict.fromkeys([options.file, *(options.against or ())], "the data")
    taken |= dict.fromkeys(history.files if history else (), "part of the history")
    outputs = [("--html", options.html), ("--faults", options.faults)]
    for flag, path in [*outputs, *(("--split", p) for p in options.split or ())]:
        for other, what in taken.items() if path is not None else ():
            if is_same_file(path, other):
                raise ValueError(
                    f"{flag} {quote(path)} would overwrite {what}. Choose another name."
                )
        taken |= {} if path is None else {path: "another of the outputs"}


def _limit(text: str) -> tuple[str, tuple[Any, Any]]:
    """`age=0..110`. A colon serves for the `=`, where there is none."""
    from knuth_widget._review.stated_options import limits_in

    mark = "=" if "=" in text else ":"
    for at in (i for i, each in enumerate(text) if each == mark and i):
        pair = limits_in(text[at + 1 :])
        if pair and (mark == "=" or str not in map(type, pair)):
            return text[:at], pair
    raise ValueError(f"Cannot read --limit {quote(text)}. Write it as in age=0..110 or price=0..")


def _write_page(review: "TableReview", path: str, *, is_one_column: bool) -> None:
    from knuth_widget._scenes.explorer.explorer_page import explorer_page
    from knuth_widget._scenes.page import deliver
    from knuth_widget._scenes.review.review_page import explore, review_page

    call = review.opened.reading_call
    if is_one_column and len(review.binned) == 1 and not review.table.references:
        column = review.binned[0]
        accepted = [o.code for o in review.about(column) if review.status(o) == "accepted"]
        page = explorer_page(explore(review, column, call), {"_view": {"accepted": accepted}})
    else:
        page = review_page(review, call)
    deliver(page, path)


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # The reader, such as `head`, has all that it wants. Windows calls that an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _say(*lines: str) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)
