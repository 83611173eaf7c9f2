"""Analysis: one measurement and its result."""

from firmware.screens import measuring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context


async def run(ctx: "Context") -> None:
    record = await measuring.measure(ctx, "Analysis", "analysis")
    if record:
        from firmware.screens import result  # only now, to leave its heap to the measurement

        await result.show(ctx, record)
