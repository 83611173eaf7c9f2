"""What the chip's TCP sockets have to share: five connections, and 8000 bytes for sending."""

import errno

from . import clock, scheduler

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Connection(Protocol):
        unsent: bytes
        listening: bool

        def flow(self) -> None: ...


SEND_BUFFER = 6400

_CONNECTIONS = 5
_POOL_BYTES = 8000
_SEGMENT = 800
_SEGMENT_COST = 872  # with its headers, however little of it is filled
_FIRST_WRITE_COST = 100
_LINGER_US = 10_000_000
_RETRY_US = 50_000
_RETRIES = 200

sockets: "list[Connection]" = []
_lingering: "list[tuple[int, int]]" = []  # closed with bytes undelivered: until when, and how many


def has_free_connection() -> bool:
    return len(_held()) < _CONNECTIONS


def release(socket: "Connection") -> None:
    sockets.remove(socket)
    if socket.unsent:
        _lingering.append((clock.now_us + _LINGER_US, len(socket.unsent)))


def wait_for_memory(socket: "Connection", count: int) -> None:
    """A write that finds the pool used up blocks, even on a socket that is not to block."""
    for _ in range(_RETRIES):
        more = _cost(len(socket.unsent) + count) - _cost(len(socket.unsent))
        if sum(map(_cost, _held())) + more <= _POOL_BYTES:
            return
        scheduler.sleep(_RETRY_US)
        for each in sockets:
            each.flow()
    raise OSError(errno.ENOMEM)


def _held() -> "list[int]":
    """The bytes that each connection has yet to deliver."""
    _lingering[:] = [entry for entry in _lingering if entry[0] > clock.now_us]
    open_ones = [len(socket.unsent) for socket in sockets if not socket.listening]
    return open_ones + [count for _, count in _lingering]


def _cost(count: int) -> int:
    return count and _FIRST_WRITE_COST + (count + _SEGMENT - 1) // _SEGMENT * _SEGMENT_COST
