"""Settings, Clock: the date and time by hand, for a meter with no network."""

from time import gmtime, time

from micropython import const

from firmware import clock
from firmware.board import system
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.fonts import MEDIUM
from firmware.screens.widgets import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.screens.canvas import Canvas

_FIRST_YEAR = const(2026)
_LAST_YEAR = const(2099)
# Name, digits, and the right edge and top of its figure.
_FIELDS = (
    ("Year", 4, 60, 14),
    ("Month", 2, 88, 14),
    ("Day", 2, 116, 14),
    ("Hour", 2, 60, 35),
    ("Minute", 2, 88, 35),
)


async def run(ctx: "Context") -> None:
    moment = _turned(list(gmtime(ctx.local_time.seconds(_best_guess(ctx)))[:5]), 0, 0)
    for field in range(len(_FIELDS)):
        while True:
            _draw(ctx.canvas, moment, field)
            detents = await ctx.controls.event()
            if not detents:
                break
            moment = _turned(moment, field, detents)
    year, month, day, hour, minute = moment
    local = clock.day_number(year, month, day) * clock.DAY_S + hour * 3600 + minute * 60
    utc = local
    for _ in range(2):  # the first offset may be from the other side of a change to summer time
        utc += local - ctx.local_time.seconds(utc)
    system.set_clock(utc)
    ctx.local_time.set_by_hand = True


def _best_guess(ctx: "Context") -> int:
    """After a power-up, the last dated result is most often a turn or two from now."""
    if clock.is_set():
        return int(time())
    from firmware import days

    date = days.last_date()
    day = days.day_from(date) or clock.day_number(_FIRST_YEAR, 1, 1)
    noon = day * clock.DAY_S + clock.DAY_S // 2
    return clock.seconds_of(date) or 2 * noon - ctx.local_time.seconds(noon)


def _turned(moment: "list[int]", field: int, detents: int) -> "list[int]":
    """The day runs on into the next month. The other fields leave their neighbours alone."""
    moment[field] += detents
    year, month, day, hour, minute = moment
    if _FIELDS[field][0] == "Day":
        year, month, day = gmtime(clock.day_number(year, month, day) * clock.DAY_S)[:3]
    year = clamp(year, _FIRST_YEAR, _LAST_YEAR)
    month = (month - 1) % 12 + 1
    days = clock.day_number(year + month // 12, month % 12 + 1, 1) - clock.day_number(
        year, month, 1
    )
    return [year, month, min(day, days), hour % 24, minute % 60]


def _draw(canvas: "Canvas", moment: "list[int]", chosen: int) -> None:
    display = canvas.display
    canvas.clear("Clock")
    canvas.right(_FIELDS[chosen][0], 0)
    for field, (_, digits, edge, y) in enumerate(_FIELDS):
        left = canvas.right(("000" + str(moment[field]))[-digits:], y, MEDIUM, edge)
        if field == chosen:
            display.hline(left, y + 17, edge - left, 1)
    for x, y in ((62, 21), (90, 21)):
        display.fill_rect(x, y, 3, 2, 1)
    for y in (39, 45):
        display.fill_rect(62, y, 2, 2, 1)
    last = chosen == len(_FIELDS) - 1
    canvas.center("Turn, then press to " + ("set" if last else "go on"), BOTTOM_LINE)
    canvas.show()
