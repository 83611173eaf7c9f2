"""Checks a meter's wiring, part by part, and says what to mend."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from picohrv import images
from picohrv.device import Board
from picohrv.install import check_micropython

_SAMPLING_S = 4
_RATE_HZ = 250
_FULL_SCALE = 65535
_VOLTS = 3.3
_RAIL = 0.03  # of full scale, at either end
_LEAST_SWING = 0.01
_MOST_LED_MA = 51


@dataclass(frozen=True)
class Finding:
    part: str
    ok: bool
    text: str


def examine(board: Board, wait_s: int, ask: Callable[[str], None]) -> Iterator[Finding]:
    """`ask` passes a request on to the user, who has `wait_s` to use the knob."""
    description = check_micropython(board)
    yield Finding("board", True, description)
    board.load("doctor")
    problems, pins, panel, answering = board.evaluate("(problems, pins, panel, answering)")
    complaints = "; ".join(f"config.json {problem}" for problem in problems)
    yield Finding("config", not problems, complaints or "no problems")
    if no_radio := images.lacking_radio(board, description):
        yield Finding("radio", not board.evaluate("wants_radio"), no_radio)
    yield judge_display(answering, panel["address"], pins)

    ask("Rest a finger on the sensor. With the other hand, turn the knob clockwise, then press it.")
    board.run("say('Turn right, then press')")
    yield judge_knob(board.evaluate(f"use_knob({wait_s})", wait_s + 60), pins)

    board.run("say('Finger on the sensor')")
    if board.evaluate("digital"):
        yield judge_digital(*board.evaluate(f"watch_digital({_SAMPLING_S})", 120))
        return
    samples, rate_hz, lost = board.evaluate(f"sample({_SAMPLING_S})", 120)
    yield judge_rate(rate_hz, lost)
    if samples:
        yield judge_sensor(samples, pins["sensor"])


def is_online(board: Board) -> bool:
    """After `examine`: whether the config names a network, and there is a radio to join it."""
    return bool(board.evaluate("bool(settings['wifi']['ssid']) and has_radio()"))


def judge_display(answering: Sequence[int], address: int, pins: Mapping[str, int]) -> Finding:
    if address in answering:
        text = (
            f"answers at {address:#x}. It should show a whole frame; if an edge is missing, "
            "set display.controller to the other of ssd1306 and sh1106."
        )
        return Finding("display", True, text)
    if answering:
        other = answering[0]
        text = f"answers at {other:#x}, not {address:#x}. Set display.address to {other}."
    else:
        text = f"no answer. Check 3V3, GND, SDA on GP{pins['sda']} and SCL on GP{pins['scl']}."
    return Finding("display", False, text)


def judge_knob(seen: Sequence[str], pins: Mapping[str, int]) -> Finding:
    turns = [action for action in seen if action != "press"]
    faults = []
    if not turns:
        faults.append(
            f"no turn seen. Check GND, A on GP{pins['knob_a']} and B on GP{pins['knob_b']}."
        )
    elif turns[0] == "back":
        faults.append("turns the wrong way. Swap pins.knob_a and pins.knob_b, or the two wires.")
    if "press" not in seen:
        faults.append(f"no press seen. Check the switch between GP{pins['knob_push']} and GND.")
    return Finding("knob", not faults, " Also ".join(faults) or "turns and presses")


def judge_rate(rate_hz: float, lost: int) -> Finding:
    ok = abs(rate_hz - _RATE_HZ) < 0.5 and not lost
    advice = (
        "" if ok else f". It should be {_RATE_HZ} Hz with none lost: run `picohrv flash` again."
    )
    return Finding("sample rate", ok, f"{rate_hz:.1f} Hz, {lost} lost{advice}")


def judge_sensor(samples: Sequence[int], pin: int) -> Finding:
    levels = [sample / _FULL_SCALE for sample in samples]
    mean, swing = fmean(levels), max(levels) - min(levels)
    clipped = fmean(level > 1 - _RAIL for level in levels)
    if max(levels) < _RAIL:
        advice = f"No signal: check the sensor's 3V3, and its output on GP{pin}."
    elif min(levels) > 1 - _RAIL:
        advice = "Stuck at the top: check the sensor's GND, and that it runs on 3V3, not 5 V."
    elif not 0.2 < mean < 0.8:
        advice = f"It should rest near {_VOLTS / 2:.2f} V: check that its output is on GP{pin}."
    elif swing < _LEAST_SWING:
        advice = "The level is right, but there is no pulse: rest a warm fingertip on it."
    elif clipped > 0.3:
        advice = "It clips much of the time: press more lightly."
    else:
        advice = ""
    reading = f"level {mean * _VOLTS:.2f} V, swing {swing * _VOLTS:.2f} V"
    return Finding("sensor", not advice, f"{reading}. {advice}" if advice else reading)


def judge_digital(connected: bool, finger: bool, current_ma: float, rate_hz: float) -> Finding:
    if not connected:
        text = "no answer at 0x57. Check its wires, and that its pull-ups go to 3.3 V, not 1.8 V."
        return Finding("sensor", False, text)
    if not finger:
        return Finding("sensor", False, "digital. It answers, but sees no finger: cover it.")
    if current_ma >= _MOST_LED_MA:
        advice = ". Little light comes back: clean its window, and cover all of it."
    elif abs(rate_hz - _RATE_HZ) > 4:
        advice = ". Its clock is out of its specification."
    else:
        advice = ""
    return Finding("sensor", not advice, f"digital, {current_ma:.1f} mA, {rate_hz:.1f} Hz{advice}")
