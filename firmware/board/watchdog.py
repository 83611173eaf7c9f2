"""Resets the chip when the main loop hangs, and never while someone is at the REPL.

The hardware watchdog cannot be stopped once it runs. So a timer feeds it, and stops doing so only
when a running main loop has gone quiet.
"""

import machine
import micropython
from micropython import const

from firmware.board import chip

_TIMEOUT_MS = const(8000)
_FEED_MS = const(1000)
_PATIENCE = const(15)  # feeds without a sign of life; TLS and a full history can block for seconds
_ENABLED_BIT = const(30)

_timer = None
_watching = False
_quiet = 0


def start() -> None:
    """From now on `alive()` must be called, or the chip resets within 23 s."""
    global _watching
    alive()
    _watching = True
    _keep_fed()


def alive() -> None:
    global _quiet
    _quiet = 0


def release() -> None:
    """The main loop has ended: stop expecting `alive()`."""
    global _watching
    _watching = False


def resume() -> None:
    """Go on feeding after a soft reset, which ends the timer but not the watchdog."""
    if machine.mem32[chip.WATCHDOG] >> _ENABLED_BIT & 1:
        _keep_fed()


def _keep_fed() -> None:
    global _timer
    if _timer:
        return
    watchdog = machine.WDT(timeout=_TIMEOUT_MS)

    # Hard, since a soft timer waits for C code such as TLS. Native, since bytecode could take a
    # Ctrl-C, which would end the timer.
    @micropython.native
    def feed(_: object) -> None:
        global _quiet
        _quiet = _quiet + 1 if _watching else 0
        if _quiet <= _PATIENCE:
            watchdog.feed()

    _timer = machine.Timer(period=_FEED_MS, mode=machine.Timer.PERIODIC, callback=feed, hard=True)  # type: ignore[call-overload]
