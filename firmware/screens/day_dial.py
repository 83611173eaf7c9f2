"""A day for results that have no time, as the Pico forgets it at each power-off."""

import os
from time import gmtime

from micropython import const

from firmware import clock, days
from firmware.board import told
from firmware.board.knob import PRESS
from firmware.screens.canvas import BOTTOM_LINE, LINE, WIDTH
from firmware.screens.fonts import BOLD, MEDIUM
from firmware.screens.widgets import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.screens.canvas import Canvas
    from firmware.store.records import Record

_WEEKDAYS = ("Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday")
_FIRST_DAY = const(20454)  # 1 January 2026
_SKIP = const(-2)  # detents from the proposal: one back is the day of the last result
_FARTHEST = const(3660)
_LOOK_MS = const(500)


async def ask_today(ctx: "Context") -> None:
    """Once. The question goes away if Wi-Fi sets the clock meanwhile."""
    if told.day() is None and not clock.is_set():
        told.tell(await _dial(ctx, "Today is", _day_after(ctx, None), until_clock=True))


async def date_new_result(ctx: "Context", record: "Record") -> None:
    """Wi-Fi was about to set the clock, and has not. The result is saved by now."""
    await ask_today(ctx)
    if clock.is_set():
        from firmware import dating

        record["time"] = dating.date_results(ctx).get(record["id"])
    elif (today := told.day()) and "day" not in record:
        ctx.amend(record, {"day": clock.date_of(today)})


async def ask_day_of(ctx: "Context", record: "Record", offset: int) -> int:
    """0 if it is skipped."""
    day = days.day_from(record.get("day")) or _day_after(ctx, offset)
    return await _dial(ctx, "Measured on", day, until_clock=False)


def _day_after(ctx: "Context", before: "int | None") -> int:
    """With no dated result, the day on which the meter was set up is the best guess."""
    last = days.last_day(ctx.local_time, before)
    today = ctx.local_time.today()
    if last is not None:
        return min(last + 1, today or last + 1)
    return today or max(_FIRST_DAY, _written_on("main.py"), _written_on("config.json"))


def _written_on(path: str) -> int:
    try:
        return int(os.stat(path)[8]) // clock.DAY_S
    except OSError:
        return 0


async def _dial(ctx: "Context", title: str, proposal: int, until_clock: bool) -> int:
    turned = 0
    while not (until_clock and clock.is_set()):
        day = None if turned == _SKIP else proposal + turned + (turned < _SKIP)
        _draw(ctx.canvas, title, day, "< skip" if turned > _SKIP else "")
        event = await ctx.controls.event(_LOOK_MS)
        if event == PRESS:
            return day or 0
        turned = clamp(turned + (event or 0), -_FARTHEST, _FARTHEST)
    return 0


def _draw(canvas: "Canvas", title: str, day: "int | None", hint: str) -> None:
    canvas.clear(title)
    for step in range(4):
        for x in (step, WIDTH - 1 - step):
            canvas.display.vline(x, 31 - step, 2 * step + 1, 1)
    if day is None:
        canvas.center("Skip", 28, BOLD)
        canvas.center("With no date, a result", BOTTOM_LINE - LINE)
        canvas.center("stays out of your trends", BOTTOM_LINE)
    else:
        number, month = clock.date_words(gmtime(day * clock.DAY_S), True).split(" ", 1)
        x = (WIDTH - canvas.width(number, MEDIUM) - 6 - canvas.width(month, BOLD)) // 2
        canvas.center(_WEEKDAYS[day % 7], 17, BOLD)
        canvas.text(month, canvas.text(number, x, 30, MEDIUM) + 6, 39, BOLD)
        canvas.text(hint, 0, BOTTOM_LINE)
        canvas.right("Press if it is right", BOTTOM_LINE)
    canvas.show()
