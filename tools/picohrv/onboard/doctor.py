"""What `picohrv doctor` observes on a board. The host judges it."""

from array import array
from time import sleep_ms, ticks_diff, ticks_ms, ticks_us

from firmware import config
from firmware.board.bus import open_bus
from firmware.board.display import Display
from firmware.board.knob import HOLD, PRESS, Knob
from firmware.board.sensor import open_sensor
from firmware.board.system import has_radio as has_radio
from firmware.screens.canvas import Canvas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

problems: list[str] = []
settings = config.load(problems)
wants_radio = bool(settings["wifi"]["ssid"] or settings["bluetooth"]["enabled"])
pins = settings["pins"]
panel = settings["display"]
bus = open_bus(pins)
answering = [at for at in (0x3C, 0x3D) if Display(bus, panel["controller"], at).connected]
canvas = Canvas(Display(bus, panel["controller"], panel["address"]))
knob = Knob(pins)
sensor: "Any" = open_sensor(settings, bus)
digital = getattr(sensor, "digital", False)


def say(text: str) -> None:
    """The frame reaches every edge, so that a shifted picture shows."""
    canvas.clear()
    canvas.display.rect(0, 0, 128, 64, 1)
    canvas.center(text, 28)
    canvas.show()


def sample(seconds: int) -> "tuple[list[int], float, int]":
    """Every fifth sample, the rate by the chip's timer, and how many samples were lost."""
    block = array("H", [0])
    kept = []
    lost = 0
    began_us = now_us = ticks_us()
    sensor.start()
    try:
        for count in range(seconds * 250 + 1):
            asked_ms = ticks_ms()
            while not sensor.read(block):
                lost += sensor.take_gap()
                if ticks_diff(ticks_ms(), asked_ms) > 1000:
                    return [], 0, lost
                sleep_ms(1)
            now_us = ticks_us()
            if count == 0:
                began_us = now_us
            if count % 5 == 0:
                kept.append(block[0])
    finally:
        sensor.stop()
    return kept, seconds * 250e6 / ticks_diff(now_us, began_us), lost


def watch_digital(seconds: int) -> "tuple[bool, bool, float, float]":
    """Whether it answers and sees a finger, its LED current, and the rate of its own clock."""
    block = array("H", range(50))
    sensor.start()
    try:
        for _ in range(seconds * 25):
            sleep_ms(40)
            while sensor.read(block) or sensor.take_gap():
                pass
        exposure = sensor.exposure
        return sensor.connected, exposure.finger, exposure.current_ma, sensor.shaper.part_hz
    finally:
        sensor.stop()


def use_knob(seconds: int) -> "list[str]":
    """What is done to the knob, in order, until it is pressed."""
    seen: list[str] = []
    began = ticks_ms()
    knob.clear()
    while "press" not in seen and ticks_diff(ticks_ms(), began) < seconds * 1000:
        event = knob.poll()
        if event is not None:
            action = "press" if event in (PRESS, HOLD) else "forward" if event > 0 else "back"
            if action not in seen:
                seen.append(action)
        sleep_ms(20)
    return seen
