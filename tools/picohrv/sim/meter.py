"""A simulated meter, and the things that a person can do with it."""

import re
import time
from base64 import b64decode
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from picohrv import tree
from picohrv.errors import UserError
from picohrv.screen import HEIGHT, WIDTH, Screen
from picohrv.sim import fingers, knob
from picohrv.sim.process import BoardProcess, Runtime, choose_runtime

FLASH_BYTES = 848 * 1024
PATIENCE_S = 600

_DARK = Screen(bytes(WIDTH * HEIGHT // 8))
_SETTLE_S = 0.1
_KNOB_READY_S = 0.5  # before this, the firmware may not be listening to it
_LOOK_EVERY_S = 0.2
_TRACEBACK = "Traceback (most recent call last)"


class NotShown(Exception):
    """The display did not show what a step was looking for."""


class Meter:
    """`flash` is a folder, or with `littlefs` an image file. Time passes only in its methods."""

    def __init__(
        self,
        flash: Path,
        *,
        littlefs: bool = False,
        heap_kb: int = 2048,
        device_id: str = "e6614104035a2b21",
        runtime: str | None = None,
        **hardware: object,
    ) -> None:
        """`hardware` goes to the board as it is, to say what is fitted and what is in range."""
        self.runtime = choose_runtime(runtime)
        if littlefs and self.runtime is not Runtime.MICROPYTHON:
            raise UserError("littlefs needs real MicroPython")
        self.flash = flash.resolve()
        self._scratch = TemporaryDirectory(prefix="picohrv-sim-")
        self.scratch = Path(self._scratch.name)
        self._console = self.scratch / "console.txt"
        self._heap_kb = heap_kb
        self._folder = self.scratch if littlefs else self.flash
        self._setup = hardware | {
            "tree": (self.scratch / "tree").as_posix(),
            "image": str(self.flash) if littlefs else None,
            "device_id": device_id,
        }
        tree.stage(self.scratch / "tree")
        self._folder.mkdir(parents=True, exist_ok=True)
        if littlefs and not self.flash.exists():
            self.flash.write_bytes(b"\xff" * FLASH_BYTES)
        self._board: BoardProcess | None = None
        self._own_trace: Path | None = None
        self.state: dict[str, Any] = {}
        self.screen = _DARK

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.power_off()
        self._scratch.cleanup()

    def power_on(self, clock_set: bool = True) -> None:
        """Start afresh, with a finger on the sensor. The firmware boots once time passes."""
        self.power_off()
        self._board = BoardProcess(
            self._setup, self._folder, self._heap_kb, self._console, self.runtime
        )
        self.state, self.screen = {}, _DARK
        if clock_set:
            self.call("set_time", int(time.time()))
        self.finger("on")

    def power_off(self) -> None:
        if self._board:
            self._board.kill()
            self._board = None

    def call(self, command: str, *arguments: object) -> Any:
        """Call one of the board's `link.command` functions."""
        return self._ask(command, *arguments)["value"]

    def probe(self, expression: str = "None", before: str = "") -> Any:
        """The value of an expression on the board, after the statements `before`."""
        return self.call("probe", before, expression)

    @property
    def console(self) -> str:
        """All that the firmware has printed."""
        return self._console.read_text(errors="replace", encoding="utf-8")

    @property
    def crashed(self) -> bool:
        return _TRACEBACK in self.console

    @property
    def text(self) -> str:
        return self.screen.text

    @property
    def time_s(self) -> float:
        return int(self.state.get("time_us", 0)) / 1e6

    def load_trace(self, blocks: fingers.Blocks, light: fingers.LightBlocks | None = None) -> None:
        """Use this for the finger instead of the built-in pulse. Past its end there is none.

        A digital sensor sees `light`, or without it the same pulse as the analog one.
        """
        self._own_trace = self.scratch / "own.trace"
        fingers.write_trace(self._own_trace, blocks)
        self._own_trace.with_suffix(".light").unlink(missing_ok=True)
        if light is not None:
            fingers.write_light(self._own_trace.with_suffix(".light"), light)
        if self._board:
            self.finger("on")

    def finger(self, how: str) -> None:
        """`on`, `off` or `moving`."""
        if how == "off":
            self.call("play", None, False)
            self.call("shine", None, False)
        elif how == "on" and self._own_trace:
            self._play(self._own_trace, looped=False)
        else:
            path = self.scratch / f"{how}.trace"
            if not path.exists():
                fingers.write_trace(path, [fingers.built_in(moving=how == "moving")])
            self._play(path, looped=True)

    def wait(self, seconds: float) -> None:
        # In slices, so that a long wait is not taken for a board that is stuck.
        while seconds > 0:
            self.state = self._ask("run", round(min(seconds, 20) * 1e6))
            seconds -= 20
            if (kept := self.state.get("restart")) is not None:
                self.power_on(clock_set=False)
                self.call("after_reset", kept)
        display = self.state.get("display")
        seen = Screen(b64decode(display[0]), dimmed=display[1] < 64) if display else _DARK
        if seen != self.screen:
            self.screen = seen

    def work_knob(self, edges: list[knob.Edge]) -> None:
        self.wait(_KNOB_READY_S - self.time_s)
        self.call("work_knob", edges)
        self.wait(sum(edge[0] for edge in edges) / 1e6 + _SETTLE_S)

    def press(self) -> None:
        self.work_knob(knob.click(80))

    def hold(self) -> None:
        self.work_knob(knob.click(900))

    def turn(self, detents: int) -> None:
        self.work_knob(knob.detents(detents))

    def until(self, text: str, timeout_s: float = PATIENCE_S) -> None:
        deadline_s = self.time_s + timeout_s
        while not self.screen.shows(text):
            if self.time_s >= deadline_s:
                raise NotShown(f"the display did not show {text!r}. It shows:\n{self.text}")
            self.wait(_LOOK_EVERY_S)

    def select(self, text: str) -> None:
        """Turn to the end of the list and back until the entry is highlighted, then press."""
        entry = re.compile(rf"(?<!\w){re.escape(text)}")  # `male` is not `female`
        deadline_s = self.time_s + 15  # for the intro and any notices to pass
        while not self.screen.highlighted and self.time_s < deadline_s:
            if self.screen.frame == _DARK.frame and self.time_s > 0:
                self.turn(1)  # wakes the display
            self.wait(_LOOK_EVERY_S)
        for direction in (1, -1):
            before = None
            while self.screen.frame != before:
                if entry.search(self.screen.highlighted):
                    return self.press()
                before = self.screen.frame
                self.turn(direction)
        raise NotShown(f"there is no entry {text!r}. The display shows:\n{self.text}")

    def _play(self, trace: Path, looped: bool) -> None:
        self.call("play", str(trace), looped)
        if self.call("sensor_is_digital"):
            light = trace.with_suffix(".light")
            if not light.exists():
                fingers.write_trace(light, fingers.as_light(trace))
            self.call("shine", str(light), looped)

    def _ask(self, *command: object) -> dict[str, Any]:
        if self._board is None:
            raise RuntimeError("the meter is switched off")
        return self._board.ask(*command)
