"""Builds the one Context and starts the tasks."""

import asyncio
from time import ticks_diff, ticks_ms

from micropython import const

from firmware import memory
from firmware.board import chip, restart, system, watchdog
from firmware.board.bus import open_bus
from firmware.board.display import Display
from firmware.screens.canvas import Canvas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.config import Config
    from firmware.context import Context

_INTRO_MS = const(900)
_TEND_MS = const(500)


def run() -> None:
    try:
        asyncio.run(_main())
    finally:
        watchdog.release()


async def _main() -> None:
    memory.keep_loaded()
    problems: list[str] = []
    settings, canvas = _switch_on(problems)
    shown_at = ticks_ms()
    memory.unload()

    # The rest loads while the intro shows.
    from firmware import menu
    from firmware.context import Context

    ctx = Context(settings, canvas)
    memory.keep_loaded()
    for problem in problems[:3]:
        ctx.notify("Check the config", f"config.json {problem}")
    wants_radio = settings["wifi"]["ssid"] or settings["bluetooth"]["enabled"]
    if wants_radio and not (ctx.services.has_radio or ctx.memory.restarted):
        from firmware.screens.no_radio import NOTICE

        ctx.notify(*NOTICE)
    if ctx.history.torn:
        ctx.notify("Damaged entry", "The last line of history.txt is cut off. The rest is safe.")
    asyncio.get_event_loop().set_exception_handler(lambda _, task: ctx.crashed(task["exception"]))
    watchdog.start()
    ctx.spawn(lambda: _tend(ctx))
    if not ctx.memory.restarted:
        await asyncio.sleep_ms(_INTRO_MS - ticks_diff(ticks_ms(), shown_at))
    await menu.run(ctx)


def _switch_on(problems: "list[str]") -> "tuple[Config, Canvas]":
    """Read the config and show the intro, with code that is needed only this once."""
    from firmware import config
    from firmware.screens import intro

    settings = config.load(problems)
    memory.collect_early(bool(settings["wifi"]["ssid"]))
    panel = settings["display"]
    canvas = Canvas(Display(open_bus(settings["pins"]), panel["controller"], panel["address"]))
    intro.draw(canvas, bool(restart.note()))
    if chip.kept(chip.LINK) and not settings["wifi"]["ssid"] and system.has_radio():
        from firmware.net import wifi

        wifi.leave()  # the link of an earlier config has outlived the soft reset
    return settings, canvas


async def _tend(ctx: "Context") -> None:
    while True:
        watchdog.alive()
        ctx.canvas.display.tend()
        await asyncio.sleep_ms(_TEND_MS)
