"""One pass over a file's rows, which keeps the columns in use."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np

from picohrv.errors import UserError
from picohrv.reading.account import Account
from picohrv.reading.layout import Field, Layout, is_blank, is_comment
from picohrv.reading.roles import Roles, may_be_beats
from picohrv.reading.rows import Rows
from picohrv.reading.spool import Floats, Spool
from picohrv.reading.stated import stated_rate
from picohrv.reading.text import Chunk

_GAP = re.compile(r"\W*#\s*gap\b[\s:=]*(\S*?)[\s,;\"]*", re.IGNORECASE)
_LONGEST_FOOTER = 30
_ROWS_ABOVE = 20


class Table:
    """Starts with the layout's own chunk. `add` each of the others, then `finish`."""

    def __init__(self, layout: Layout, roles: Roles, account: Account | None = None) -> None:
        self.roles = roles
        self.account = account or Account()
        self.blanks: dict[int, int] = {}  # row: beats with a time but no value, just before it
        self.gaps: dict[int, int] = {}  # row: samples lost just before it
        self.notes: list[str] = []
        self.titles = layout.titles
        # A column that never changes states a setting, as a title would.
        fixed = (f for f in layout.fields if len(f.sample) > 1 and not np.ptp(f.sample))
        self._settings = [f"{field.name}: {field.sample[0]:g}" for field in fixed]
        self._keeps_blanks = may_be_beats(roles.signal)
        self._rows = Rows(layout, roles.fields)
        self._fields = roles.fields
        self._columns = {field.index: Spool() for field in self._fields}
        self._lines = Spool()
        self._footer: list[str] = []
        self._footer_fault = ""
        self._missing = 0
        self._above: list[str] = []
        for title in layout.titles:
            self._read_gap(title, 1, 0)
        self.add(layout.body)

    @property
    def header(self) -> list[str]:
        """All the text that may say something of the data."""
        return self._settings + self.titles + self._footer

    @property
    def stated_rate(self) -> float | None:
        return stated_rate(self.header)

    def finish(self) -> None:
        if not len(self):
            raise UserError(self._footer_fault or "has no rows of numbers")
        if self._footer and not stated_rate(self._footer):
            self.notes.append(f"{self._footer_fault}; taken as the end of the data")
        self.account.leave_out(len(self._footer), "of a footer")
        if self._missing:
            self.notes.append(f"rows with no value: {self._missing}")
            self.account.leave_out(self._missing, "with no value")

    def __len__(self) -> int:
        return len(self[self.roles.signal])

    def __getitem__(self, field: Field) -> Spool:
        return self._columns[field.index]

    def line_of(self, row: int) -> int:
        return int(self._lines[row : row + 1][0])

    def add(self, chunk: Chunk) -> None:
        lines, numbers = chunk.lines, chunk.numbers
        above = self._above + lines[-_ROWS_ABOVE:-1]
        if chunk.unfinished and not self._footer and self._rows.is_cut_off(lines[-1], above):
            self.notes.append(f"line {numbers[-1]}: cut off, so left out")
            self.account.leave_out(1, "cut off")
            lines, numbers = lines[:-1], numbers[:-1]
        if "" in lines:
            numbers = list(compress(numbers, lines))
            lines = list(filter(None, lines))
        self._above = lines[-_ROWS_ABOVE:]
        rows = None if self._footer else self._rows.all_plain(lines)
        if rows is None:
            rows, numbers = self._read_each(zip(numbers, lines, strict=True))
        self._lines.extend(_as_floats(numbers))
        for place, field in enumerate(self._fields):
            self[field].extend(rows[:, place])

    def _read_each(self, lines: Iterable[tuple[int, str]]) -> tuple[Floats, list[int]]:
        rows: list[list[float]] = []
        numbers = []
        for number, line in lines:
            if is_blank(line):
                continue
            if is_comment(line):
                self._read_gap(line, number, len(self) + len(rows))
                continue
            try:
                row = self._rows.one(line)
            except ValueError as fault:
                self._add_footer(line, f"line {number}: {fault}")
                continue
            if self._footer:
                # Text is a footer only if no data follows, but for a rate under its label.
                if stated_rate(self._footer) or not stated_rate([*self._footer, line]):
                    raise UserError(self._footer_fault)
                self._footer.append(line)
            elif any(map(math.isnan, row)):
                self._missing += 1
                place = len(self) + len(rows)
                if not self.roles.time:
                    self._add_gap(place, 1)
                elif self._keeps_blanks:
                    self.blanks[place] = self.blanks.get(place, 0) + 1
            else:
                rows.append(row)
                numbers.append(number)
        return np.array(rows).reshape(-1, len(self._fields)), numbers

    def _add_footer(self, line: str, fault: str) -> None:
        self._footer_fault = self._footer_fault or fault
        self._footer.append(line)
        if len(self._footer) > _LONGEST_FOOTER:
            raise UserError(self._footer_fault)

    def _read_gap(self, line: str, number: int, row: int) -> None:
        if found := _GAP.fullmatch(line):
            if not re.fullmatch(r"\d{1,12}", found[1]):
                raise UserError(f"line {number}: a gap is written '# gap N', for N lost samples")
            self._add_gap(row, int(found[1]))

    def _add_gap(self, row: int, lost: int) -> None:
        self.gaps[row] = self.gaps.get(row, 0) + lost


def _as_floats(numbers: Sequence[int]) -> Floats:
    """NumPy would go through a range one by one, for a tenth of the time that reading takes."""
    if isinstance(numbers, range):
        return np.arange(numbers.start, numbers.stop, dtype=float)
    return np.array(numbers, dtype=float)
