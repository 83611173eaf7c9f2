"""Logs whose rows are of several kinds: a row for each event, or for each of several devices."""

from collections import Counter
from dataclasses import dataclass

from picohrv.errors import UserError
from picohrv.reading import cells
from picohrv.reading.dialects.outline import Outline, find_outline
from picohrv.reading.layout import is_comment
from picohrv.reading.names import is_name_of
from picohrv.reading.text import LEFT_OUT, Chunk

_FEWEST_ROWS = 5
_MOST_KINDS = 40


@dataclass(frozen=True)
class Selection:
    outline: Outline
    column: int
    word: str

    def keep(self, chunk: Chunk) -> Chunk:
        return chunk._replace(lines=[x if self._stays(x) else LEFT_OUT for x in chunk.lines])

    def with_header(self, head: Chunk) -> Chunk:
        """A column that is only called `value` takes the name of the event."""
        delimiter, header, names, _ = self.outline
        lines = self.keep(head).lines
        if header is not None:
            lines[: header + 1] = head.lines[: header + 1]
            if _tells(self.word):
                named = [self.word if is_name_of(name, "value") else name for name in names]
                lines[header] = delimiter.join(named)
        return head._replace(lines=lines)

    def _stays(self, line: str) -> bool:
        row = cells.split(line, self.outline.delimiter)
        return not row[self.column :] or is_comment(line) or row[self.column] == self.word

    def __str__(self) -> str:
        return cells.quoted(self.word)


def find_selections(lines: list[str], only: str | None) -> list[Selection]:
    """`only` is the user's choice. A log of several devices is refused without it."""
    outline = find_outline(lines)
    names = dict(enumerate(outline.names))
    columns = {
        column: Counter(row[column] for row in outline.rows if row[column:])
        for column in range(min(_MOST_KINDS, max(map(len, outline.rows), default=0)))
    }
    chosen = []
    wanted = only and only.lower()
    for column, words in columns.items():
        name = names.get(column, "")
        if len(words) > min(_MOST_KINDS, words.total() / 3):
            continue
        picked = next((word for word in words if word.lower() == wanted), None)
        if picked and (is_name_of(name, "source") or not cells.is_number(picked)):
            chosen.append(Selection(outline, column, picked))
            wanted = None
            continue
        kinds = [
            word for word in words if words[word] >= _FEWEST_ROWS and not cells.is_missing(word)
        ]
        events = [w for w in kinds if _tells(w) == "intervals"] or [w for w in kinds if _tells(w)]
        if len(events) == 1 and len(words) > 1:
            chosen.append(Selection(outline, column, events[0]))
        elif len(events) > 1 or (len(kinds) > 1 and is_name_of(name, "source")):
            listed = ", ".join(map(cells.quoted, (events or kinds)[:8]))
            raise UserError(
                f"column {column + 1} shows more than one device, person or signal: {listed}; "
                "pick one with --only"
            )
    if wanted:
        raise UserError(f"has no column that marks its first rows as {only!r}, for --only")
    return chosen


def _tells(word: str) -> str | None:
    """What an event of this name holds. NN is also a label for a sound interval."""
    roles = () if word.lower() in ("nn", "raw") or len(word) > 40 else ("intervals", "pulse")
    return next((role for role in roles if is_name_of(word, role)), None)
