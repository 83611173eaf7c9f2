"""The verdict from a full history, in the chip's own arithmetic. `-s` prints what it takes."""

import json
from datetime import timedelta

import pytest

from picohrv import tree
from picohrv.saved.lines import LIMIT_BYTES, encode
from pulsecore.verdict import Verdict
from tests.chip.conftest import Idle
from tests.support.results import FIRST_MORNING, record, window

ZONE = "EET-2EEST,M3.5.0/3,M10.5.0/4"
TODAY = 20454 + 500
JUDGE = f"""
import gc, json, time
from firmware import clock, memory
from firmware.screens import pages  # with all that a result needed anyway
from firmware.store import history
local_time = clock.LocalTime({ZONE!r})
import pulsecore.norms
ballast = []
gc.collect()
while gc.mem_free() > memory.CODE[0]:  # the least that a result is shown in
    ballast.append([bytearray(64) for _ in range(16)])
gc.threshold(8192)
began, free = time.ticks_ms(), gc.mem_free()
from firmware.screens import answer
found = answer.days.up_to(local_time, {TODAY})
verdict = answer.Verdict(found, {TODAY}, (41, 70))
took_ms = time.ticks_ms() - began
gc.collect()
print(repr((took_ms, free - gc.mem_free(), len(found), verdict.words, verdict.notes)))
"""


def made(number, hours_ago, make=record, **changes):
    time = FIRST_MORNING + timedelta(days=500, hours=-hours_ago)
    figures = {"rmssd_ms": 85, "mean_hr_bpm": 60, "time": f"{time:%Y-%m-%dT%H:%M:%SZ}"}
    return make(number, **figures | changes)


HISTORIES = {
    "a year of mornings": lambda ago: made(900 - ago, 24 * ago),
    "ten a day": lambda ago: made(900 - ago, 2.2 * ago),
    "guests": lambda ago: made(900 - ago, 2 * ago, guest=ago % 12 > 0),
    "monitor": lambda ago: made(
        900 - ago, ago, *((window,) if ago % 24 else ()), run=ago % 24 or None
    ),
    "undated": lambda ago: made(900 - ago, 24 * ago, **({"time": None} if ago > 9 else {})),
}


@pytest.mark.parametrize("kind", HISTORIES)
def test_a_full_history(image, kind):
    history = b"".join(encode(HISTORIES[kind](ago)) for ago in range(899, 0, -1))
    assert len(history) > LIMIT_BYTES
    files = tree.installed() | {"history.txt": history[-LIMIT_BYTES:]}
    del files["main.py"]
    chip = Idle(image, files)
    chip.send(b"\r\x01", b"to exit\r\n>")
    took_ms, heap, days, *said = chip.execute(JUDGE)
    print(json.dumps({"history": kind, "ms": took_ms, "bytes": heap, "days": days}))
    expected = Verdict(dict.fromkeys(range(9), (85, 60)), 9, (41, 70))
    assert said == [expected.words, expected.notes]
