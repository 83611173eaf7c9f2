"""Logs of a chest strap's packets: a row a second, with none, one or several intervals in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from picohrv.reading import cells
from picohrv.reading.dialects.outline import Outline, find_outline
from picohrv.reading.names import is_name_of
from picohrv.reading.text import Chunk

_PAD = re.compile(r"(65[.,]?535|-1|0)([.,]0+)?|nan|none|null", re.IGNORECASE)
_VALUE = re.compile(
    r"(?:[0-2][.,]\d+|\d{3,4}(?:\.\d+|,\d\d?)?|65[.,]?535(?:\.0+)?|-1|[0-2]|nan|none|null)(?![\d.])",
    re.IGNORECASE,
)
_BETWEEN = " ,;|/:[]()'"
_MOST_COLUMNS = 40


@dataclass(frozen=True)
class Batches:
    delimiter: str
    column: int
    width: int
    span: int = 1  # the columns that a batch is spread over, as in rr1, rr2

    def intervals(self, row: list[str]) -> list[str] | None:
        """None for a row that is no batch. In the last column a batch may spill into more cells."""
        found = self._values(row)
        if found and (found[1:] or found[0].lower() == "nan"):
            return [value for value in found if not _PAD.fullmatch(value)]
        return found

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

    def _values(self, row: list[str]) -> list[str] | None:
        end = self.column + self.span
        text = " ".join(row[self.column : None if end == self.width else end])
        is_batch = row[self.column :] and not _VALUE.sub("", text).strip(_BETWEEN)
        found = _VALUE.findall(text)
        is_parted = len(re.findall(r"[^ ,;|/:\[\]()']+", text)) >= len(found)
        return found if is_batch and is_parted else None

    def _joined(self, row: list[str]) -> str:
        return self.delimiter.join(f'"{cell}"' if self.delimiter in cell else cell for cell in row)


def find_batches(lines: list[str]) -> Batches | None:
    outline = find_outline(lines)
    for batches in _candidates(outline):
        if _holds_batches(batches, outline.rows, is_named=bool(outline.names)):
            return batches
    return None


def _candidates(outline: Outline) -> Iterator[Batches]:
    delimiter, _, names, rows = outline
    named = [i for i, name in enumerate(names) if is_name_of(name, "intervals")]
    if names:
        stems = {re.sub(r"[\W\d_]", "", names[i]) for i in named}
        if len(stems) == 1 and named[-1] - named[0] == len(named) - 1:
            yield Batches(delimiter, named[0], len(names), len(named))
    elif rows:
        width = sorted(map(len, rows))[len(rows) // 30]
        # A row with no interval may end before their column.
        for size in (width, width + 1) if delimiter == " " else (width,):
            yield from (Batches(delimiter, i, size) for i in range(min(size, _MOST_COLUMNS)))


def _holds_batches(batches: Batches, rows: list[list[str]], is_named: bool) -> bool:
    """Neighbouring intervals are alike, while the two halves of `812,345` need not be."""
    found = [batch for batch in map(batches.intervals, rows) if batch is not None]
    if len(found) < 0.8 * sum(len(row) > batches.column for row in rows):
        return False
    several = [[float(value.replace(",", ".")) for value in batch] for batch in found if batch[1:]]
    are_alike = sum(max(batch) < 1.3 * min(batch) for batch in several) > 0.7 * len(several)
    # Two channels or two straps fill every row alike, and packets do not.
    varies = sum(len(a) != len(b) for a, b in pairwise(found)) > max(2, len(found) / 50)
    texts = [row[batches.column] for row in rows if row[batches.column :]]
    is_listed = any(re.match(r"\[\d|.*\d\|\d", text) for text in texts) and any(found)
    if is_named and batches.span == 1:
        return are_alike or is_listed or (not several and any(map(_is_padded, texts)))
    return (varies and are_alike) or (not several and (is_listed or batches.span > 1))


def _is_padded(text: str) -> bool:
    return len(_VALUE.findall(text)) > 2
