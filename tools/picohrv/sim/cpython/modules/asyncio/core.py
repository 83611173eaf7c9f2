"""Tasks, and the order in which they run.

The simulated board replaces `ticks` and `IOQueue.wait_io_event`, as it does in MicroPython.
"""

from bisect import insort
from collections.abc import Callable, Generator
from typing import Any

from picohrv.sim.cpython.modules import select, time

ticks = time.ticks_ms

_AT_ONCE = -1  # before any sleeper, however overdue

_due: list["Task"] = []
_current: "Task | None" = None


class CancelledError(BaseException):
    pass


class Pause:
    """Awaiting it puts the task in that line, where it stays until it is woken."""

    def __init__(self, line: list["Task"], due_ms: int = _AT_ONCE) -> None:
        self._line = line
        self._due_ms = due_ms

    def __await__(self) -> Generator[None, None, None]:
        current_task().join(self._line, self._due_ms)
        yield


def wake_all(line: list["Task"]) -> None:
    while line:
        line[0].join(_due)


class Task:
    def __init__(self, coroutine: Any) -> None:
        if not hasattr(coroutine, "__await__") and not hasattr(coroutine, "send"):
            raise TypeError("coroutine expected")
        self.coro = coroutine if hasattr(coroutine, "send") else coroutine.__await__()
        self.waiters: list[Task] = []
        self.due_ms = _AT_ONCE
        self.error: BaseException | None = None
        self.is_heeded = False
        self._result: Any = None
        self._done = self._cancelled = False
        self._awaited: Task | None = None
        self._line: list[Task] = []
        self.join(_due)

    def join(self, line: list["Task"], due_ms: int = _AT_ONCE) -> None:
        """Wait in that line, and in no other."""
        if self in self._line:
            self._line.remove(self)
        self._line, self.due_ms = line, due_ms
        insort(line, self, key=lambda task: task.due_ms)

    def done(self) -> bool:
        return self._done

    def cancel(self) -> bool:
        if self._done:
            return False
        if self is _current:
            raise RuntimeError("can't cancel self")
        if self._awaited and not self._awaited.done():
            return self._awaited.cancel()
        self._cancelled = True
        if self._line is not _due or self.due_ms > ticks():
            self.join(_due)
        return True

    def __await__(self) -> Generator[None, None, Any]:
        self.is_heeded = True
        if not self._done:
            waiter = current_task()
            waiter._awaited = self
            try:
                yield from Pause(self.waiters).__await__()
            finally:
                waiter._awaited = None
        return self.outcome()

    def outcome(self) -> Any:
        if self.error:
            raise self.error
        return self._result

    def step(self, report: Callable[["Task"], None]) -> None:
        if self._done:  # it has failed, and others have had their turn to await it
            if not self.is_heeded:
                report(self)
            return
        cancelled, self._cancelled = self._cancelled, False
        try:
            self.coro.throw(CancelledError()) if cancelled else self.coro.send(None)
            return
        except StopIteration as stop:
            self._result = stop.value
        except (CancelledError, Exception) as error:
            self.error = error
        self._done = True
        if isinstance(self.error, Exception) and not self.waiters:
            self.is_heeded = False
            self.join(_due)
        wake_all(self.waiters)


class IOQueue:
    def __init__(self) -> None:
        self._lines: dict[tuple[Any, int], list[Task]] = {}

    @property
    def map(self) -> dict[tuple[Any, int], list[Task]]:
        """The tasks that wait, by stream and event."""
        if self._lines:
            self._lines = {key: line for key, line in self._lines.items() if line}
        return self._lines

    def until(self, stream: Any, event: int) -> Pause:
        return Pause(self._lines.setdefault((stream, event), []))

    def wait_io_event(self, timeout_ms: int) -> None:
        wanted: dict[Any, int] = {}
        for stream, event in self.map:
            wanted[stream] = wanted.get(stream, 0) | event
        poller = select.poll()
        for stream, events in wanted.items():
            poller.register(stream, events)
        for stream, events in poller.poll(timeout_ms):
            for event in (select.POLLIN, select.POLLOUT):
                if events & (event | select.POLLERR | select.POLLHUP):
                    wake_all(self._lines.get((stream, event), []))


io_queue = IOQueue()


def run_until(finished: Callable[[], bool], report: Callable[[Task], None]) -> None:
    global _current
    while not finished():
        wait_ms = max(0, _due[0].due_ms - ticks()) if _due else -1
        io_queue.wait_io_event(wait_ms)
        if wait_ms == 0:
            _current = _due.pop(0)
            try:
                _current.step(report)
            finally:
                _current = None


create_task = Task


def as_task(awaitable: Any) -> Task:
    return awaitable if isinstance(awaitable, Task) else Task(awaitable)


def current_task() -> Task:
    if _current is None:
        raise RuntimeError("no running event loop")
    return _current


def sleep_ms(ms: int) -> Pause:
    return Pause(_due, ticks() + max(0, ms))


def sleep(seconds: float) -> Pause:
    return sleep_ms(int(seconds * 1000))


def forget_tasks() -> None:
    _due.clear()
    io_queue.map.clear()
