"""A file's lines, in chunks, whatever its encoding and line ends."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from picohrv.errors import UserError

LARGEST_FILE_BYTES = 4 * 10**9
LONGEST_LINE = 4 * 10**6
LEFT_OUT = ","  # A blank row that stands for one which a dialect passed over.
_CHUNK = 1 << 18

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AS_CSV = "export the RR intervals or the pulse wave as CSV"
_NOT_TEXT = {
    rb"PK\x03\x04": "is a workbook or a zip archive; save or unpack it as CSV",
    rb"\xd0\xcf\x11\xe0": "is a workbook; save it as CSV",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!": "is compressed; unpack it first",
    rb"\{\\rtf": "is rich text (RTF); save it as plain text",
    rb"%PDF": f"is a PDF; {_AS_CSV}",
    rb"\x89PNG|\xff\xd8\xff": f"is a picture; {_AS_CSV}",
    rb"RIFF|....ftyp": f"is a sound (WAV) or video file; {_AS_CSV}",
    rb"MATLAB \d": f"is a MATLAB file; {_AS_CSV}",
    rb"\x89HDF": f"is an HDF5 file; {_AS_CSV}",
    rb"\x93NUMPY": f"is a NumPy file; {_AS_CSV}",
    rb"PAR1": f"is a Parquet file; {_AS_CSV}",
    rb"SQLite format": f"is an SQLite database; {_AS_CSV}",
    rb".{8}\.FIT": "is a FIT file, which is read by its name and not through a pipe",
    rb'\{"v": ?\d+,[^\n]*"samples"[^\n]*"gaps"': "is a meter's recording; "
    "`picohrv export` makes a trace of it",
}
# A space that does not break groups a number's digits, so it must not turn into a separator.
_GROUPING = re.compile(r"(?<=\d)[\xa0\u202f\u2009\u2019](?=\d{3})")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\ufeff": None, "\u200b": None})


class Chunk(NamedTuple):
    lines: list[str]
    numbers: Sequence[int]
    unfinished: bool = False  # the file ends here, without a line end


def chunks(path: Path) -> Iterator[Chunk]:
    if path.stat().st_size > LARGEST_FILE_BYTES:
        raise UserError(f"is over the limit of {LARGEST_FILE_BYTES // 10**9} GB; split it")
    with path.open("rb") as raw:
        encoding = _encoding(raw.peek(1024)[:1024])
        with io.TextIOWrapper(raw, encoding, errors="surrogateescape") as file:
            try:
                yield from _split(file)
            except UnicodeError:
                raise UserError(f"starts as {encoding.upper()} text but is damaged") from None


def count_lines(path: Path) -> int:
    """About how many lines are not empty."""
    with path.open("rb") as file:
        blocks = iter(lambda: file.read(1 << 20).translate(None, b"\r\0"), b"")
        return sum(block.count(b"\n") - block.count(b"\n\n") for block in blocks)


def _encoding(start: bytes) -> str:
    for mark, encoding in _BOMS:
        if start.startswith(mark):
            return encoding
    for mark, advice in _NOT_TEXT.items():
        if re.match(mark, start, re.DOTALL):
            raise UserError(advice)
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if sum(byte < 9 for byte in start.rstrip(b"\0")) > len(start) / 100:
        raise UserError(f"is not a text file, FIT or EDF; {_AS_CSV}")
    return "utf-8"


def _split(file: io.TextIOWrapper) -> Iterator[Chunk]:
    number, rest = 1, ""
    text = file.read(_CHUNK)
    while text:
        following = file.read(_CHUNK)
        if not following:
            text = text.rstrip("\0\x1a")  # Loggers pad with the one, DOS ends with the other.
        *lines, rest = (rest + _plain(text)).split("\n")
        if len(rest) > LONGEST_LINE:
            limit = LONGEST_LINE // 10**6
            raise UserError(f"line {number + len(lines)}: is over the limit of {limit} MB a line")
        unfinished = not following and bool(rest.strip())
        if unfinished:
            lines.append(rest)
        if number == 1 and following and len(rest) > _CHUNK // 2:
            rest = "\n".join([*lines, rest])  # A list on one line stays with its title.
        elif lines:
            yield Chunk(lines, range(number, number + len(lines)), unfinished)
            number += len(lines)
        text = following


def _plain(text: str) -> str:
    """Spells typographic characters as ASCII. Bytes that are not UTF-8 are read as Windows-1252."""
    if text.isascii():
        return text
    try:
        text.encode()
    except UnicodeEncodeError:
        text = text.encode(errors="surrogateescape").decode("cp1252", errors="replace")
    text = _GROUPING.sub("'", text)
    return unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
