"""Runs the whole meter, works its knob and times what goes to the display. It saves nothing."""

import asyncio
import gc
import os
import sys
from time import ticks_diff, ticks_ms, ticks_us

from machine import Pin

from firmware import config

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Coroutine
    from typing import Any

    Figures = dict[str, float]

SERVICES = tuple("firmware.net." + name for name in ("web", "bluetooth", "publisher", "discovery"))


class Probe:
    """Stands between the display and its bus."""

    bus: "Any"
    sent_us = ticks_us()
    menu_ms = sent_bytes = frames = 0

    def __getattr__(self, name: str) -> "Any":
        return getattr(self.bus, name)

    def writevto(self, address: int, parts: "tuple[bytes, bytes]") -> int:
        taken = self.bus.writevto(address, parts)
        self.sent_bytes += taken
        self.sent_us = ticks_us()
        return taken


probe = Probe()
pins = config.load()["pins"]


def run_meter(steps: "Callable[[], Coroutine[Any, Any, Figures]]") -> "Figures":
    """Start the meter with its wiring but no other settings, and take `steps` from the menu."""
    began = ticks_ms()
    from firmware import app
    from firmware.board.display import Display
    from firmware.board.knob import Knob

    wiring = {key: value for key, value in config.load().items() if key in ("pins", "display")}
    config.read = lambda problems=None: wiring | {"sensor": {"type": "analog"}}
    show, poll = Display.show, Knob.poll
    figures = {}

    def counted_show(display: "Any") -> None:
        if display.i2c is not probe:
            probe.bus, display.i2c = display.i2c, probe
        show(display)
        probe.frames += 1

    def first_poll(knob: Knob) -> None:
        probe.menu_ms = ticks_diff(ticks_ms(), began)
        Knob.poll = poll  # type: ignore[method-assign]

    async def drive() -> None:
        try:
            while not probe.menu_ms:
                await asyncio.sleep_ms(50)
            figures.update(await steps())
        except Exception as error:
            sys.print_exception(error)
        raise KeyboardInterrupt

    Display.show, Knob.poll = counted_show, first_poll  # type: ignore[method-assign, assignment]
    asyncio.create_task(drive())
    try:
        app.run()
    except KeyboardInterrupt:
        pass
    return figures


def pull(name: str, low: bool) -> None:
    """Close or open one of the knob's contacts. The pin is never driven high."""
    Pin(pins[name], Pin.OUT if low else Pin.IN, Pin.PULL_UP, value=0)


def heap() -> "tuple[int, int]":
    """The free bytes, and the most of them in one block."""
    gc.collect()
    free = gc.mem_free()
    fits = 0
    for step in (131072, 65536, 32768, 16384, 8192, 4096, 2048, 1024):
        try:
            bytearray(fits + step)
            fits += step
        except MemoryError:
            pass
        gc.collect()
    return free, fits


async def at_the_menu() -> "Figures":
    figures = {"boot_s": probe.menu_ms / 1000}
    slowest = 0
    for detent in range(10):
        for name, low in (("knob_a", True), ("knob_b", True), ("knob_a", False), ("knob_b", False)):
            pull(name, low)
        turned_us = ticks_us()
        await asyncio.sleep_ms(120 + detent)  # so that the turns fall all over the polling period
        if ticks_diff(probe.sent_us, turned_us) < 0:
            raise RuntimeError("the display did not follow the knob")
        slowest = max(slowest, ticks_diff(probe.sent_us, turned_us))
    figures["knob_ms"] = slowest / 1000
    return figures


def modules_in(folder: str) -> "list[str]":
    found = []
    for name in os.listdir(folder):
        if "." not in name:
            found += modules_in(f"{folder}/{name}")
        elif name.endswith(".mpy") and name != "__init__.mpy":
            found.append(f"{folder}/{name[:-4]}".replace("/", "."))
    return found


async def with_network_code() -> "Figures":
    """The heap with all that a Kubios analysis loads, and then with all the services too.

    The code is only imported: no radio is switched on.
    """
    names = modules_in("firmware/net")
    services = [name for name in names if name.startswith(SERVICES)]
    network = [name for name in names if name not in services]
    network += ["firmware.flows.kubios", "firmware.screens.asking", "pulsecore.hrv"]
    figures: Figures = {}
    for group, modules in (("network", network), ("all_services", services)):
        for module in modules:
            __import__(module)
            await asyncio.sleep_ms(0)
        figures[group + "_free_heap_bytes"], figures[group + "_largest_block_bytes"] = heap()
    return figures


async def live_wave(trace: "array[int]", settling: int) -> "Figures":
    """Measure HR, with `trace` in place of the sensor's values. `settling` samples go at once."""
    from firmware.board.sampler import Sampler

    start = Sampler.start
    samples = memoryview(trace)
    played = 0

    def replay(sampler: Sampler, block: "array[int]") -> int:
        nonlocal played
        count = len(block) if played < settling else sampler.take(block)
        memoryview(block)[:count] = samples[played : played + count]
        played += count
        return count

    def start_replay(sampler: "Any") -> None:
        sampler.read = lambda block: replay(sampler, block)
        start(sampler)

    Sampler.start = start_replay  # type: ignore[method-assign, assignment]
    for _ in range(2):
        for low in (True, False):
            pull("knob_push", low)
            await asyncio.sleep_ms(60)
        await asyncio.sleep_ms(400)
    if played < settling:
        raise RuntimeError("the meter did not start sampling")
    probe.frames = probe.sent_bytes = 0
    began = ticks_us()
    await asyncio.sleep_ms(2000)
    return {
        "wave_fps": probe.frames * 1e6 / ticks_diff(ticks_us(), began),
        "wave_bytes_per_frame": probe.sent_bytes / probe.frames,
    }
