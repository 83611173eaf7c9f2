"""The message of the `today` topic: the day's value, the baseline and the verdict."""

import json

from firmware import clock, days
from firmware.board.system import device_id
from pulsecore.verdict import Verdict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context


def message(ctx: "Context", today: int) -> bytes:
    found = days.up_to(ctx.local_time, today)
    verdict = Verdict(found, today)
    value, usual = found.get(today), verdict.usual_ms
    fields = {
        "device": device_id(),
        "v": 1,
        "day": clock.date_of(today),
        "id": value and value[days.ID],
        "rmssd_ms": value and round(value[0]),
        "mean_hr_bpm": value and round(value[1]),
        "baseline_ms": usual and round(verdict.baseline.ms()),
        "usual_low_ms": usual and usual[0],
        "usual_high_ms": usual and usual[1],
        "days_lacking": verdict.baseline.days_lacking,
        "verdict": verdict.words,
        "notes": verdict.notes,
    }
    return json.dumps(fields).encode()
