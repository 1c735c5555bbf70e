"""`knuth-widget FILE`: review a table from the command line."""

import argparse
import io
import os
import shutil
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from knuth_widget import __version__
from knuth_widget._wording import printable, quote

if TYPE_CHECKING:
    from knuth_widget._review.summaries import TableReview

STOPPED, FAILED, INTERRUPTED = 1, 2, 130
READ_OPTIONS = ("encoding", "delimiter", "decimal", "header", "sheet", "dates", "missing")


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
        if (options.file is None) == (options.lessons is None):
            parser.error("give either a FILE to review or --lessons DIR")
        return _run(options) if options.lessons is None else _copy_lessons(options.lessons)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        # Python's own status for a crash is 1, which a pipeline would take for a warning.
        expected = isinstance(error, ValueError | TypeError | OSError | ImportError)
        cause = str(error) if expected else f"{type(error).__name__}: {error}"
        print(f"knuth-widget: {printable(cause)}", file=sys.stderr)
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
        description="Draw each column of a table, and list first those whose values may be wrong. "
        "A finding with ! is suspect, a bare one says that the bins need care, and one in "
        "parentheses is information.",
        epilog="Exit status: 0, or 1 for a finding under --fail-on or --strict, or 2 for an error.",
    )
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        nargs="?",
        help="CSV or other delimited text, JSON, xlsx, xls, ods, Parquet, Feather, Stata, SPSS or "
        "SAS; it may be zipped",
    )
    add("--column", metavar="NAME", action="append", help="review only this column; may repeat")
    add("--html", metavar="OUT", help="also write a page that works offline")
    add("--json", action="store_true", help="print JSON in place of the table")
    add("--lessons", metavar="DIR", help="copy the lesson notebooks into this folder, and stop")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    add = parser.add_argument_group("guarding a pipeline").add_argument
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
    add("--dates", choices=("dmy", "mdy"), help="the order of day and month")
    add("--missing", metavar="MARK", action="append", help="read this as missing too; may repeat")
    return parser


def _copy_lessons(folder: str) -> int:
    from knuth_widget._teaching.lessons import copy_lessons

    _print(copy_lessons(folder))
    return 0


def _run(options: argparse.Namespace) -> int:
    from knuth_widget._review.exports import as_json
    from knuth_widget._review.guard import Guard, accept, read_ignore
    from knuth_widget._review.open_table import open_table
    from knuth_widget._review.remarks import about_no_column, cannot_bin
    from knuth_widget._review.report import as_text
    from knuth_widget._review.table_review import review_table

    guard = Guard(options.fail_on or (), strict=options.strict)
    how_to_read = {name: getattr(options, name) for name in READ_OPTIONS}
    try:
        opened = open_table(options.file, **how_to_read)
    except ValueError as error:
        is_named = printable(os.path.basename(options.file)) in str(error)
        raise ValueError(error if is_named else f"{options.file}: {error}") from None
    if (
        options.html
        and os.path.exists(options.html)
        and os.path.samefile(options.html, options.file)
    ):
        raise ValueError(
            f"--html {quote(options.html)} would overwrite the data. Choose another name."
        )
    only = None
    if options.column:
        only = [i for name in dict.fromkeys(options.column) for i in opened.table.matches(name)]
    accepted = read_ignore(options.ignore, opened.table)
    review = accept(review_table(opened, only), accepted)
    if only and review.skipped:
        raise ValueError(cannot_bin(review.skipped[0]))
    # Columns that are all spoilt are a finding about the data, to a guard that stops at them.
    if not review.columns and not guard.failures(review):
        raise ValueError(about_no_column(review))
    if options.html is not None:
        _write_page(review, options, how_to_read, explore=len(only or ()) == 1)
    width = min(shutil.get_terminal_size((100, 0)).columns, 100)
    can_draw = "utf" in (sys.stdout.encoding or "").lower()
    _print(
        as_json(review) if options.json else as_text(review, width, sparks=can_draw, guard=guard)
    )
    return STOPPED if guard.failures(review) else 0


def _write_page(
    review: "TableReview",
    options: argparse.Namespace,
    how_to_read: dict[str, Any],
    *,
    explore: bool,
) -> None:
    from knuth_widget._widgets.explorer import KnuthWidget
    from knuth_widget._widgets.review import Review, reading_call

    if explore:
        column = review.columns[0]
        KnuthWidget({column.name: review.opened.table.at(column.position)}).to_html(options.html)
    else:
        Review(review, reading_call(options.file, how_to_read)).to_html(options.html)


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
