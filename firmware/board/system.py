"""What the firmware needs of the chip itself: an LED, the clock, a radio and its identity."""

from binascii import hexlify
from time import gmtime, time

import machine
from micropython import const

from firmware.board import chip

_CLOCK_REGISTER = const(1)  # the time at which the chip's timer stood at 0, or 0 if unknown
_FIRST_REAL_YEAR = const(2025)  # MicroPython starts the clock at 2021
_SLACK_S = const(2)


def open_led(pins: "dict[str, int]") -> machine.Pin:
    return machine.Pin(pins["led"], machine.Pin.OUT, value=0)


def set_clock(seconds: int) -> None:
    """Set the clock to this many seconds after 1970, in UTC. No other setting is trusted."""
    chip.kept(_CLOCK_REGISTER, seconds - uptime_s())
    year, month, day, hour, minute, second, weekday = gmtime(seconds)[:7]
    machine.RTC().datetime((year, month, day, weekday, hour, minute, second, 0))


def keep_time() -> bool:
    """Whether `set_clock` has been called. If so, undo what anyone else has done to the clock.

    Thonny sets it to local time whenever it connects, but it cannot touch the timer.
    """
    if gmtime()[0] < _FIRST_REAL_YEAR:  # a hard reset, which starts the timer anew too
        chip.kept(_CLOCK_REGISTER, 0)
    started = chip.kept(_CLOCK_REGISTER)
    now = started + uptime_s()
    if started and abs(time() - now) > _SLACK_S:
        set_clock(now)
    return started > 0


def uptime_s() -> int:
    low = machine.mem32[chip.TIMER + 12] & 0xFFFFFFFF  # TIMELR, whose reading latches TIMEHR
    return (machine.mem32[chip.TIMER + 8] << 32 | low) // 1_000_000


def has_radio() -> bool:
    """A plain Pico has none, and nor has a Pico W with the plain Pico's MicroPython."""
    try:
        from network import WLAN  # noqa: F401
    except ImportError:
        return False
    return True


def device_id() -> str:
    return hexlify(machine.unique_id()).decode()
