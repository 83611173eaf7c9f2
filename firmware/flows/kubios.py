"""Kubios: a measurement, which is saved first and then sent to Kubios for its analysis."""

from firmware.net.kubios import analysis
from firmware.screens import measuring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record


async def run(ctx: "Context") -> None:
    title = "Kubios: Not set up" if analysis.lacking(ctx.config) else "Kubios"
    while record := await measuring.measure(ctx, title, "kubios"):
        if not await _send(ctx, record):
            return


async def resume(ctx: "Context", record: "Record") -> None:
    if await _send(ctx, record):
        await run(ctx)


async def _send(ctx: "Context", record: "Record") -> bool:
    """Returns whether the user discarded the result, to measure again."""
    from firmware.screens import asking

    return await asking.ask_kubios(ctx, record, fresh=True)
