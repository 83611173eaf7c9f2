"""Changes to lines that `history.txt` already has. They are rare, so this is loaded for each."""

from micropython import const

from firmware.store import files, lines, records
from firmware.store.lines import CHUNK, PATH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

_TRIMMED_BYTES = const(240 * 1024)  # leaves room for 30 results before the next rewrite
_MONITOR_BYTES = const(48 * 1024)  # a few nights must not push out a year of mornings
_MONITOR_MARK = b'"kind":"monitor"'


def update(record_id: int, line: bytes) -> bool:
    """Returns whether all that happened is that the last line grew."""
    start, end = _place_of(record_id)
    spare = end - start - len(line)
    if start < end == files.size(PATH):
        # The newest needs no copy of the rest. A file cannot be cut short, so it is padded.
        with open(PATH, "r+b") as file:
            file.seek(start)
            file.write(line[:-2] + b" " * spare + line[-2:] if spare > 0 else line)
        return spare < 0
    if end:
        _splice(start, end, line)
    return False


def delete(key: str, value: int) -> None:
    if key == "id":
        start, end = _place_of(value)
        _splice(start, end, b"")
    else:
        rewrite(lambda line: b"" if _has(line, key, value) else line)


def drop_oldest() -> None:
    excess = files.size(PATH) - _TRIMMED_BYTES
    monitor_bytes = sum(len(line) for line in lines.forwards() if _MONITOR_MARK in line)
    monitor_excess = max(0, min(excess, monitor_bytes - _MONITOR_BYTES))
    excess -= monitor_excess

    def unless_oldest(line: bytes) -> bytes:
        nonlocal excess, monitor_excess
        if monitor_excess > 0 and _MONITOR_MARK in line:
            monitor_excess -= len(line)
        elif excess > 0:
            excess -= len(line)
        else:
            return line
        return b""

    rewrite(unless_oldest)


def rewrite(change: "Callable[[bytes], bytes]") -> None:
    source = lines.forwards()
    try:
        files.replace(PATH, (change(line) for line in source))
    finally:
        source.close()


def _splice(start: int, end: int, line: bytes) -> None:
    source = _spliced(start, end, line)
    try:
        files.replace(PATH, source)
    finally:
        source.close()


def _has(line: bytes, key: str, value: int) -> bool:
    summary = b"%d" % int(value) in line and records.summarize(line)  # most need no parsing
    return bool(summary and summary.get(key) == value)


def _place_of(record_id: int) -> "tuple[int, int]":
    """Where its line starts and ends, or 0 and 0."""
    for offset, line in lines.backwards(files.size(PATH)):
        if _has(line, "id", record_id):
            return offset, offset + len(line)
    return 0, 0


def _spliced(start: int, end: int, line: bytes) -> "Generator[bytes]":
    """The file with `line` in place of those bytes. Chunks copy far quicker than lines."""
    with open(PATH, "rb") as file:
        for at in range(0, start, CHUNK):
            yield file.read(min(CHUNK, start - at))
        yield line
        file.seek(end)
        while chunk := file.read(CHUNK):
            yield chunk
