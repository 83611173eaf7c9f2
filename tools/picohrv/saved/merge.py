"""Weaves results into a history, in the order of time and with ids that rise along the file."""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from heapq import merge

from picohrv.saved.history import Record, as_text, decode
from picohrv.saved.lines import encode, is_result
from picohrv.saved.zone import MeterZone

# What was measured never changes. The id, the date, the tags and Kubios's reply can.
_MEASURED = ("rmssd_ms", "mean_hr_bpm", "mean_ppi_ms", "sdnn_ms")

_Date = tuple[date | None, datetime | None]


@dataclass(eq=False)
class Entry:
    """A line of the merged history. One that the meter cannot read has no record, and is kept."""

    line: bytes
    record: Record | None
    added: bool = False
    run: Hashable = None  # the same for all results of one Monitor run
    id: int = field(init=False)

    def __post_init__(self) -> None:
        self.id = self.old_id

    @property
    def old_id(self) -> int:
        return int(self.record.fields["id"]) if self.record else 0

    def line_with(self, **changes: int) -> bytes:
        if self.record is None or self.record.fields | changes == self.record.fields:
            return self.line
        return encode(self.record.fields | changes)


def entries_of(content: bytes, zone: MeterZone) -> list[Entry]:
    entries = []
    for line in content.removesuffix(b"\n").split(b"\n") if content else ():
        fields = decode(as_text(line))
        record = Record(fields, zone) if isinstance(fields, dict) and is_result(fields) else None
        run = record and record.number("run")
        entries.append(Entry(line + b"\n", record, run=run and ("own", run)))
    return entries


def lacking(own: list[Entry], records: list[Record]) -> list[Entry]:
    """Entries for those of `records` that are not there yet. Each of `own` stands for one."""
    twins: dict[Hashable, list[tuple[_Date, Entry]]] = defaultdict(list)
    for entry in own:
        if entry.record:
            twins[_measured(entry.record)].append(((entry.record.day, entry.record.time), entry))
    new = {encode(record.fields): record for record in records}
    runs: dict[float | None, Hashable] = {}
    for is_same in (operator.eq, _was_dated_since):
        for line, record in tuple(new.items()):
            candidates, when = twins[_measured(record)], (record.day, record.time)
            if twin := next((each for each in candidates if is_same(each[0], when)), None):
                candidates.remove(twin)
                runs[record.number("run")] = twin[1].run
                del new[line]
    return [
        Entry(line, record, True, (run := record.number("run")) and runs.get(run, ("added", run)))
        for line, record in new.items()
    ]


def weave(own: list[Entry], added: list[Entry]) -> list[Entry]:
    """The order of `own` stays. An undated result stays next to its neighbours."""
    # Undated results that have no neighbours are taken to be older in a backup than on the meter.
    backup = sorted(_with_times(added, date.min), key=lambda pair: pair[0])
    pairs = merge(backup, _with_times(own, date.max), key=lambda pair: pair[0])
    return [entry for _, entry in pairs]


def number(entries: list[Entry], last_id: int, may_keep: Callable[[Entry], bool]) -> None:
    """An id stays if it is above those before it. A new one is above any that the meter gave."""
    previous = 0
    for entry in entries:
        if entry.record:
            fits = entry.old_id > previous and may_keep(entry)
            previous = entry.id = entry.old_id if fits else max(previous, last_id) + 1


def lines_of(entries: list[Entry]) -> Iterator[bytes]:
    """With their new ids. A run is named anew if its first id is new, or its name is taken."""
    names: dict[Hashable, int] = {}
    for entry in entries:
        if entry.record and entry.run:
            name = int(entry.record.fields["run"])
            if entry.run not in names:
                stays = entry.id == entry.old_id and name not in names.values()
                names[entry.run] = name if stays else entry.id
            yield entry.line_with(id=entry.id, run=names[entry.run])
        else:
            yield entry.line_with(id=entry.id)


def _measured(record: Record) -> Hashable:
    intervals = tuple(ppi for _, run in record.runs for ppi in run)
    return record.kind, intervals, *map(record.number, _MEASURED)


def _was_dated_since(one: _Date, other: _Date) -> bool:
    if one[0] and other[0]:
        return one[0] == other[0] and not (one[1] and other[1])
    return True


def _with_times(entries: list[Entry], undated: date) -> list[tuple[tuple[date, float], Entry]]:
    def when(record: Record) -> tuple[date, float]:
        return record.day or undated, record.time.timestamp() if record.time else 0

    dated = (when(entry.record) for entry in entries if entry.record and entry.record.day)
    latest = next(dated, (undated, 0.0))
    pairs = []
    for entry in entries:
        if entry.record and entry.record.day:
            latest = when(entry.record)
        pairs.append((latest, entry))
    return pairs
