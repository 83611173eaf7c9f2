"""`history.txt`: one result a line, oldest first.

It is read from its end, so it opens as fast with a year in it as with a day. A save appends, and
littlefs makes that whole or nothing. Lines that cannot be read are passed over and kept.
"""

import json

from micropython import const

from firmware.store import files, lines, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.store.records import Record

PATH = lines.PATH
LIMIT_BYTES = const(256 * 1024)

_LAST_ID_PATH = "history.id"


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
        for _, line in lines.backwards(files.size(PATH)):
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
                from firmware.store import edits

                edits.drop_oldest()
            separator = b"" if lines.ends_in_newline() else b"\n"
            with open(PATH, "ab") as file:
                file.write(separator)
                file.write(line)
        except OSError:
            self._note_id()
            raise

    def newest_first(self, before: "int | None" = None) -> "Iterator[tuple[int, Record]]":
        """Each record's offset and summary, from the end or from the offset `before`."""
        for offset, line in lines.backwards(files.size(PATH) if before is None else before):
            summary = records.summarize(line)
            if summary:
                yield offset, summary

    def read(self, offset: int) -> "Record | None":
        """The whole record. An offset holds until the next `add`, `update` or `delete`."""
        return records.decode(lines.at(offset))

    def line(self, offset: int) -> bytes:
        return lines.at(offset)

    def summary(self, offset: int) -> "Record | None":
        return records.summarize(lines.at(offset))

    def end_of(self, offset: int) -> int:
        return offset + len(lines.at(offset))

    def find(self, record_id: int) -> "Record | None":
        for offset, summary in self.newest_first():
            if summary["id"] <= record_id:
                return self.read(offset) if summary["id"] == record_id else None
        return None

    def update(self, record: "Record") -> None:
        """Save a record again, changed. Raises OSError if flash is full."""
        from firmware.store import edits

        self.touch(not edits.update(record["id"], records.encode(record)))

    def delete(self, key: str, value: int) -> None:
        """Delete the record of this `id`, or all of this `run`. Raises OSError on a full flash."""
        from firmware.store import edits

        self._note_id()
        edits.delete(key, value)
        self.touch(False)

    def touch(self, edited: bool = True) -> None:
        """Have those who watch `writes` and `edits` read it anew."""
        self.writes += 1
        self.edits += edited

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
