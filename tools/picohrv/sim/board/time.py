"""`time` as on the chip: ticks wrap at 2**30, the zone is UTC, and the clock starts in 2021."""

import time as host_time

from . import clock, link, resets, scheduler

_PERIOD = 1 << 30
_POWER_ON_S = 1609459200

_ticks_ahead_us = 0
_power_on_s = _POWER_ON_S


@link.command
def set_time(seconds: int) -> None:
    """As `picohrv flash` does, so that the meter trusts it."""
    from firmware.board import system

    system.set_clock(seconds)


@link.command
def set_rtc(seconds: int) -> None:
    """As Thonny does."""
    global _power_on_s
    _power_on_s = seconds - clock.now_us // 1_000_000


@link.command
def wrap_ticks_after(ms: int) -> None:
    """Before the boot: make the millisecond and microsecond counters wrap that much later."""
    global _ticks_ahead_us
    _ticks_ahead_us = (_PERIOD - ms) * 1000


def ticks_us() -> int:
    return (clock.now_us + _ticks_ahead_us) & (_PERIOD - 1)


def ticks_ms() -> int:
    return (clock.now_us + _ticks_ahead_us) // 1000 & (_PERIOD - 1)


def ticks_add(ticks: int, delta: int) -> int:
    if not -_PERIOD // 2 < delta < _PERIOD // 2:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) & (_PERIOD - 1)


def ticks_diff(later: int, earlier: int) -> int:
    return ((later - earlier + _PERIOD // 2) & (_PERIOD - 1)) - _PERIOD // 2


def sleep_us(us: int) -> None:
    scheduler.sleep(us)


def sleep_ms(ms: int) -> None:
    scheduler.sleep(ms * 1000)


def sleep(seconds: float) -> None:
    scheduler.sleep(int(seconds * 1_000_000))


def time() -> int:
    return _power_on_s + clock.now_us // 1_000_000


def gmtime(seconds: "int | None" = None) -> "tuple[int, ...]":
    return tuple(host_time.gmtime(time() if seconds is None else seconds))[:8]


localtime = gmtime
resets.outlast("clock", time, set_rtc)


def mktime(moment: "tuple[int, ...]") -> int:
    """The host runs this process in UTC."""
    return int(host_time.mktime(tuple(moment[:6]) + (0, 0)))
