"""The lines of `history.txt`. The file can be torn or edited, so no field is taken on trust."""

import codecs
import json
import math
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any

from picohrv.device import Device
from picohrv.saved.zone import MeterZone
from pulsecore.trends import tags_of

PATH = "history.txt"
VERSION = 1
_YEARS = range(2000, 3000)
_LARGEST = 1e12


@dataclass(frozen=True)
class Record:
    fields: dict[str, Any]
    zone: MeterZone | None = field(default=None, compare=False)

    def number(self, key: str) -> float | None:
        return as_number(self.fields.get(key))

    @property
    def kind(self) -> str:
        kind = self.fields.get("kind")
        return kind if isinstance(kind, str) else "analysis"

    @property
    def time(self) -> datetime | None:
        """In the meter's zone, or without one in this computer's."""
        try:
            time = datetime.fromisoformat(self.fields["time"])
        except (KeyError, TypeError, ValueError):
            return None
        if time.year not in _YEARS:
            return None
        time = time if time.tzinfo else time.replace(tzinfo=UTC)
        return self.zone.local(time) if self.zone else time.astimezone()

    @property
    def day(self) -> date | None:
        """That of its time, or else the one that the user gave it."""
        if time := self.time:
            return time.date()
        try:
            day = date.fromisoformat(self.fields["day"])
        except (KeyError, TypeError, ValueError):
            return None
        return day if day.year in _YEARS else None

    @property
    def tags(self) -> list[str]:
        return tags_of(self.fields)

    @property
    def guest(self) -> bool:
        return self.fields.get("guest") is True

    @property
    def made_up(self) -> bool:
        return self.fields.get("demo") is True

    @property
    def runs(self) -> list[tuple[float, list[float]]]:
        """Each unbroken run of intervals, with the ms missing before it. Empty if damaged."""
        ppi_ms, gaps = self.fields.get("ppi_ms"), self.fields.get("gaps") or []
        if not ppi_ms or not isinstance(ppi_ms, list) or not isinstance(gaps, list):
            return []
        if not all((as_number(ppi) or 0) > 0 for ppi in ppi_ms) or not all(map(_is_gap, gaps)):
            return []
        missing = {index: ms for index, ms in gaps if 0 < index < len(ppi_ms)}
        starts = [0, *sorted(missing)]
        return [
            (missing.get(start, 0), ppi_ms[start:stop])
            for start, stop in zip(starts, [*starts[1:], None], strict=True)
        ]


@dataclass(frozen=True)
class History:
    records: list[Record]  # oldest first
    notes: list[str]


def as_number(value: object) -> float | None:
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < _LARGEST:
        return value
    return None


def load_history(device: Device) -> History:
    text = as_text(device.read(PATH) or b"")
    zone = MeterZone.of(device)
    records, notes = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        fields = decode(line)
        if not fields or not isinstance(fields, dict):
            notes.append(f"{PATH}, line {number}: torn or damaged, so left out")
        elif fields.get("v", VERSION) != VERSION:
            notes.append(f"{PATH}, line {number}: of another version, so left out; update picohrv")
        else:
            records.append(Record(fields, zone))
    return History(records, notes)


def as_text(content: bytes) -> str:
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")


def decode(text: str) -> object:
    """None if it is not JSON."""
    try:
        return json.loads(text, parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError):
        return None


def _finite(text: str) -> float | None:
    value = float(text)
    return value if math.isfinite(value) else None


def _is_gap(gap: object) -> bool:
    match gap:
        case [int(), missing]:
            return (ms := as_number(missing)) is not None and ms >= 0
    return False
