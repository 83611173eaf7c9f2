"""Puts results back on a meter. Each file is replaced whole, in an order that survives a cut."""

import json
from dataclasses import dataclass
from datetime import date

from picohrv.device import Device
from picohrv.errors import UserError
from picohrv.saved import merge
from picohrv.saved.history import PATH, Record, as_number, as_text, decode
from picohrv.saved.lines import LIMIT_BYTES
from picohrv.saved.merge import Entry
from picohrv.saved.zone import MeterZone

_OUTBOX_PATH = "outbox.json"
_LAST_ID_PATH = "history.id"
_ROOM_FOR_NEW_IDS = 8  # bytes a line


@dataclass(frozen=True)
class Restored:
    added: int
    renumbered: int  # of the meter's own results


@dataclass(frozen=True)
class _Outbox:
    sent: int
    replies: frozenset[int]

    def write(self, device: Device) -> None:
        state = {"v": 1, "sent": self.sent, "kubios": sorted(self.replies)}
        device.write(_OUTBOX_PATH, f"{json.dumps(state)}\n".encode())


def restore_records(device: Device, records: list[Record], since: date | None = None) -> Restored:
    """Add those that the meter lacks. With `since`, only those of that day and later."""
    zone = MeterZone.of(device)
    records = [Record(record.fields, zone) for record in records]
    if since:
        records = [record for record in records if record.day and record.day >= since]
    own = merge.entries_of(device.read(PATH) or b"", zone)
    added = merge.lacking(own, records)
    if not added:
        return Restored(0, 0)

    # The broker is sent every id above `sent`, so what still waits for it has to come last.
    outbox = _read_outbox(device)
    waiting = [entry for entry in own if outbox and entry.old_id > outbox.sent]
    settled = merge.weave([entry for entry in own if entry not in waiting], added)
    taken = outbox.replies if outbox else frozenset()
    merge.number(
        settled + waiting,
        max([_noted_id(device), outbox.sent if outbox else 0, *(entry.old_id for entry in own)]),
        lambda entry: not (entry.added and entry.old_id in taken),
    )
    content = b"".join(merge.lines_of(settled + waiting))
    if len(content) > LIMIT_BYTES:
        raise _too_many(own, added, len(content))
    if outbox:
        _prepare_outbox(device, outbox, own, waiting, max(entry.id for entry in settled))
    device.write(PATH, content)
    return Restored(len(added), sum(entry.id != entry.old_id for entry in own))


def _prepare_outbox(
    device: Device, outbox: _Outbox, own: list[Entry], waiting: list[Entry], sent: int
) -> None:
    """After each write, the meter would send just what it would have sent before."""
    replies = outbox.replies | {entry.id for entry in own if entry.old_id in outbox.replies}
    if any(entry.id != entry.old_id for entry in waiting):
        _Outbox(outbox.sent, replies).write(device)
        lines = [entry.line for entry in own if entry not in waiting]
        device.write(PATH, b"".join(lines + [entry.line_with(id=entry.id) for entry in waiting]))
    _Outbox(max(sent, outbox.sent), replies).write(device)


def _read_outbox(device: Device) -> _Outbox | None:
    """As on the meter, a file that cannot be understood counts as nothing delivered."""
    content = device.read(_OUTBOX_PATH)
    if content is None:
        return None
    match decode(as_text(content)):
        case {"v": 1, "sent": int(sent), "kubios": list(replies)}:
            return _Outbox(sent, frozenset(each for each in replies if isinstance(each, int)))
    return _Outbox(0, frozenset())


def _noted_id(device: Device) -> int:
    noted = decode(as_text(device.read(_LAST_ID_PATH) or b""))
    return int(as_number(noted.get("last_id")) or 0) if isinstance(noted, dict) else 0


def _too_many(own: list[Entry], added: list[Entry], size: int) -> UserError:
    room = LIMIT_BYTES - sum(len(entry.line) + _ROOM_FOR_NEW_IDS for entry in own)
    sizes: dict[date, int] = {}
    for entry in added:
        if entry.record and (day := entry.record.day):
            sizes[day] = sizes.get(day, 0) + len(entry.line) + _ROOM_FOR_NEW_IDS
    advice = "Delete some results on the meter, or take some out of the file."
    for day in sorted(sizes, reverse=True):
        if (room := room - sizes[day]) >= 0:
            advice = f"Add --since {day} to restore the newest that fit."
    return UserError(
        f"the results would take {-(-size // 1024)} KB, and the meter holds "
        f"{LIMIT_BYTES // 1024} KB. Nothing was changed. {advice}"
    )
