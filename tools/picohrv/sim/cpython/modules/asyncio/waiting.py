"""Tasks that wait for each other."""

from contextlib import suppress
from typing import Any

from picohrv.sim.cpython.modules.select import POLLIN

from .core import CancelledError, Pause, Task, as_task, io_queue, sleep_ms, wake_all


class TimeoutError(Exception):
    pass


class Event:
    def __init__(self) -> None:
        self._is_set = False
        self._waiters: list[Task] = []

    def is_set(self) -> bool:
        return self._is_set

    def set(self) -> None:
        self._is_set = True
        wake_all(self._waiters)

    def clear(self) -> None:
        self._is_set = False

    async def wait(self) -> bool:
        if not self._is_set:
            await Pause(self._waiters)
        return True


class ThreadSafeFlag:
    """The loop polls it as it would a stream."""

    def __init__(self) -> None:
        self._is_set = False

    def ioctl(self, request: int, events: int) -> int:
        return events * self._is_set

    def set(self) -> None:
        self._is_set = True

    def clear(self) -> None:
        self._is_set = False

    async def wait(self) -> None:
        if not self._is_set:
            await io_queue.until(self, POLLIN)
        self._is_set = False


class Lock:
    def __init__(self) -> None:
        self._turns: list[Event] = []  # the holder's is first

    def locked(self) -> bool:
        return bool(self._turns)

    async def acquire(self) -> bool:
        turn = Event()
        self._turns.append(turn)
        try:
            return turn is self._turns[0] or await turn.wait()
        except CancelledError:
            self._leave(turn)
            raise

    def release(self) -> None:
        if not self._turns:
            raise RuntimeError("Lock not acquired")
        self._leave(self._turns[0])

    def _leave(self, turn: Event) -> None:
        self._turns.remove(turn)
        if self._turns:
            self._turns[0].set()

    __aenter__ = acquire

    async def __aexit__(self, *_: object) -> None:
        self.release()


async def _signal_end(task: Task, ended: Event) -> None:
    with suppress(CancelledError, Exception):  # whoever is signalled looks at the outcome
        await task
    ended.set()


async def wait_for_ms(awaitable: Any, timeout_ms: int | None) -> Any:
    task = as_task(awaitable)
    if timeout_ms is None:
        return await task
    ended = Event()
    Task(_signal_end(task, ended))
    timer = Task(sleep_ms(timeout_ms))
    Task(_signal_end(timer, ended))
    try:
        await ended.wait()
    finally:
        timer.cancel()
        was_running = task.cancel()
    if was_running:
        with suppress(CancelledError):
            await task
        raise TimeoutError
    return task.outcome()


async def wait_for(awaitable: Any, timeout_s: float | None) -> Any:
    return await wait_for_ms(awaitable, None if timeout_s is None else int(timeout_s * 1000))


async def gather(*awaitables: Any, return_exceptions: bool = False) -> list[Any]:
    tasks = [as_task(awaitable) for awaitable in awaitables]
    ended = Event()
    for task in tasks:
        Task(_signal_end(task, ended))
    while True:
        for task in tasks:
            if task.error and not return_exceptions:
                raise task.error
        if all(task.done() for task in tasks):
            return [task.error or task.outcome() for task in tasks]
        ended.clear()
        try:
            await ended.wait()
        except CancelledError:
            for task in tasks:
                task.cancel()
            raise
