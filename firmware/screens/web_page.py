"""Settings > Web page: the switch, the address and the pairing code."""

from firmware.screens import switch, widgets
from firmware.screens.canvas import TOP, WIDTH
from firmware.screens.fonts import MEDIUM
from firmware.screens.words import duration

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.services import Site

_TITLE = "Web page"
_OFFER = "Shows your pulse and history to paired browsers on your Wi-Fi."


async def run(ctx: "Context") -> None:
    if await switch.lacks_radio(ctx):
        return
    if not ctx.config["wifi"]["ssid"]:
        text = "The page needs Wi-Fi. Add it with picohrv configure."
        await widgets.message(ctx, _TITLE, text)
        return
    if not ctx.services.web:
        await switch.offer(ctx, _TITLE, "web", _OFFER)
    site = ctx.services.web
    if not site:
        return
    site.pairing.unlock()
    await switch.watch(ctx, _TITLE, lambda: _draw(ctx, site))
    rows = ("Back", "Switch off", ("Unpair browsers", str(len(site.pairing.browsers))))
    chosen = await widgets.Chooser(_TITLE, rows).choose(ctx)
    if chosen == 1:
        await switch.switch_off(ctx, "web")
    elif chosen == 2:
        site.pairing.forget_all()
        await widgets.notice(ctx, "Unpaired", "Every browser now needs a new code.")


def _draw(ctx: "Context", site: "Site") -> None:
    canvas, pairing, address = ctx.canvas, site.pairing, site.address
    pairing.asked = False  # the code shows here
    if site.problem or not address:
        waiting = f"Joining the Wi-Fi.\n{ctx.services.network.fault or ''}"
        canvas.paragraph(site.problem or waiting, TOP + 1)
        return
    if site.feed.viewers:
        canvas.right(f"{len(site.feed.viewers)} viewing", 0)
    url = "http://" + address
    canvas.center(url if canvas.width(url) <= WIDTH else address, TOP + 3)
    pairing.offer()
    if pairing.code:
        canvas.text("Code", 14, 39)
        canvas.right(pairing.code, 30, MEDIUM, 114)
    else:
        canvas.paragraph(f"Too many wrong codes.\nWait {duration(pairing.locked_s)}.", 30, True)
