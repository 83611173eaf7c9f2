"""The event loop, as programs see it."""

from collections.abc import Callable
from typing import Any

from picohrv.sim.cpython.modules import sys

from .core import Task, as_task, forget_tasks, run_until


class Loop:
    """There is only one, so the class is the loop."""

    _handler: Callable[[Any, dict[str, Any]], object] | None = None
    _stopped = False

    create_task = Task

    @staticmethod
    def run_until_complete(awaitable: Any) -> Any:
        main = as_task(awaitable)
        run_until(main.done, _report)
        main.is_heeded = True
        return main.outcome()

    @classmethod
    def run_forever(cls) -> None:
        cls._stopped = False
        run_until(lambda: cls._stopped, _report)

    @classmethod
    def stop(cls) -> None:
        cls._stopped = True

    @staticmethod
    def close() -> None:
        pass

    @classmethod
    def set_exception_handler(cls, handler: Any) -> None:
        cls._handler = handler

    @classmethod
    def get_exception_handler(cls) -> Any:
        return cls._handler

    @staticmethod
    def default_exception_handler(loop: object, context: dict[str, Any]) -> None:
        sys.stderr.write(context["message"] + "\n")
        sys.print_exception(context["exception"], sys.stderr)

    @classmethod
    def call_exception_handler(cls, context: dict[str, Any]) -> None:
        (cls._handler or cls.default_exception_handler)(cls, context)


def _report(task: Task) -> None:
    message = "Task exception wasn't retrieved"
    Loop.call_exception_handler({"message": message, "exception": task.error, "future": task})


run = Loop.run_until_complete


def get_event_loop() -> type[Loop]:
    return Loop


def new_event_loop() -> type[Loop]:
    forget_tasks()
    return Loop
