"""Pins screens to the pictures in docs/screens. `python3 dev.py pictures` records them anew."""

import os
import random
from datetime import timedelta

import pytest
from PIL import Image

from picohrv.sim import script
from picohrv.sources import FIRMWARE_ROOT
from tests.support.results import FIRST_MORNING, lines, record

PICTURES = FIRMWARE_ROOT / "docs" / "screens"
DAYS = 40

# The steps that lead from each screen to the next.
WALKS = {
    "measuring": {
        "intro": "wait 0.5",
        "menu": "until Measure HR",
        "prompt": "select Measure HR",
        "heart-rate": "press; wait 7",
        "no-finger": "finger off; wait 8",
        "analysis": "finger on; hold; select Analysis; press; wait 14",
        "hold-still": "finger moving; wait 4",
        "no-result": "until No result",
    },
    "results": {
        "history": "select History",
        "verdict": "press",
        "marks": "turn -4",
        "result": "turn 4; turn 1",
        "usual-range": "turn 1",
        "estimates": "turn 1",
        "beat-to-beat": "turn 1",
        "poincare": "turn 1",
        "bands": "turn 1",
        "delete": "turn 1; press; select Delete",
        "trends": "hold; select Trends",
        "trends-month": "turn 2",
        "settings": "hold; select Settings",
        "time-zone": "select Time zone; turn 2",
        "about": "hold; select About",
    },
    "offline": {
        "today-is": "select Analysis",
        "skip": "turn -2",
        "stopped-early": "turn 2; press; press; wait 75; press",
        "low-days": "press; until RMSSD",
        "discard": "turn -3",
        "guest": "turn 1; press; turn 2",
        "kubios-fails": "hold; select Kubios; press; wait 40; press; press; until Menu",
    },
    "newcomer": {"first-result": "select Analysis; press; until RMSSD"},
    "monitoring": {
        "monitor-options": "select Monitor; turn 1",
        "monitor": "select Back; press; wait 45",
        "monitor-summary": "press",
    },
}


def history():
    chance = random.Random(4)
    mornings = [
        record(day, bpm=chance.randint(58, 66), rmssd=chance.randint(36, 52))
        for day in range(1, DAYS)
    ]
    for day in (15, 22, 29, 36):
        mornings[day]["tags"] = ["training"]
    return lines([*mornings, record(DAYS, seconds=120, bpm=61, rmssd=46)])


def poor_days():
    usual = [record(day, bpm=56, rmssd=70 + day % 3 * 8) for day in range(1, DAYS - 2)]
    return lines(usual + [record(day, bpm=60, rmssd=55) for day in (DAYS - 2, DAYS - 1)])


@pytest.mark.parametrize("walk", WALKS)
def test_screens_match_their_pictures(new_meter, walk, tmp_path):
    if walk == "offline":
        config = {"analysis": {"seconds": 300}}
        meter = new_meter(config, files={"history.txt": poor_days()}, clock_set=False)
    else:
        meter = new_meter(
            files={"history.txt": "" if walk == "newcomer" else history()}, boot=False
        )
        now = FIRST_MORNING + timedelta(days=DAYS - 1, minutes=3)
        meter.call("set_time", int(now.timestamp()))
    changed = []
    for name, steps in WALKS[walk].items():
        for step in script.parse(steps):
            step(meter)
        picture = meter.screen.image(scale=2)
        if os.environ.get("PICOHRV_RECORD_SCREENS"):
            picture.save(PICTURES / f"{name}.png", optimize=True)
        elif picture.convert("RGB") != Image.open(PICTURES / f"{name}.png").convert("RGB"):
            picture.save(tmp_path / f"{name}.png")
            changed.append(name)
    assert not changed, f"these now look as in {tmp_path}"
