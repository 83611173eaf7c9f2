"""Kubios: a measurement, which is saved first and then sent to Kubios for its analysis."""

from firmware.net.kubios import analysis

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record


async def run(ctx: "Context") -> None:
    record = await _measure(ctx)
    if record:
        await resume(ctx, record)


async def resume(ctx: "Context", record: "Record") -> None:
    from firmware.screens import asking

    await asking.ask_kubios(ctx, record)


async def _measure(ctx: "Context") -> "Record | None":
    """Apart from `run`, so that nothing holds the measurement's code afterwards."""
    from firmware.screens import measuring

    title = "Kubios: Not set up" if analysis.lacking(ctx.config) else "Kubios"
    return await measuring.measure(ctx, title, "kubios")
