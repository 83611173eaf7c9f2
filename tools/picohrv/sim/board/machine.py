"""`machine`: the ADC, timers, the watchdog and the clock, with the pins and the I2C bus."""

from . import clock, interrupts, link, model, registers, resets, time
from .i2c import I2C as I2C
from .pins import ANALOG
from .pins import Pin as Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_LONGEST_WATCHDOG_MS = 8388
_WATCHDOG_ENABLED = 1 << 30

identity = b""
_bite = clock.Alarm(lambda: link.halt("watchdog"))


class ADC:
    def __init__(self, pin: Pin) -> None:
        if pin.number not in (26, 27, 28, 29):
            raise ValueError("Pin doesn't have ADC capabilities")
        pin.wire.mode = ANALOG


class Timer:
    PERIODIC = 1

    def __init__(
        self, *, period: int, mode: int, callback: "Callable[[Any], object]", hard: bool = False
    ) -> None:
        if hard and model.Implementation.version[:2] < (1, 26):
            raise TypeError("extra keyword arguments given")
        self._alarm = clock.Alarm(lambda: interrupts.dispatch(callback, self, hard))
        self._alarm.set(period * 1000, period * 1000 * mode)

    def deinit(self) -> None:
        self._alarm.cancel()


class WDT:
    def __init__(self, *, timeout: int) -> None:
        if timeout > _LONGEST_WATCHDOG_MS:
            raise ValueError("timeout exceeds 8388")
        self._timeout_us = timeout * 1000
        mem32[model.watchdog] = _WATCHDOG_ENABLED
        self.feed()

    def feed(self) -> None:
        _bite.set(self._timeout_us)


class RTC:
    def datetime(self, moment: "tuple[int, ...]") -> None:
        time.set_rtc(time.mktime(moment[:3] + moment[4:7]))


mem32 = registers.Words()


def soft_reset() -> None:
    resets.restart(soft=True)


def reset() -> None:
    resets.restart(soft=False)


def _watch_on(enabled: int) -> None:
    if enabled:
        WDT(timeout=_LONGEST_WATCHDOG_MS)


resets.outlast("watchdog", lambda: mem32[model.watchdog], _watch_on)


def unique_id() -> bytes:
    return identity


# Interrupts come only while time passes, so there is nothing to hold off.
def disable_irq() -> int:
    return 0


def enable_irq(state: int) -> None:
    pass
