"""`history.txt`: one result a line, oldest first.

It is read from its end, so it opens as fast with a year in it as with a day. A save appends, and
littlefs makes that whole or nothing. Lines that cannot be read are passed over and kept.
"""

import json

from micropython import const

from firmware.store import files, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator

    from firmware.store.records import Record

PATH = "history.txt"
LIMIT_BYTES = const(256 * 1024)

_TRIMMED_BYTES = const(240 * 1024)  # leaves room for 30 results before the next rewrite
_MONITOR_BYTES = const(48 * 1024)  # a few nights must not push out a year of mornings
_MONITOR_MARK = b'"kind":"monitor"'
_LAST_ID_PATH = "history.id"
_CHUNK = const(768)
_LONGEST_LINE = const(12 * 1024)


class History:
    def __init__(self) -> None:
        files.remove(PATH + ".new")  # left by a power cut during a rewrite
        self.writes = 0
        self.edits = 0  # of those, the ones that a reader might not tell from the file's size
        self._last_id = _noted_id()
        for _, summary in self.newest_first():
            self._last_id = max(self._last_id, int(summary["id"]))
            break

    @property
    def percent_full(self) -> int:
        return files.size(PATH) * 100 // LIMIT_BYTES

    @property
    def has_lines(self) -> bool:
        return files.size(PATH) > 0

    @property
    def torn(self) -> bool:
        """Whether the last line is cut off."""
        for _, line in _lines_backwards(files.size(PATH)):
            return not line.endswith(b"\n") and records.decode(line) is None
        return False

    @property
    def next_id(self) -> int:
        return self._last_id + 1

    def add(self, record: "Record") -> None:
        """Give the record its version and id, and save it. Raises OSError if flash is full."""
        self._last_id += 1
        self.writes += 1
        record["v"] = records.VERSION
        record["id"] = self._last_id
        line = records.encode(record)
        try:
            if files.size(PATH) + len(line) > LIMIT_BYTES:
                self._drop_oldest()
            separator = b"" if _ends_in_newline() else b"\n"
            with open(PATH, "ab") as file:
                file.write(separator + line)
        except OSError:
            self._note_id()
            raise

    def newest_first(self, before: "int | None" = None) -> "Iterator[tuple[int, Record]]":
        """Each record's offset and summary, from the end or from the offset `before`."""
        for offset, line in _lines_backwards(files.size(PATH) if before is None else before):
            summary = records.summarize(line)
            if summary:
                yield offset, summary

    def read(self, offset: int) -> "Record | None":
        """The whole record. An offset holds until the next `add`, `update` or `delete`."""
        return records.decode(line_at(offset))

    def line(self, offset: int) -> bytes:
        return line_at(offset)

    def summary(self, offset: int) -> "Record | None":
        return records.summarize(line_at(offset))

    def end_of(self, offset: int) -> int:
        return offset + len(line_at(offset))

    def find(self, record_id: int) -> "Record | None":
        for offset, summary in self.newest_first():
            if summary["id"] <= record_id:
                return self.read(offset) if summary["id"] == record_id else None
        return None

    def update(self, record: "Record") -> None:
        """Save a record again, changed. Raises OSError if flash is full."""
        line = records.encode(record)
        start, end = _place_of(record["id"])
        spare = end - start - len(line)
        self.touch(spare >= 0 or end < files.size(PATH))
        if start < end == files.size(PATH):
            # The newest needs no copy of the rest. A file cannot be cut short, so it is padded.
            with open(PATH, "r+b") as file:
                file.seek(start)
                file.write(line[:-2] + b" " * spare + line[-2:] if spare > 0 else line)
        elif end:
            self._replace(_spliced(start, end, line))

    def delete(self, key: str, value: int) -> None:
        """Delete the record of this `id`, or all of this `run`. Raises OSError on a full flash."""
        self._note_id()
        if key == "id":
            start, end = _place_of(value)
            self._replace(_spliced(start, end, b""))
        else:
            self.rewrite(lambda line: b"" if _has(line, key, value) else line)

    def touch(self, edited: bool = True) -> None:
        """Have those who watch `writes` and `edits` read it anew."""
        self.writes += 1
        self.edits += edited

    def _drop_oldest(self) -> None:
        excess = files.size(PATH) - _TRIMMED_BYTES
        monitor_bytes = sum(len(line) for line in _lines() if _MONITOR_MARK in line)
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

        self.rewrite(unless_oldest)

    def rewrite(self, change: "Callable[[bytes], bytes]") -> None:
        lines = _lines()
        try:
            self._replace(change(line) for line in lines)
        finally:
            lines.close()

    def _replace(self, pieces: "Generator[bytes]") -> None:
        self.writes += 1
        try:
            files.replace(PATH, pieces)
        finally:
            pieces.close()

    def _note_id(self) -> None:
        """Receivers tell duplicates by id, so one that leaves no line must not be given again."""
        try:
            files.replace(_LAST_ID_PATH, (b'{"v":1,"last_id":%d}\n' % self._last_id,))
        except OSError:
            pass


def _noted_id() -> int:
    try:
        with open(_LAST_ID_PATH) as file:
            return int(json.load(file)["last_id"])
    except (OSError, ValueError, KeyError, TypeError):
        return 0


def _has(line: bytes, key: str, value: int) -> bool:
    summary = b"%d" % int(value) in line and records.summarize(line)  # most need no parsing
    return bool(summary and summary.get(key) == value)


def _place_of(record_id: int) -> "tuple[int, int]":
    """Where its line starts and ends, or 0 and 0."""
    for offset, line in _lines_backwards(files.size(PATH)):
        if _has(line, "id", record_id):
            return offset, offset + len(line)
    return 0, 0


def _spliced(start: int, end: int, line: bytes) -> "Generator[bytes]":
    """The file with `line` in place of those bytes. Chunks copy far quicker than lines."""
    with open(PATH, "rb") as file:
        for at in range(0, start, _CHUNK):
            yield file.read(min(_CHUNK, start - at))
        yield line
        file.seek(end)
        while chunk := file.read(_CHUNK):
            yield chunk


def _ends_in_newline() -> bool:
    if not files.size(PATH):
        return True
    with open(PATH, "rb") as file:
        file.seek(-1, 2)
        return file.read(1) == b"\n"


def line_at(offset: int) -> bytes:
    lines = _lines(offset)
    try:
        return next(lines, b"")
    finally:
        lines.close()


def _lines(offset: int = 0) -> "Generator[bytes]":
    """MicroPython's `readline` asks the file system for one byte at a time: this is far quicker."""
    rest = b""
    with open(PATH, "rb") as file:
        file.seek(offset)
        while chunk := file.read(_CHUNK):
            rest += chunk
            while end := rest.find(b"\n") + 1:
                yield rest[:end]
                rest = rest[end:]
    if rest:
        yield rest


def _lines_backwards(end: int) -> "Iterator[tuple[int, bytes]]":
    """No file stays open between lines, so a caller may stop at any of them."""
    start, held = end, b""
    while held or start:
        cut = held.rfind(b"\n", 0, len(held) - 1) + 1
        if cut or not start or len(held) > _LONGEST_LINE:
            yield start + cut, held[cut:]
            held = held[:cut]
        else:
            count = min(_CHUNK, start)
            start -= count
            with open(PATH, "rb") as file:
                file.seek(start)
                held = file.read(count) + held
