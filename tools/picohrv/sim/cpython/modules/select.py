"""`poll`, which Windows lacks, for the host's sockets and for streams that answer `ioctl`."""

import select as host
import time
from typing import Any

from picohrv.sim.cpython.errors import translated

POLLIN, POLLOUT, POLLERR, POLLHUP = 1, 4, 8, 16

IOCTL_POLL = 3
_LOOK_S = 0.001


class poll:
    def __init__(self) -> None:
        self._wanted: dict[Any, int] = {}

    def register(self, stream: Any, events: int = POLLIN | POLLOUT) -> None:
        self._wanted[stream] = events

    modify = register

    def unregister(self, stream: Any) -> None:
        self._wanted.pop(stream, None)

    def poll(self, timeout_ms: int = -1) -> list[tuple[Any, int]]:
        end_s = time.perf_counter() + timeout_ms / 1000
        while True:
            found = [(each, _events(each, wanted)) for each, wanted in tuple(self._wanted.items())]
            ready = [entry for entry in found if entry[1]]
            if ready or (timeout_ms >= 0 and time.perf_counter() >= end_s):
                return ready
            time.sleep(_LOOK_S)

    ipoll = poll


@translated
def _events(stream: Any, wanted: int) -> int:
    if hasattr(stream, "ioctl"):
        return int(stream.ioctl(IOCTL_POLL, wanted))
    # Only in the third list does Windows tell of a connection that could not be made.
    readable, writable, failed = host.select([stream], [stream], [stream], 0)
    return wanted & (POLLIN * len(readable) | POLLOUT * len(writable)) | POLLERR * len(failed)
