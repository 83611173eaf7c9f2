"""The numbers in a file's rows."""

import numpy as np

from picohrv.reading import cells
from picohrv.reading.layout import Field, Layout
from picohrv.reading.marks import Mark
from picohrv.reading.spool import Floats


class Rows:
    """Gives the values of `fields`, in their order."""

    def __init__(self, layout: Layout, fields: list[Field]) -> None:
        self._layout = layout
        self._fields = fields
        self._last = max(field.index for field in fields)
        self._has_marks = any(isinstance(field, Mark) for field in fields)
        # Even if it is not in use, a first column of numbers tells data from a row like `Mean;968`.
        first = layout.fields[0]
        is_spare = not (first.index or first.is_clock or any(field.index == 0 for field in fields))
        self._first = first if is_spare else None

    def all_plain(self, lines: list[str]) -> Floats | None:
        """The quick way, for a chunk that holds nothing but whole rows of ordinary numbers."""
        if self._has_marks:
            return None
        delimiter, width = self._layout.delimiter, self._layout.width
        text = "\n".join(lines)
        found = len(text.split()) if delimiter is None else text.count(delimiter) + len(lines)
        if found != width * len(lines) or not text.strip() or '"' in text or "#" in text:
            return None
        if any(field.decimal_comma for field in self._fields):
            if "." in text or delimiter == ",":
                return None
            lines = text.replace(",", ".").split("\n")
        used = [field.index for field in self._fields] + [0] * bool(self._first)
        try:
            rows = np.loadtxt(lines, delimiter=delimiter, usecols=used, comments=None, ndmin=2)
        except ValueError:
            return None
        whole = len(rows) == len(lines) and np.all(np.abs(rows) < cells.LARGEST_NUMBER)
        return rows[:, : len(self._fields)] if whole else None

    def one(self, line: str) -> list[float]:
        """NaN stands for a missing value. Raises ValueError with what is wrong."""
        row = cells.split(line, self._layout.delimiter)
        width, usual = self._layout.width, self._layout.usual_width
        if len(row) >= usual:
            row += [""] * (width - len(row))
        if self._has_marks and self._layout.delimiter is None:
            row = row[:width]  # PhysioNet adds a remark to some beats.
        if any(row[width:]) or len(row) <= self._last:
            raise ValueError(
                f"{cells.quoted(line)} has {len(row)} columns where the others have {usual}"
            )
        if self._first and self._first.parse(row[0]) is None:
            raise ValueError(f"{cells.quoted(row[0])} is not a number")
        values = []
        for field in self._fields:
            value = field.parse(row[field.index])
            if value is None:
                wanted = "time" if field.is_clock else "number"
                raise ValueError(f"{cells.quoted(row[field.index])} is not a {wanted}")
            values.append(value)
        return values

    def is_cut_off(self, line: str, above: list[str]) -> bool:
        last = self._last
        row, *rows = (cells.split(text, self._layout.delimiter) for text in (line, *above))
        if len(row) != last + 1 or not row[last][:1].isdigit():
            return False
        earlier = [other[last] for other in rows if other[last:]]
        return all(map(cells.is_number, earlier)) and cells.looks_cut_off(row[last], earlier)
