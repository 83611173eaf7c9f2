"""A page on how Wi-Fi and the broker are doing, since neither interrupts the user to say so."""

from firmware.net.faults import NO_RADIO, NO_WIFI, NOT_SET_UP
from firmware.screens.canvas import LINE, TOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.services import Link


def draw(ctx: "Context") -> None:
    wifi, outbox = ctx.services.wifi, ctx.services.outbox
    address = wifi.address if wifi else None
    broker = NO_WIFI if outbox and not address else _state(ctx.services.publisher)
    link = _state(wifi) if ctx.services.has_radio else NO_RADIO
    rows = [("Wi-Fi", address or link), ("Broker", broker)]
    if outbox:
        rows.append(("To send", str(outbox.waiting)))
    ctx.canvas.clear("Network")
    for index, (label, value) in enumerate(rows):
        ctx.canvas.text(label, 0, TOP + 3 + index * (LINE + 2))
        ctx.canvas.right(value, TOP + 3 + index * (LINE + 2))


def _state(service: "Link | None") -> str:
    if not service:
        return NOT_SET_UP
    return "Connected" if service.connected else service.fault or "Connecting"
