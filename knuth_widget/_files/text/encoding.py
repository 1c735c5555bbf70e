"""Turn the bytes of a text file into UTF-8."""

import codecs
import re

import charset_normalizer
import numpy as np

from knuth_widget._files.notes import Note, Remedy

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Enough to tell encodings apart, and constant in the size of the file.
SAMPLE_BYTES = 1 << 16
# A file is UTF-16 if this share of its pairs of bytes have a zero on one side, as digits do.
UTF16_ZERO_SHARE = 0.3
# A file is binary above this share of control characters. Random bytes have 9%.
BINARY_CONTROL_SHARE = 0.02
# This many non-ASCII bytes in a row suggest a non-Latin script. Accents come singly or in pairs.
NON_LATIN_RUN = 3
# What Windows and Excel write outside the Latin-script countries. A detector that is offered
# every code page picks exotic ones on the few words that a table of numbers has.
NON_LATIN_CODE_PAGES = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255"]
NON_LATIN_CODE_PAGES += ["cp1256", "cp874"]
# A file is UTF-8 with stray bytes if this share of its non-ASCII characters are valid UTF-8.
MOSTLY_UTF8_SHARE = 0.6

CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1e]")
STRAY_BYTE = re.compile("[\udc80-\udcff]")


def to_utf8(data: bytes, encoding: str | None, notes: list[str]) -> tuple[bytes, str]:
    """The file as UTF-8, and the encoding that it had. As `str` it could be four times as large."""
    encoding = encoding or _marked_encoding(data)
    if codecs.lookup(encoding or "utf-8").name == "utf-8" and _is_utf8(data):
        encoding = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"
    elif encoding:
        try:
            data = data.decode(encoding).encode("utf-8", "replace")
        except UnicodeError as error:
            raise _undecodable(data, encoding, error) from None
    else:
        _refuse_binary(data[:SAMPLE_BYTES].decode("latin-1"))
        text, encoding = _decode_legacy(data, notes)
        data = text.encode("utf-8", "replace")
    _refuse_binary(data[:SAMPLE_BYTES].decode("utf-8", "ignore"))
    # Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z.
    data = data.replace(b"\0", b"") if 0 in data else data
    return _without_marks(data).removesuffix(b"\x1a"), encoding


def _without_marks(text: bytes) -> bytes:
    """Drop the byte-order mark of each file that was joined into this one. One in a cell stays."""
    mark = codecs.BOM_UTF8
    if mark[0] not in text:
        return text
    first = re.split(rb"[\r\n]", text[:SAMPLE_BYTES], maxsplit=1)[0]
    plain = first.replace(mark, b"")
    text = plain + text[len(first) :]
    for start in (plain, b'"', b"#") if mark[0] in text else ():
        text = text.replace(mark + start, start)
    return text


def with_plain_line_ends(text: bytes) -> bytes:
    """The text with `\\n` ending every line."""
    if b"\r" in text:
        if _has_lone_return(text):
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        else:  # Several times quicker.
            text = text.replace(b"\r", b"")
    if not text or text.isspace():
        raise ValueError("the file is empty")
    return text if text.endswith(b"\n") else text + b"\n"


def _has_lone_return(text: bytes) -> bool:
    every, step = np.frombuffer(text, np.uint8), 4 * SAMPLE_BYTES
    blocks = (every[start : start + step + 1] for start in range(0, len(text), step))
    lone = (((each[:-1] == ord("\r")) & (each[1:] != ord("\n"))).any() for each in blocks)
    return text.endswith(b"\r") or any(lone)


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, 0 if data.isascii() else len(data), SAMPLE_BYTES):
            decoder.decode(data[start : start + SAMPLE_BYTES])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:SAMPLE_BYTES:2], data[1:SAMPLE_BYTES:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) - low.count(0) > UTF16_ZERO_SHARE * len(even):
            return encoding
    return None


def _undecodable(data: bytes, encoding: str, error: UnicodeError) -> ValueError:
    start = getattr(error, "start", 0)
    line = data.count(b"\n", 0, start) + 1
    cause = f"line {line} is not valid {encoding} (byte 0x{data[start]:02x})"
    advice = "unless the file is damaged, pass the encoding it was saved in as "
    return ValueError(Note(f"{cause}; {advice}", Remedy("encoding")))


def _refuse_binary(sample: str) -> None:
    if len(CONTROL.findall(sample)) > BINARY_CONTROL_SHARE * len(sample):
        cause = "the file is binary, in no format that is known"
        raise ValueError(Note(f"{cause}; if it is text, pass ", Remedy("encoding")))


def _decode_legacy(data: bytes, notes: list[str]) -> tuple[str, str]:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:SAMPLE_BYTES]
    sample = sample.rpartition(b"\n")[0] if len(sample) == SAMPLE_BYTES else sample
    as_utf8 = sample.decode("utf-8", "surrogateescape")
    strays = len(STRAY_BYTE.findall(as_utf8))
    if strays < (1 - MOSTLY_UTF8_SHARE) * sum(not char.isascii() for char in as_utf8):
        encoding, name = "utf-8", "UTF-8 with stray cp1252 bytes"
        text = STRAY_BYTE.sub(_as_cp1252, data.decode("utf-8", "surrogateescape"))
    else:
        encoding = name = _guess_code_page(sample)
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace")
    took = f"The file is not valid UTF-8 and was read as {name}"
    notes.append(Note(f"{took}; if names look wrong, pass ", Remedy("encoding"), "."))
    return text, encoding


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _guess_code_page(sample: bytes) -> str:
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if 2 * sum(run for run in runs if run >= NON_LATIN_RUN) > sum(runs):
        best = charset_normalizer.from_bytes(sample, cp_isolation=NON_LATIN_CODE_PAGES).best()
        if best is not None:
            return best.encoding
    return "cp1252"
