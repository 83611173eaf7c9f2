"""The menu, from which every flow starts and to which it returns, even from a crash."""

import sys

from firmware import clock, memory
from firmware.screens import widgets
from firmware.screens.canvas import WIDTH
from firmware.screens.controls import BackToMenu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Coroutine
    from typing import Any

    from firmware.context import Context

ENTRIES = (
    ("Measure HR", "heart_rate"),
    ("Analysis", "analysis"),
    ("Kubios", "kubios"),
    ("History", "history"),
    ("Trends", "trends"),
    ("Breathe", "breathe"),
    ("Monitor", "monitor"),
    ("Oxygen", "oxygen"),
    ("Record", "record"),
    ("Settings", "settings"),
    ("About", "about"),
)


async def run(ctx: "Context") -> None:
    chosen = ctx.memory.entry
    if chosen != memory.MENU:
        await _guarded(ctx, _go_on(ctx))
    labels = [label for label, _ in ENTRIES]
    # It comes back unscrolled, with the everyday entries in view.
    menu = widgets.Chooser("picohrv", labels, chosen if 0 < chosen < widgets.ROWS else 0)
    while True:
        await _guarded(ctx, _visit(ctx, menu))


async def _guarded(ctx: "Context", steps: "Coroutine[Any, Any, None]") -> None:
    try:
        await steps
    except BackToMenu:
        pass
    except memory.NoRoom:
        ctx.notify(*memory.SHORT)
    except Exception as error:
        if isinstance(error, MemoryError):
            ctx.memory.rescue()
        ctx.crashed(error)
    if ctx.memory.entry != memory.MENU:
        ctx.memory.leave_flow()


async def _visit(ctx: "Context", menu: widgets.Chooser) -> None:
    while ctx.notices:
        await widgets.notice(ctx, *ctx.notices.pop(0))
    menu.draw(ctx.canvas)  # first, since services take a while to load
    _draw_status(ctx)
    ctx.canvas.show()
    if _can_date(ctx):
        from firmware import dating

        dating.date_results(ctx)
    if not ctx.memory.settle():
        ctx.notify(*memory.SHORT)
    chosen = await menu.choose(ctx, lambda: _draw_status(ctx))
    if chosen >= 0:
        menu.rewind(chosen if chosen < widgets.ROWS else 0)
        await _open(ctx, chosen)
    elif _browser_waits(ctx):
        from firmware.screens import pairing

        await pairing.show_code(ctx)


async def _open(ctx: "Context", entry: int) -> None:
    ctx.memory.entry = entry
    try:
        flow = _load(entry)
    except MemoryError:
        ctx.memory.restart()
        raise
    await ctx.memory.room_to_start(memory.SCREEN)
    await flow.run(ctx)


async def _go_on(ctx: "Context") -> None:
    """After a restart for room. Services that can pause wait until the flow has said its need."""
    record = ctx.history.find(ctx.memory.record_id) if ctx.memory.record_id else None
    ctx.memory.start_services(memory.ALL)
    flow = _load(ctx.memory.entry)
    await (flow.resume(ctx, record) if record else flow.run(ctx))


def _load(entry: int) -> "Any":
    name = "firmware.flows." + ENTRIES[entry][1]
    __import__(name)
    return sys.modules[name]


def _can_date(ctx: "Context") -> bool:
    """It is done here, as no screen then holds a record or a place in the history."""
    return bool(ctx.undated) and clock.is_set()


def _browser_waits(ctx: "Context") -> bool:
    site = ctx.services.web
    return bool(site and site.pairing.asked)


def _draw_status(ctx: "Context") -> bool:
    """The time and the icons. Returns whether something is waiting to be shown instead."""
    x = WIDTH
    if clock.is_set():
        x = ctx.canvas.right(ctx.local_time.words(clock.stamp())[-5:], 0) - 4
    for name in sorted(ctx.icons):
        x -= len(ctx.icons[name])
        ctx.canvas.icon(ctx.icons[name], x, 0)
        x -= 4
    return _browser_waits(ctx) or _can_date(ctx) or bool(ctx.notices and not ctx.controls.asleep)
