"""The host's own time, in UTC. The simulated board builds the chip's `time` on it."""

import calendar
import time as host
from datetime import UTC, datetime, timedelta

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

time = host.time
time_ns = host.time_ns
sleep = host.sleep


def sleep_ms(ms: int) -> None:
    host.sleep(max(0, ms) / 1000)


def ticks_us() -> int:
    return host.perf_counter_ns() // 1000


def ticks_ms() -> int:
    return ticks_us() // 1000


def gmtime(seconds: float | None = None) -> tuple[int, ...]:
    """Not the system's, which on Windows refuses times before 1970."""
    return tuple((_EPOCH + timedelta(seconds=time() if seconds is None else seconds)).timetuple())


localtime = gmtime


def mktime(moment: tuple[int, ...]) -> int:
    """Any field may lie outside its range."""
    years, month = divmod(moment[1] - 1, 12)
    return calendar.timegm((moment[0] + years, month + 1, *moment[2:6]))
