"""Rewrites files that are not plain columns, so that the rest of the reader sees only those."""

from collections.abc import Callable, Iterator

from picohrv.reading.account import Account
from picohrv.reading.dialects.batches import find_batches
from picohrv.reading.dialects.labels import find_labels
from picohrv.reading.dialects.one_line import unfold
from picohrv.reading.dialects.preambles import app_table, plain_preamble
from picohrv.reading.dialects.records import from_json
from picohrv.reading.dialects.selection import find_selections
from picohrv.reading.text import LEFT_OUT, Chunk


def as_columns(
    chunks: Iterator[Chunk],
    column: str | None = None,
    only: str | None = None,
    account: Account | None = None,
) -> tuple[Chunk, Iterator[Chunk]]:
    """The first chunk and the rest. Each line keeps the number that it has in the file."""
    account = account or Account()
    head = plain_preamble(next(chunks, Chunk([], [])))
    head, chunks = app_table(head, chunks, account)
    head, chunks = from_json(head, chunks, column, account)
    head = unfold(head)
    if labels := find_labels(head.lines, column):
        account.say("a serial log")
        head, chunks = _counted(labels.with_header, labels.strip, head, chunks, account)
    for choice in find_selections(head.lines, only):
        account.say(f"the rows of {choice}")
        head, chunks = _counted(choice.with_header, choice.keep, head, chunks, account)
    if batches := find_batches(head.lines):
        account.say("packets of intervals")
        head, chunks = batches.spread(head), map(batches.spread, chunks)
    return head, chunks


def _counted(
    first: Callable[[Chunk], Chunk],
    later: Callable[[Chunk], Chunk],
    head: Chunk,
    chunks: Iterator[Chunk],
    account: Account,
) -> tuple[Chunk, Iterator[Chunk]]:
    """Rewrites the chunks, and accounts for the lines that this makes blank."""

    def rewritten(chunk: Chunk, rewrite: Callable[[Chunk], Chunk] = later) -> Chunk:
        result = rewrite(chunk)
        account.leave_out(
            result.lines.count(LEFT_OUT) - chunk.lines.count(LEFT_OUT), "of other kinds"
        )
        return result

    return rewritten(head, first), map(rewritten, chunks)
