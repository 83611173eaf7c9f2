"""What the broker has yet to acknowledge. The results themselves stay in the history.

`outbox.json` holds the id of the last result that was delivered, and the ids of the Kubios replies
that were not. So a new result needs no write here, and a power cut can only cause a repeat.
"""

import json

from micropython import const

from firmware.store import files, history, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.store.records import Record

PATH = "outbox.json"
VERSION = 1

_HELD_BYTES = const(8192)
_NEAR_BYTES = const(2048)
_FEW = const(4)
_TIDY_EVERY = const(32)


class Outbox:
    def __init__(self, results: history.History) -> None:
        self._history = results
        self._held: dict[int, bytes] = {}  # the lines that flash could not take
        self._saved = self._read()
        # A first outbox starts from now: what was measured before there was a broker stays here.
        sent, replies = self._saved or (self._last_id, [])
        self._sent = min(sent, self._last_id)
        self._replies = list(replies)

    @property
    def waiting(self) -> int:
        """How many messages, at most: some of their results may have been deleted."""
        return self._last_id - self._sent + len(self._replies)

    def secure(self) -> bool:
        """Save, and return whether all that waits is then on flash."""
        self.save()
        return not self._held and self._saved == (self._sent, self._replies)

    def hold(self, record: "Record") -> None:
        """Keep in RAM a record that is not on flash. The oldest give way when there are many."""
        if record["id"] <= self._sent and record["id"] not in self._replies:
            return
        while sum(len(line) for line in self._held.values()) > _HELD_BYTES:
            del self._held[min(self._held)]
        self._held[record["id"]] = records.encode(record)

    def add_reply(self, record_id: int) -> None:
        if len(self._replies) % _TIDY_EVERY == _TIDY_EVERY - 1:
            oldest = self._after(0)
            self._replies = [each for each in self._replies if oldest and each >= oldest[0]]
        self._replies.append(record_id)

    def first(self) -> "tuple[int, bytes, bool] | None":
        """The id and the line of the next record to send, and whether it is for its reply."""
        if self._sent < self._last_id:
            if found := self._after(self._sent):
                return found[0], found[1], False
            self._sent = self._last_id
        while self._replies:
            found = self._after(self._replies[0] - 1)
            if found and found[0] == self._replies[0] and records.kubios_part(found[1]):
                return found[0], found[1], True
            self._replies.pop(0)
        return None

    def delivered(self, record_id: int, reply: bool) -> None:
        if not reply:
            self._sent = int(record_id)
        elif record_id in self._replies:
            self._replies.remove(record_id)
        if record_id not in self._replies:
            self._held.pop(record_id, None)

    def save(self) -> None:
        """Write what has changed. If flash is full, the next call tries again."""
        if self._saved != (self._sent, self._replies):
            state = {"v": VERSION, "sent": self._sent, "kubios": self._replies}
            try:
                files.replace(PATH, (json.dumps(state).encode(), b"\n"))
            except OSError:
                return
            self._saved = self._sent, list(self._replies)

    @property
    def _last_id(self) -> int:
        return self._history.next_id - 1

    def _read(self) -> "tuple[int, list[int]] | None":
        """A file that cannot be understood counts as nothing delivered."""
        try:
            with open(PATH) as file:
                state = json.load(file)
            if state["v"] == VERSION:
                return int(state["sent"]), [int(each) for each in state["kubios"]]
        except OSError:
            return None
        except (ValueError, KeyError, TypeError):
            pass
        return 0, []

    def _after(self, record_id: int) -> "tuple[int, bytes] | None":
        """The id and the line of the oldest record with a higher id."""
        found = None
        for offset, summary in self._history.newest_first(self._end_of_search(record_id)):
            if summary["id"] <= record_id:
                break
            found = summary["id"], offset
        held = [each for each in self._held if each > record_id]
        if held and not (found and found[0] < min(held)):
            return min(held), self._held[min(held)]
        return (found[0], self._history.line(found[1])) if found else None

    def _end_of_search(self, record_id: int) -> int:
        """An offset a little past that record. To read a long backlog would take seconds."""
        low, high = 0, files.size(history.PATH)
        while high - low > _NEAR_BYTES and self._last_id - record_id > _FEW:
            middle = (low + high) // 2
            before = next(self._history.newest_first(middle), None)
            if before and before[1]["id"] > record_id:
                high = middle
            else:
                low = middle
        return high
