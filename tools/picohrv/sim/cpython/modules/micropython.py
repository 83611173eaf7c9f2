"""CPython allocates for everything, so the heap's lock is only counted."""

from collections.abc import Callable
from typing import Any

_locks = 0


def const(value: Any) -> Any:
    return value


def heap_lock() -> None:
    global _locks
    _locks += 1


def heap_unlock() -> int:
    global _locks
    _locks -= 1
    return _locks


def schedule(function: Callable[[Any], object], argument: object) -> None:
    function(argument)


def kbd_intr(character: int) -> None:
    """The simulated board has no console to type at."""


def alloc_emergency_exception_buf(size: int) -> None:
    """There is always room for an exception."""
