"""Settings > Bluetooth: the switch, and whether an app is connected."""

from firmware.screens import switch, widgets
from firmware.screens.canvas import TOP
from firmware.screens.fonts import BOLD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.services import Strap

_TITLE = "Bluetooth"
_OFFER = "Works like a chest strap: any app in range can read your pulse."


async def run(ctx: "Context") -> None:
    if await switch.lacks_radio(ctx):
        return
    if not ctx.services.bluetooth:
        await switch.offer(ctx, _TITLE, "bluetooth", _OFFER)
    if strap := ctx.services.bluetooth:
        await switch.watch(ctx, _TITLE, lambda: _draw(ctx, strap))
        if await widgets.Chooser(_TITLE, ("Back", "Switch off")).choose(ctx):
            await switch.switch_off(ctx, "bluetooth")


def _draw(ctx: "Context", strap: "Strap") -> None:
    canvas = ctx.canvas
    if strap.problem:
        canvas.paragraph(strap.problem, TOP + 1)
    elif strap.connection is None:
        canvas.center(strap.name, TOP + 3, BOLD)
        canvas.paragraph("Choose this sensor\nin your app.", 29, True)
    else:
        canvas.center("Connected", TOP + 3, BOLD)
        canvas.paragraph("The app gets your pulse\nin any measurement.", 29, True)
