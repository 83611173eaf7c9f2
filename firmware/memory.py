"""The heap's one owner. All the firmware's code does not fit in it at once.

Flows and services say what they need. When that is not there, three steps are tried in turn: code
that nobody uses is unloaded, services pause, and the meter restarts and goes on where it was.
"""

import asyncio
import gc
import sys

from micropython import const

from firmware.board import restart

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from firmware.pulse import Pulse
    from firmware.services import Services

    T = TypeVar("T")
    Need = tuple[int, int]  # free bytes, and how many of them in one block

REQUEST = 10 * 1024, 0  # a browser's takes half, and a measurement must have the rest
SCREEN = 14 * 1024, 3000
CODE = 26 * 1024, 3000  # to load a measurement's or a result's, and to work beside it
TLS = 58_000, 17_000  # 45,000 for a handshake, and the rest for its code and request
ALL = 1 << 24, 0

SHORT = "Not enough memory", "Switch off the web page or Bluetooth, or restart."

MENU = const(-1)

_RESULT_BYTES = const(23_000)
_BYTES_PER_S = const(40)
_LINE_BYTES_PER_S = const(15)
_HELD_BYTES = const(6000)
_ENTRIES = const(64)  # a restart's note holds a menu entry, and a record's id above it
_owners: "dict[str, str]" = {}  # of the modules that stay loaded


class NoRoom(MemoryError):
    """Foreseen, and so no crash."""


def _for_result(seconds: int) -> "Need":
    return _RESULT_BYTES + seconds * _BYTES_PER_S, SCREEN[1]


def for_measuring(seconds: int) -> "Need":
    """A long one takes its result's room first, so that minutes of measuring are not in vain."""
    return (_for_result(seconds)[0] + REQUEST[0] // 2, 3 * SCREEN[1]) if seconds > 60 else SCREEN


def free() -> int:
    gc.collect()
    return gc.mem_free()


def spare() -> int:
    """What a flow may take for itself, beside its screen and a browser's request."""
    return free() - SCREEN[0] - REQUEST[0]


def has(need: "Need") -> bool:
    if gc.mem_free() < need[0] and free() < need[0]:
        return False
    try:
        bytearray(need[1])
    except MemoryError:
        return False
    return True


def without_collections(work: "Callable[[], T]") -> "T":
    """For work that allocates and frees megabytes, and would take three times as long."""
    gc.collect()  # so that what it takes first, such as its code, fills the small holes
    usual = gc.threshold()
    gc.threshold(-1)
    try:
        return work()
    finally:
        gc.threshold(usual)


async def _on_own_stack(work: "Callable[[], T]") -> "T":
    """A flow's awaits take 2 KB of the stack, which an interrupt during an import would lack."""

    async def alone() -> "T":
        return work()

    return await asyncio.create_task(alone())


def collect_early(online: bool) -> None:
    """A heap that fills up between collections is soon strewn with lasting objects."""
    gc.threshold(8192 if online else 32768)


def keep_loaded(owner: str = "") -> None:
    for name in sys.modules:
        _owners.setdefault(name, owner)


def unload(owner: "str | None" = None) -> None:
    """Forget the modules that this owner keeps, or that nobody does. Code in use runs on."""
    for name, module in list(sys.modules.items()):
        ours = name.startswith(("firmware.", "pulsecore.", "umqtt."))
        # MicroPython never frees native code, so each new import of it would be a leak.
        lasting = hasattr(module, "micropython") or hasattr(module, "__path__")
        if ours and not lasting and _owners.get(name) == owner:
            _owners.pop(name, None)
            del sys.modules[name]
            package, _, inner = name.rpartition(".")
            sys.modules[package].__dict__.pop(inner, None)


class Memory:
    """`entry` is the open menu entry. After a restart, it and `record_id` say where to go on."""

    def __init__(self, services: "Services", pulse: "Pulse") -> None:
        self._services = services
        self._pulse = pulse
        note = restart.note()
        restart.clear_note()
        self.restarted = note > 0
        self.record_id = note // _ENTRIES
        self.entry = max(MENU, note % _ENTRIES - 2)
        self._resumable = 0  # the id of a saved record from which the open flow can go on
        self._fresh = True  # no flow has ended yet, so a restart would gain nothing
        self._held: bytearray | None = None  # keeps a block whole until the next result
        self._crowded = False  # a service was refused even then

    async def room_to_start(self, need: "Need") -> None:
        """For a flow that has done nothing yet. It may start again after a restart."""
        if not await self._pause_until(need):
            self.restart()
            raise NoRoom
        if need[1] > SCREEN[1]:
            self._hold_block()
        if self.restarted:
            self.start_services(need)

    def between_results(self) -> None:
        """For a flow that measures on. Services that paused come back if there is room."""
        self._hold_block()
        self.start_services((CODE[0] - _HELD_BYTES, 0))

    async def room_to_go_on(self, need: "Need", record_id: int = 0) -> None:
        """Only with a saved record may the meter restart, and then calls the flow's `resume`."""
        self._resumable = record_id or self._resumable
        if record_id or not has(need):
            self.tidy()
        if not await self._pause_until(need) and record_id:
            self.restart(record_id)

    async def work_out(self, seconds: int, conclude: "Callable[[], T]") -> "T":
        """A measurement's result. If the heap is in pieces, all services pause for a second try."""
        self.tidy()
        await self._pause_until(_for_result(seconds))
        try:
            outcome = await _on_own_stack(conclude)
        except MemoryError:
            await self.room_to_go_on(ALL)
            outcome = await _on_own_stack(conclude)
        await self.room_to_go_on((0, seconds * _LINE_BYTES_PER_S))  # to save it
        return outcome

    def restart(self, record_id: int = 0) -> None:
        """Returns if it would come back to the same place again, or lose a waiting message."""
        outbox = self._services.outbox
        again = self.restarted and record_id in (0, self.record_id)
        if not again and record_id < 1 << 24 and (not outbox or outbox.secure()):
            restart.with_note(record_id * _ENTRIES + self.entry + 2)

    def rescue(self) -> None:
        """The open flow has run out of memory unawares. Returns if it has nothing to go on from."""
        if self._resumable:
            self.restart(self._resumable)

    def tidy(self) -> None:
        """Unload what has done its work, so that what comes next fills its holes."""
        self._held = None
        self._pulse.forget()
        unload()
        gc.collect()

    def leave_flow(self) -> None:
        self.entry, self._resumable = MENU, 0
        self.restarted = self._fresh = False

    def settle(self) -> bool:
        """At the menu: unload the flow and start all that should run. False once if it cannot."""
        self.tidy()
        if self.start_services(SCREEN) or self._crowded:
            return True
        if not self._fresh:
            self.restart()
        self._crowded = True
        return False

    def start_services(self, beside: "Need" = SCREEN) -> bool:
        """Start the wanted ones that there is room for. Returns whether they all run."""
        services, all_run, taken = self._services, True, beside[0]
        for name, needed in services.wanted():
            if name not in services.running:
                try:
                    if needed and not has((taken + needed, 0)):
                        raise NoRoom
                    unload()  # or the service would come to own the open flow's code
                    services.start(name)
                    keep_loaded(name)
                except MemoryError:
                    all_run = False
                    continue
            taken += needed
        return all_run

    async def stop_unwanted(self) -> None:
        wanted = dict(self._services.wanted())
        for name in [name for name in self._services.running if name not in wanted]:
            await self._stop(name)

    def _hold_block(self) -> None:
        try:
            self._held = self._held or bytearray(_HELD_BYTES)
        except MemoryError:
            pass

    async def _pause_until(self, need: "Need") -> bool:
        for name, needed in reversed(self._services.wanted()):
            if needed and name in self._services.running and not has(need):
                await self._stop(name)
                for _ in range(6):  # each task points at ended ones until it has run again
                    await asyncio.sleep_ms(0 if has(need) else 200)
        return has(need)

    async def _stop(self, name: str) -> None:
        await self._services.stop(name)
        unload(name)
