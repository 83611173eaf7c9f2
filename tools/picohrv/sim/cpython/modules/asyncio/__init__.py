"""MicroPython's `asyncio`. CPython's would run tasks in another order, and needs real sockets."""

# ruff: noqa: F401

from .core import CancelledError, Task, create_task, current_task, sleep, sleep_ms
from .loop import Loop, get_event_loop, new_event_loop, run
from .streams import Server, Stream, open_connection, start_server
from .waiting import Event, Lock, ThreadSafeFlag, TimeoutError, gather, wait_for, wait_for_ms

StreamReader = StreamWriter = Stream
