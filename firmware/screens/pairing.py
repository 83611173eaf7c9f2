"""The code, for a browser that has asked for it. The menu opens this by itself."""

from micropython import const

from firmware.board.knob import PRESS
from firmware.screens import widgets
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.fonts import LARGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context

_LOOK_MS = const(250)


async def show_code(ctx: "Context") -> None:
    site = ctx.services.web
    if not site:
        return
    site.pairing.asked = False
    if not site.pairing.code:
        return
    canvas, pairing = ctx.canvas, site.pairing
    code, successes = pairing.code, pairing.successes
    ctx.controls.wake()
    canvas.clear("Pair a browser")
    canvas.center(code, 16, LARGE)
    canvas.center("Type this on the page", 43)
    canvas.center("Press to close", BOTTOM_LINE)
    canvas.show()
    while pairing.code == code and await ctx.controls.event(_LOOK_MS) != PRESS:
        pass
    pairing.asked = False
    if pairing.successes != successes:
        await widgets.notice(ctx, "Paired", "That browser can now see your pulse and history.")
    elif pairing.locked_s:
        await widgets.notice(ctx, "Not paired", "A browser gave too many wrong codes.")
