"""Keeps the outbox up to date, also while there is no Wi-Fi and while the publisher pauses."""

from firmware.pulse import Listener
from firmware.store.outbox import Outbox

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record


def start(ctx: "Context") -> None:
    outbox = ctx.services.outbox = Outbox(ctx.history)
    outbox.save()

    def on_result(record: "Record", saved: bool) -> None:
        if not saved:
            outbox.hold(record)

    def on_amending(record: "Record", changes: "Record") -> None:
        if "kubios" in changes:
            outbox.add_reply(record["id"])
            outbox.save()

    class SavesOnceSamplingStops(Listener):
        def on_stop(self) -> None:
            outbox.save()

    ctx.on_result.append(on_result)
    ctx.on_amending.append(on_amending)
    ctx.pulse.listeners.append(SavesOnceSamplingStops())
