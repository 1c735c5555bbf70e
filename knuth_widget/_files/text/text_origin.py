"""The records of delimited text as the file has them: their cells, and their very bytes."""

import codecs
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints, Mask
from knuth_widget._files.layout.header import Outline
from knuth_widget._files.reading import Origin, text_column
from knuth_widget._files.text.data_lines import DataLines
from knuth_widget._files.text.splitting import NO_DELIMITER, SEP_LINE, WHITESPACE, quoted

# The end of a line, with any padding or DOS end-of-file mark before it.
_ENDING = "\r\n\0\x1a"


@dataclass
class TextOrigin(Origin):
    #: The file's own bytes, once unpacked. `table` has the same lines in UTF-8.
    data: bytes
    encoding: str
    table: DataLines
    outline: Outline
    names: list[str]
    place = "line"

    @cached_property
    def numbers(self) -> Ints:  # type: ignore[override]
        below = np.unique(self._owners[self.outline.start - 1 :])
        return np.concatenate([np.array(self.outline.strays, int), below[below > 0]])

    def cells(self, fields: Sequence[int], numbers: Ints) -> list[pd.Series]:
        lines, rows = self.table.lines, numbers - 1
        is_plain = lines.is_row[rows] & ~np.isin(rows, [*lines.spans, *lines.unjoined])
        odd = [self._fields(at) for at in rows[~is_plain].tolist()]
        columns = [text_column(row[at] for row in odd) for at in fields]
        if not is_plain.any():
            return columns
        read = replace(self.table, rows=rows[is_plain]).read(fields, dict.fromkeys(fields, str))
        plain = [read[at].fillna("") for at in fields]
        order = np.argsort(~is_plain, kind="stable").argsort() if odd else None
        return [
            x if order is None else pd.concat([x, rest]).take(order).reset_index(drop=True)
            for x, rest in zip(plain, columns, strict=True)
        ]

    def _fields(self, at: int) -> list[str]:
        """Of a record that pandas cannot be given. Any that are too many share the last."""
        lines, last = self.table.lines, self.table.width - 1
        fields = lines.unjoined.get(at) or lines.fields(at, skips_spaces=self.table.skips_spaces)
        if at in lines.spans:
            ends = iter(self._line_ends[at : at + lines.spans[at]])
            fields = [re.sub("\n", lambda _: next(ends), field) for field in fields]
        return [*(fields + [""] * last)[:last], lines.delimiter.join(fields[last:])]

    @cached_property
    def delimiter(self) -> str:
        """For a file of one column: one that its cells do not hold."""
        lines = self.table.lines
        if lines.delimiter != NO_DELIMITER:
            return lines.delimiter
        return next((mark for mark in ",;\t|" if mark.encode() not in lines.text), ",")

    def copy(self, numbers: Ints, name: str = "", added: Sequence[str] = ()) -> Iterator[bytes]:
        """The header and these records, byte for byte. With a `name`, each gains a last field."""
        lines, outline = self.table.lines, self.outline
        # Empty lines go with the plain copy, since in one column they may be missing values.
        is_kept = np.isin(self._owners, numbers if name else np.r_[numbers, 0])
        is_header = np.zeros(len(is_kept), bool)
        top = min((row.number for row in outline.headings), default=outline.start)
        is_header[top - 1 : outline.start - 1] = True
        is_header[0] |= bool(SEP_LINE.match(lines.text))
        # The new field comes after as many as most rows have, so that it stands under its name.
        width = max(self.table.width, int(np.bincount(lines.widths[lines.is_row]).argmax()))
        tails = {}
        for at, text in zip((numbers - 1).tolist(), added, strict=False):
            tails[at + lines.spans.get(at, 1) - 1] = self._tail(width - lines.widths[at], text)
        unnamed = self.table.width - len(outline.names or self.names)
        for row in outline.headings if name else ():
            last = row.number - 1 + "".join(map(str, row.fields)).count("\n")
            text = name if row.number == top else ""
            tails[last] = self._tail(width - unnamed - len(row.fields), text)
        yield self._form[0]
        yield from self._copied(is_header, tails)
        yield from self._copied(is_kept, tails)

    def _tail(self, lacking: int, text: str) -> str:
        mark = self.delimiter
        gap = mark + '""' * (mark == WHITESPACE)
        tail = gap * lacking + (mark + quoted(text, mark) if text else gap)
        codec = self._form[1]
        own = self.encoding.removesuffix("-sig") if codec == "latin-1" else codec
        return tail.encode(own, "backslashreplace").decode(codec)

    def _copied(self, is_kept: Mask, tails: Mapping[int, str]) -> Iterator[bytes]:
        flags = is_kept.tobytes().rstrip(b"\0")
        for at, (is_wanted, line) in enumerate(zip(flags, self._own_lines(), strict=False)):
            if is_wanted:
                end = len(line.rstrip(_ENDING))
                whole = line[:end] + tails[at] + line[end:] if at in tails else line
                yield whole.encode(self._form[1])

    @cached_property
    def _form(self) -> tuple[bytes, str]:
        """The byte-order mark, and a codec that finds the line ends and changes no byte."""
        name = codecs.lookup(self.encoding).name.removesuffix("-sig")
        wide = [name] if name.endswith(("-le", "-be")) else [f"{name}-le", f"{name}-be"]
        for codec in wide if name.startswith(("utf-16", "utf-32")) else ():
            if self.data.startswith(mark := "\ufeff".encode(codec)):
                return mark, codec
        if name.startswith(("utf-16", "utf-32")):
            return b"", wide[0]
        mark = codecs.BOM_UTF8 if self.data.startswith(codecs.BOM_UTF8) else b""
        return mark, "latin-1" if "\n".encode(name) == b"\n" else name

    def _own_lines(self) -> Iterator[str]:
        # A NUL between CR and LF makes two line ends here, of what was one to the reader.
        if self._form[1] == "latin-1" and 0 in self.data and re.search(rb"\r\0+\n", self.data):
            raise ValueError("The file has NUL bytes within its line ends. Take them out first.")
        file = io.BytesIO(self.data)
        file.seek(len(self._form[0]))
        return io.TextIOWrapper(file, self._form[1], newline="")

    @cached_property
    def _line_ends(self) -> list[str]:
        return ["\r\n" if line.endswith("\r\n") else line[-1] for line in self._own_lines()]

    @cached_property
    def _owners(self) -> Ints:
        """For each line, the number of its record. It is 0 for an empty line among the data."""
        lines, first = self.table.lines, self.outline.start - 1
        owners = np.arange(len(lines.widths)) + 1
        others = first + np.flatnonzero(~lines.is_row[first:])
        owners[[at for at in others.tolist() if not lines.line(at).strip(" \n")]] = 0
        for at, count in lines.spans.items():
            owners[at : at + count] = at + 1
        return owners
