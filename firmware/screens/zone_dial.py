"""Settings, Time zone: the offset from UTC. A rule for summer time comes from the computer."""

from time import gmtime, time

from firmware import clock
from firmware.board import system
from firmware.screens import options
from firmware.screens.canvas import BOTTOM_LINE, LINE
from firmware.screens.fonts import BOLD
from firmware.screens.widgets import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context

# In minutes: the offsets in use that are no whole hours.
_UNEVEN = (-570, -210, -150, 210, 270, 330, 345, 390, 525, 570, 630, 765, 825)


def offset_min(ctx: "Context") -> int:
    now = int(time())
    return (ctx.local_time.seconds(now) - now) // 60


def words(minutes: int) -> str:
    return ("UTC-" if minutes < 0 else "UTC+") + _length(minutes) if minutes else "UTC"


async def run(ctx: "Context") -> None:
    """A clock that was set by hand goes on showing the same time, which was the local one."""
    before = offset_min(ctx)
    offsets = sorted(set(range(-720, 841, 60)) | set(_UNEVEN) | {before})
    wifi = ctx.services.wifi
    by_hand = ctx.local_time.set_by_hand and not (wifi and wifi.connected)
    at = offsets.index(before)
    while True:
        _draw(ctx, offsets[at], before if by_hand else offsets[at], offsets[at] != before)
        detents = await ctx.controls.event()
        if not detents:
            break
        at = clamp(at + detents, 0, len(offsets) - 1)
    if offsets[at] != before:
        if by_hand:
            system.set_clock(int(time()) + (before - offsets[at]) * 60)
        ctx.local_time.set_zone(_rule(offsets[at]))
        ctx.history.touch()  # results may now lie on other days
        await options.save(ctx, "clock", "zone", _rule(offsets[at]))


def _length(minutes: int) -> str:
    hours, rest = divmod(abs(minutes), 60)
    return f"{hours}:{rest}" if rest else str(hours)


def _rule(minutes: int) -> str:
    """As `<+0530>-5:30`: POSIX counts westwards."""
    name = ("%02d%02d" % divmod(abs(minutes), 60))[: 4 if minutes % 60 else 2]
    return (f"<-{name}>" if minutes < 0 else f"<+{name}>-") + _length(minutes)


def _draw(ctx: "Context", minutes: int, shown_min: int, changed: bool) -> None:
    canvas = ctx.canvas
    canvas.clear("Time zone")
    canvas.center(words(minutes), 19, BOLD)
    if clock.is_set():
        canvas.center("It is now %02d:%02d" % gmtime(int(time()) + shown_min * 60)[3:5], 31)
    if "," in ctx.config["clock"]["zone"]:
        note = "Will ignore summer time" if changed else "Follows summer time"
        canvas.center(note, BOTTOM_LINE - LINE - 2)
    canvas.center("Turn to set, press to keep", BOTTOM_LINE)
    canvas.show()
