"""Kubios: a measurement, which is saved first and then sent to Kubios for its analysis."""

from firmware.net.kubios import analysis

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record


async def run(ctx: "Context") -> None:
    while await _send(ctx, await _measure(ctx)):
        pass


async def resume(ctx: "Context", record: "Record") -> None:
    if await _send(ctx, record):
        await run(ctx)


async def _send(ctx: "Context", record: "Record | None") -> bool:
    """Returns whether the user discarded the result, to measure again."""
    if not record:
        return False
    from firmware.screens import asking

    return await asking.ask_kubios(ctx, record, fresh=True)


async def _measure(ctx: "Context") -> "Record | None":
    """Apart from `run`, so that nothing holds the measurement's code afterwards."""
    from firmware.screens import measuring

    title = "Kubios: Not set up" if analysis.lacking(ctx.config) else "Kubios"
    return await measuring.measure(ctx, title, "kubios")
