"""A first look at a table, for dialects that must mend its rows before `layout` can judge them."""

import re
from typing import NamedTuple

from picohrv.reading import cells
from picohrv.reading.layout import is_blank, is_comment

_MOST_TITLES = 30
_SAMPLE_ROWS = 2500


class Outline(NamedTuple):
    delimiter: str
    header: int | None  # its place among the lines
    names: list[str]
    rows: list[list[str]]


def find_outline(lines: list[str]) -> Outline:
    places = [i for i, line in enumerate(lines) if not is_blank(line) and not is_comment(line)]
    header, delimiter, names = None, "", []
    for place in places[:_MOST_TITLES]:
        mark = max(",;\t", key=lines[place].count)
        row = cells.split(lines[place], mark)
        if len(row) > 1 and not any(re.fullmatch(r"\W*\d.*", cell) for cell in row):
            header, delimiter, names = place, mark, row
        elif header is not None and delimiter in lines[place]:
            break
    places = [i for i in places if i > (-1 if header is None else header)]
    data = [lines[i] for i in places[:_SAMPLE_ROWS] + places[_SAMPLE_ROWS::20]]
    data = [line for line in data if re.search(r"\d", line)]
    unquoted = [re.sub(r'"[^"]*"|\[[^\]]*\]', "", line) for line in data[:200]]
    usual = [m for m in ";\t, " if sum(m in line for line in unquoted) > 0.9 * len(unquoted)]
    if delimiter not in usual:
        header, delimiter, names = None, next(iter(usual), "\t"), []
    return Outline(delimiter, header, names, [cells.split(line, delimiter) for line in data])
