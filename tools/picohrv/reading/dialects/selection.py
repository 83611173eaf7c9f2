"""Logs whose rows are of several kinds: a row for each event, or for each of several devices."""

from collections import Counter
from collections.abc import Iterator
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
    chosen = [_picked(outline, only)] if only else []
    # Where a column has the data's name, a word like `no pulse` is a remark and no event.
    is_named = any(_tells(name) and name.lower() != "signal" for name in outline.names)
    for column, _, words in () if is_named else _sorts(outline, chosen):
        usual = [word for word in words if words[word] >= _FEWEST_ROWS]
        events = [w for w in usual if _tells(w) == "intervals"] or [w for w in usual if _tells(w)]
        if len(events) > 1:
            raise _several("signal", column, events)
        if events:
            chosen.append(Selection(outline, column, events[0]))
            break
    for column, name, words in _sorts(outline, chosen):
        usual = [w for w in words if words[w] >= _FEWEST_ROWS and not cells.is_missing(w)]
        are_names = not any(cells.is_number(w) or "contact" in w.lower() for w in usual)
        if usual[1:] and (is_name_of(name, "source") or (are_names and is_name_of(name, "gadget"))):
            raise _several("device or person", column, usual)
    return chosen


def _picked(outline: Outline, only: str) -> Selection:
    found = [
        (not is_name_of(name, "source", "gadget"), column, word)
        for column, name, words in _sorts(outline, [], fewest=1)
        for word in words
        if word.lower() == only.lower()
    ]
    if not found:
        raise UserError(f"has no column that marks its first rows as {only!r}, for --only")
    return Selection(outline, *min(found)[1:])


def _sorts(
    outline: Outline, chosen: list[Selection], fewest: int = 2
) -> Iterator[tuple[int, str, Counter[str]]]:
    """Each column that sorts the chosen rows into a few kinds, with its name and its words."""
    rows = [
        row for row in outline.rows if all(each.word in row[each.column :][:1] for each in chosen)
    ]
    for column in range(min(_MOST_KINDS, max(map(len, rows), default=0))):
        words = Counter(row[column] for row in rows if row[column:])
        if fewest <= len(words) <= min(_MOST_KINDS, words.total() / 3):
            yield column, "".join(outline.names[column : column + 1]), words


def _several(what: str, column: int, words: list[str]) -> UserError:
    listed = ", ".join(map(cells.quoted, words[:8]))
    return UserError(
        f"column {column + 1} shows more than one {what}: {listed}; pick one with --only"
    )


def _tells(word: str) -> str | None:
    """What an event of this name holds. NN is also a label for a sound interval."""
    roles = () if word.lower() in ("nn", "raw") or len(word) > 40 else ("intervals", "pulse")
    return next((role for role in roles if is_name_of(word, role)), None)
