"""How a file is laid out, judged from its first lines: titles, header, separator and columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from picohrv.errors import UserError
from picohrv.reading import cells
from picohrv.reading.delimiter import find_delimiter
from picohrv.reading.names import is_name_of
from picohrv.reading.stated import stated_rate
from picohrv.reading.text import Chunk

_SAMPLE_ROWS = 2500
_SNIFF_ROWS = 200
_COMMENT = re.compile(r'[\s"]*(#(?!N/A|[A-Z/0]+[!?])|//|%)')  # not a spreadsheet's #VALUE!
_UNIT = re.compile(r"[\[(].*[\])]|[mun]?s|m?V|a\.?u\.?|bpm|-")
_DATE = re.compile(r"\d{1,4}([-./])\w{1,3}\1\d{1,4}|(\d\d? [A-Za-z]+|[A-Za-z]+ \d\d?),? \d{4}")
_SINCE_1970 = re.compile(r"1[4-9]\d{8}(\d{3})?")
# Over a single column, `Date: 4 March` or `RMSSD 31 ms` is a title and no name.
_STATEMENT = re.compile(r"[^(\[]*[:=]\s*\S*\d|.*\d ?(ms|bpm)\b|.* \d+$")
_LONGEST_NAME = 40


@dataclass(frozen=True)
class Field:
    """A column of numbers or of clock times."""

    index: int
    name: str
    is_clock: bool
    decimal_comma: bool
    sample: NDArray[np.float64]  # its first values
    is_step: bool = False  # it holds the time since the row before

    def parse(self, cell: str) -> float | None:
        return cells.clock(cell) if self.is_clock else cells.number(cell, self.decimal_comma)

    def is_named(self, *roles: str) -> bool:
        return is_name_of(self.name, *roles)

    def __str__(self) -> str:
        name = "".join(filter(str.isprintable, self.name[:_LONGEST_NAME]))
        return f"{self.index + 1} ({name})" if name else str(self.index + 1)


class Column(NamedTuple):
    """The first cells of any column, as text."""

    index: int  # type: ignore[assignment]
    name: str
    cells: list[str]

    @property
    def names_results(self) -> bool:
        """Whether it says which result each row holds."""
        words = set(self.cells[:_SNIFF_ROWS])
        return sum(is_name_of(word, "result") for word in words) > max(1, len(words) / 10)

    @property
    def is_diary(self) -> bool:
        """Whether its rows are mostly of different days."""
        first = self.cells[:_SNIFF_ROWS]
        since_1970 = [int(cell[:10]) for cell in first if _SINCE_1970.fullmatch(cell)]
        if len(since_1970) > 2:
            return bool(0.5 < np.median(np.abs(np.diff(since_1970))) / cells.DAY_S < 1.5)
        is_dated = is_name_of(self.name, "day") or self.name.lower() == "date"
        days = {cell for cell in first if _DATE.fullmatch(cell) or (is_dated and cell.isdecimal())}
        return len(days) > max(2, len(first) / 4)


@dataclass(frozen=True)
class Layout:
    delimiter: str | None
    width: int
    usual_width: int  # less than `width` where rows leave off their empty cells
    fields: list[Field]
    titles: list[str]
    body: Chunk  # the first chunk, from its first row of data
    columns: Sequence[Column] = ()


def is_blank(line: str) -> bool:
    """Spreadsheets save an empty row as its separators, and JSON has lines of brackets."""
    return not line.strip(' \t,;|"[]{}')


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def find_layout(head: Chunk) -> Layout:
    filled = [i for i, line in enumerate(head.lines) if not is_blank(line)]
    places = [i for i in filled if not is_comment(head.lines[i])]
    places = [i for i in places if not cells.is_missing(head.lines[i])][:_SAMPLE_ROWS] or places[:1]
    lines = [head.lines[i] for i in places]
    delimiter = find_delimiter(lines)
    rows = [cells.split(line, delimiter) for line in lines]
    shapes = [_shape(row) for row in rows]
    counts = Counter(shape for shape in shapes if "n" in shape)
    if sum("c" in shape for shape in shapes) > 10 * counts.total() + 10:  # nothing but times
        counts = Counter(shape for shape in shapes if "c" in shape)
    if not places:
        raise UserError("starts with nothing but comments" if filled else "is empty")
    if not counts:
        number = head.numbers[places[0]]
        raise UserError(f"line {number}: no numbers in {cells.quoted(lines[0])} or below it")
    usual = counts.most_common(1)[0][0]
    first = next(i for i, shape in enumerate(shapes) if _fits(shape, usual))
    # A row that is partly data, between the header and the rest, is a broken row and no title.
    if first > 1 and shapes[first - 2] == "t" * len(usual) and re.search("[nc]", shapes[first - 1]):
        is_setting = rows[first - 1][0].endswith(("=", ":"))
        first -= len(shapes[first - 1]) == len(usual) and not is_setting
    start = places[first]
    titles = [head.lines[i] for i in filled if i < start]
    rows = [row for row, shape in zip(rows, shapes, strict=True) if _fits(shape, usual)]
    width = usual_width = Counter(map(len, rows)).most_common(1)[0][0]
    if titles and width < max(map(len, rows)) <= len(header := cells.split(titles[-1], delimiter)):
        width = len(header)
    names = _names(titles, delimiter, len(usual.rstrip("t")), width)
    columns = [
        Column(index, names[index], [row[index] if row[index:] else "" for row in rows])
        for index in range(width)
    ]
    fields = [field for column in columns if (field := _field(*column))]
    body = Chunk(head.lines[start:], head.numbers[start:], head.unfinished)
    return Layout(delimiter, width, usual_width, fields, titles, body, columns)


def _shape(row: list[str]) -> str:
    """A letter for each cell, up to the last that is filled: number, clock, text or empty."""
    return "".join(map(_letter, row)).rstrip("e")


def _letter(cell: str) -> str:
    if cells.is_number(cell):
        return "n"
    if cells.clock(cell) is not None:
        return "c"
    return "t" if cells.number(cell) is None else "e"


def _fits(shape: str, usual: str) -> bool:
    """Whether a row is one of data: with numbers and times where most rows have them."""
    agree = all(a == b or "e" in (a, b) or b == "t" for a, b in zip(shape, usual, strict=False))
    return (
        agree and ("n" if "n" in usual else "c") in shape and len(shape) >= len(usual.rstrip("t"))
    )


def _names(titles: list[str], delimiter: str | None, filled: int, width: int) -> list[str]:
    """The header's names. A row of units under it is joined on."""
    names = [""] * width
    for title in reversed(titles[-3:]):
        title = title.lstrip("#/% ")
        row = cells.split(title, delimiter)
        if delimiter is None and len(row) != width:
            row = re.split(r"\s{2,}|\t" if "  " in title else r"\s+(?![\[(])", title.strip())
        if not re.search(r"\w", title):
            continue
        if len(row) < filled or any(row[width:]) or all(map(cells.is_number, filter(None, row))):
            break
        if width == 1 and (_STATEMENT.match(title) or stated_rate([title])):
            break
        row += [""] * width
        names = [f"{above} {name}".strip() for above, name in zip(row, names, strict=False)]
        if sum(not name or bool(_UNIT.fullmatch(name)) for name in names) <= width / 2:
            break
    return names


def _field(index: int, name: str, column: list[str]) -> Field | None:
    column = [cell for cell in column if cell]
    letters = Counter(map(_letter, column[:_SNIFF_ROWS]))
    if letters["n"] + letters["c"] <= letters["t"]:
        return None
    is_clock = letters["c"] > letters["n"]
    comma = not is_clock and cells.uses_decimal_comma(column)
    values = [cells.clock(cell) if is_clock else cells.number(cell, comma) for cell in column]
    sample = np.array([value for value in values if value is not None])
    return Field(index, name, is_clock, comma, sample[~np.isnan(sample)])
