"""A made-up month of mornings, for a first look. Each of its results has `"demo": true`."""

import math
import random
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta

from picohrv import synthetic
from picohrv.device import Device
from picohrv.saved import merge
from picohrv.saved.history import PATH, VERSION, Record
from picohrv.saved.restore import restore_records
from picohrv.saved.zone import MeterZone
from pulsecore.hrv import figures

_DAYS = 30
_SECONDS = 30
_USUAL_MS, _USUAL_BPM = 46, 63  # near the simulator's own pulse
# Each tag's days, counted back from today, the share of RMSSD that it leaves, and the bpm it adds.
_STORY = {
    "training": ((26, 18, 4), 0.9, 2),
    "alcohol": ((29, 22, 16, 8, 2), 0.72, 7),
    "ill": ((13, 12, 11), 0.66, 8),
}
_FORGOTTEN = 19


def made_up_month(now: datetime, zone: MeterZone) -> list[Record]:
    """It ends yesterday, which leaves today's reading to the user."""
    chance = random.Random(5)
    today = zone.local(now).date()
    records: list[Record] = []
    for ago in range(_DAYS, 0, -1):
        if ago == _FORGOTTEN:
            continue
        rmssd_ms, bpm = _USUAL_MS * math.exp(chance.gauss(0, 0.08)), chance.gauss(_USUAL_BPM, 1.3)
        tags = [tag for tag, (days, _, _) in _STORY.items() if ago in days]
        for tag in tags:
            rmssd_ms, bpm = rmssd_ms * _STORY[tag][1], bpm + _STORY[tag][2]
        made = synthetic.intervals(_SECONDS, bpm, rmssd_ms, seed=ago)
        ppi_ms = [round(ppi, 1) for ppi in made[: math.ceil(_SECONDS * bpm / 60)]]
        woke = datetime.combine(today - timedelta(ago), time(7, chance.randrange(40)))
        stamp = f"{zone.moment(woke).astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
        fields = {"v": VERSION, "id": len(records) + 1, "kind": "analysis", "time": stamp}
        fields |= {"demo": True, "duration_s": _SECONDS, "quality_pct": 100}
        fields |= {"ppi_ms": ppi_ms, "gaps": []} | ({"tags": tags} if tags else {})
        records.append(Record(figures(ppi_ms, []) | {"breaths_per_min": None} | fields, zone))
    return records


def holds_real_results(device: Device, besides: Sequence[Record] = ()) -> bool:
    """A line that cannot be read may be one."""
    own = merge.entries_of(device.read(PATH) or b"", MeterZone())
    known = [record.fields | {"id": 0} for record in besides]
    return any(
        not (entry.record and (entry.record.made_up or entry.record.fields | {"id": 0} in known))
        for entry in own
        if entry.line.strip()
    )


def add_demo(device: Device, now: datetime) -> None:
    """It takes the place of an earlier made-up month. Any other results stay."""
    zone = MeterZone.of(device)
    own = merge.entries_of(device.read(PATH) or b"", zone)
    others = [entry.line for entry in own if not (entry.record and entry.record.made_up)]
    device.write(PATH, b"".join(others))
    restore_records(device, made_up_month(now, zone))
