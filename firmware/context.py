"""Everything that the meter has one of. It is built once and handed down."""

import asyncio

from micropython import const

from firmware import clock, memory
from firmware.board import system
from firmware.board.knob import Knob
from firmware.board.sensor import open_sensor
from firmware.pulse import Pulse
from firmware.screens.controls import Controls
from firmware.services import Services
from firmware.store import crashlog
from firmware.store.history import History

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import Any

    from firmware.config import Config
    from firmware.screens.canvas import Canvas
    from firmware.store.records import Record

_RESTART_S = const(10)
_MOST_UNDATED = const(150)  # a night of Monitor


class Context:
    def __init__(self, config: "Config", canvas: "Canvas") -> None:
        pins = config["pins"]
        self.config = config
        self.canvas = canvas
        self.notices: list[tuple[str, str]] = []
        self.icons: dict[str, bytes] = {}  # for the menu's title bar, by who shows them
        self.services = Services(config, self)
        # Told of each new or amended result, and whether flash has it.
        self.on_result: list[Callable[[Record, bool], None]] = []
        # Told of the changes first, so that no power cut leaves one saved but never sent.
        self.on_amending: list[Callable[[Record, Record], None]] = []
        self.led = system.open_led(pins)
        self.pulse = Pulse(
            open_sensor(config, canvas.display.i2c), self.led, config["sensor"]["invert"]
        )
        self.memory = memory.Memory(self.services, self.pulse)
        self.controls = Controls(Knob(pins), canvas.display)
        self.history = History()
        self.undated: dict[int, int] = {}  # the uptime in s at which each id was kept with no clock
        self.shows_result = False
        try:
            self.local_time = clock.LocalTime(config["clock"]["zone"])
        except ValueError:
            self.notify("Check the config", "config.json has a bad value: clock.zone")
            self.local_time = clock.LocalTime("UTC0")

    def notify(self, title: str, text: str) -> None:
        """Leave a message, to be shown once before the menu is next."""
        if (title, text) not in self.notices:
            self.notices.append((title, text))

    def keep(self, record: "Record") -> bool:
        """Date a new result, save it and pass it on. Returns whether flash took it."""
        record["time"] = clock.stamp()
        if not record["time"]:
            if today := self.local_time.today():
                record["day"] = clock.date_of(today)
            if len(self.undated) < _MOST_UNDATED:
                self.undated[self.history.next_id] = system.uptime_s()
        return self._store(record, self.history.add)

    def amend(self, record: "Record", changes: "Record") -> bool:
        """Change a whole record that was kept, and pass it on. A value of None removes its key.

        Returns whether flash took it.
        """
        for listener in self.on_amending:
            listener(record, changes)
        record.update(changes)
        for key, value in changes.items():
            if value is None:
                del record[key]
        return self._store(record, self.history.update if self.is_saved(record) else None)

    def is_saved(self, record: "Record") -> bool:
        for _, summary in self.history.newest_first():
            if summary["id"] <= record["id"]:
                return summary["id"] == record["id"]
        return False

    def _store(self, record: "Record", write: "Callable[[Record], None] | None") -> bool:
        saved = False
        try:
            if write:
                write(record)
                saved = True
        except OSError:
            pass
        for listener in self.on_result:
            listener(record, saved)
        return saved

    def crashed(self, error: BaseException) -> None:
        crashlog.write(error)
        if isinstance(error, MemoryError):
            self.notify(*memory.SHORT)
        else:
            self.notify("Something broke", f"{type(error).__name__}. The details are in crash.log.")

    def spawn(self, work: "Callable[[], Coroutine[Any, Any, None]]") -> "asyncio.Task[None]":
        """Run `work()` in the background. If it crashes, the screen goes on and it starts again."""

        async def supervise() -> None:
            pause_s = _RESTART_S
            while True:
                try:
                    return await work()
                except Exception as error:
                    self.crashed(error)
                await asyncio.sleep(pause_s)
                pause_s *= 2

        return asyncio.create_task(supervise())
