"""Logs of a chest strap's packets: a row a second, with none, one or several intervals in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from picohrv.reading import cells
from picohrv.reading.dialects.outline import Outline, find_outline
from picohrv.reading.names import is_name_of
from picohrv.reading.text import Chunk

_PAD = re.compile(r"(?:65[.,]?535|-1|0)(?:[.,]0+)?|nan|none|null", re.IGNORECASE)
_IN_S, _IN_MS = r"[0-2](?:[.,]\d+)?", r"\d{3,4}(?:\.\d+|,\d\d?)?"
_VALUE = re.compile(rf"(?<![\d.])(?:{_IN_S}|{_IN_MS}|{_PAD.pattern})(?![\d.])", re.IGNORECASE)
_LISTED = re.compile(r"[\[(]|.*\d(\|.|[ ,;]+65[.,]?535|([ ,;]+(0|-1)){2})")
_BETWEEN = " ,;|/:[]()'"
_MOST_COLUMNS = 20
_SNIFFED = 600


@dataclass(frozen=True)
class Batches:
    delimiter: str
    column: int
    width: int
    span: int = 1  # the columns that a batch is spread over, as in rr1, rr2

    def text(self, row: list[str]) -> str:
        """In the last column a batch may spill into more cells."""
        end = self.column + self.span
        return " ".join(row[self.column : None if end == self.width else end])

    def intervals(self, row: list[str]) -> list[str] | None:
        """None for a row that is no batch."""
        text = self.text(row)
        if not row[self.column :] or _VALUE.sub("", text).strip(_BETWEEN):
            return None
        found = _VALUE.findall(text)
        # Alone, a filler stands for a lost beat.
        return [value for value in found if not _PAD.fullmatch(value)] if found[1:] else found

    def spread(self, chunk: Chunk) -> Chunk:
        """With a row for each interval."""
        lines, numbers = [], []
        for number, line in zip(chunk.numbers, chunk.lines, strict=True):
            row = cells.split(line, self.delimiter)
            batch = self.intervals(row)
            before = row[: self.column]
            after = [""] * (self.span - 1) + row[self.column + self.span : self.width]
            spread = [self._joined([*before, value, *after]) for value in batch or ()]
            if batch is None:
                spread = [line]
            lines += spread or [""]
            numbers += [number] * max(1, len(spread))
        return Chunk(lines, numbers, chunk.unfinished)

    def _joined(self, row: list[str]) -> str:
        return self.delimiter.join(f'"{cell}"' if self.delimiter in cell else cell for cell in row)


def find_batches(lines: list[str]) -> Batches | None:
    outline = find_outline(lines)
    named = [i for i, name in enumerate(outline.names) if is_name_of(name, "intervals")]
    rows = outline.rows if named else outline.rows[:_SNIFFED]
    for batches in _candidates(outline, named):
        if _holds_batches(batches, rows, is_named=bool(named)):
            return batches
    return None


def _candidates(outline: Outline, named: list[int]) -> Iterator[Batches]:
    delimiter, _, names, rows = outline
    if named:
        stems = {re.sub(r"[\W\d_]", "", names[i]) for i in named}
        if len(stems) == 1 and named[-1] - named[0] == len(named) - 1:
            yield Batches(delimiter, named[0], len(names), len(named))
    elif rows:
        width = min(sorted(map(len, rows))[len(rows) // 30], _MOST_COLUMNS)
        for column in range(width):
            yield Batches(delimiter, column, width)
            yield Batches(delimiter, column, width, width - column)


def _holds_batches(batches: Batches, rows: list[list[str]], is_named: bool) -> bool:
    """Neighbouring intervals are alike, while the two halves of `812,345` need not be."""
    texts = [batches.text(row) for row in rows if row[batches.column :]]
    found = [batch for batch in map(batches.intervals, rows) if batch is not None]
    if len(found) < 0.8 * len(texts) or not any(found):
        return False
    several = [[float(value.replace(",", ".")) for value in batch] for batch in found if batch[1:]]
    if not several:  # A slow heart's packets show only by their form.
        is_spread = is_named and batches.span > 1
        return is_spread or sum(bool(_LISTED.match(text)) for text in texts) > len(texts) / 2
    are_alike = sum(max(batch) < 1.3 * min(batch) for batch in several) > 0.7 * len(several)
    if is_named and batches.span == 1:
        return are_alike or any(text.startswith("[") for text in texts)
    # Two channels or two straps fill every row alike, and packets do not.
    changes = sum(len(a) != len(b) for a, b in pairwise(found))
    return are_alike and changes > max(2, len(found) / 50)
