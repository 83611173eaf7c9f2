"""What the web page and Bluetooth share: an offer while off, and a live status while on."""

from micropython import const

from firmware import memory
from firmware.board.knob import PRESS
from firmware.screens import options, widgets
from firmware.screens.canvas import BOTTOM_LINE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.context import Context

_REFRESH_MS = const(250)


async def lacks_radio(ctx: "Context") -> bool:
    """Says so, if it does."""
    if not ctx.services.has_radio:
        from firmware.screens import no_radio

        await widgets.message(ctx, *no_radio.NOTICE)
    return not ctx.services.has_radio


async def offer(ctx: "Context", title: str, section: str, text: str) -> None:
    """Ask whether to switch on the service that this section of the config enables."""
    if await widgets.ask(ctx, title, text, ("Switch on", "Back")) == 0:
        await options.save(ctx, section, "enabled", True)
        if not ctx.memory.start_services():
            await options.save(ctx, section, "enabled", False)
            await widgets.message(ctx, *memory.SHORT)


async def switch_off(ctx: "Context", section: str) -> None:
    await options.save(ctx, section, "enabled", False)
    await ctx.memory.stop_unwanted()


async def watch(ctx: "Context", title: str, draw: "Callable[[], None]") -> None:
    """Show the status that `draw` adds under the title, until a press."""
    while True:
        ctx.canvas.clear(title)
        draw()
        ctx.canvas.right("Press for options", BOTTOM_LINE)
        ctx.canvas.show()
        if await ctx.controls.event(_REFRESH_MS) == PRESS:
            return
