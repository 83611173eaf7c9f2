"""What separates a file's columns, where a comma may as well be a decimal mark."""

import re
from collections.abc import Iterable
from itertools import pairwise
from statistics import median

from picohrv.reading import cells

_SNIFF_ROWS = 200
_ONE_COLUMN = "\x1f"  # A delimiter that no line holds.
_TWO_NAMES = re.compile(r"[^\d\s,]+,[^\d\s,][^\d,]*")
_DIGIT_PAIR = re.compile(r"(-?\d+),(\d+)")


def find_delimiter(lines: list[str]) -> str | None:
    """None stands for any white space."""
    rows = [line.strip(" ") for line in lines if re.search(r"\d", line)][-_SNIFF_ROWS:]

    def most(found: Iterable[object]) -> bool:
        return sum(map(bool, found)) > len(rows) / 2

    for mark in ";\t|":
        if most(mark in row for row in rows):
            return mark
    if most(map(_DIGIT_PAIR.fullmatch, rows)):
        return "," if _pairs_are_columns(lines) else _ONE_COLUMN
    is_named = bool(
        lines and _TWO_NAMES.fullmatch(lines[0])
    )  # and so `4 Mar 2025,812` is no number
    if most("," in row and (is_named or not _has_only_commas_in_numbers(row)) for row in rows):
        return ","
    return None if most(" " in row for row in rows) else _ONE_COLUMN


def _has_only_commas_in_numbers(row: str) -> bool:
    """As in `0,004 512`, or a spreadsheet's quoted "0,812"."""
    words = [word for word in cells.split(row, None) if "," in word]
    is_set_apart = " " in row or row.startswith('"')
    return is_set_apart and all(cells.is_number(word) and word[-1] != "," for word in words)


def _pairs_are_columns(lines: list[str]) -> bool:
    """Whether lines like 812,5 hold two numbers, or one with a decimal comma."""
    found = [_DIGIT_PAIR.fullmatch(line.strip()) for line in lines]
    pairs = [pair for pair in found if pair]
    if sum(line.strip().isdecimal() for line in lines[1:-1]) > len(pairs) / 50:
        return False
    if any(len(pair[2]) > 1 and pair[2][0] == "0" for pair in pairs):
        return False
    left, right = ([float(pair[side]) for pair in pairs] for side in (1, 2))
    if len(pairs) > 5 and all(a < b for a, b in pairwise(left)):
        return True
    first = found.index(pairs[0])
    if first and re.fullmatch(r"[^,]+,[^, ][^,]*", lines[first - 1].strip()):
        return True
    if median(map(abs, left)) < 10:
        return False
    # A fraction's digits jump about; a second channel moves by little.
    jumps = [abs(a - b) for a, b in pairwise(right)]
    return bool(jumps) and median(right) >= 100 and median(jumps) < median(right) / 10
