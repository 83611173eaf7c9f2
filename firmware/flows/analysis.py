"""Analysis: one measurement and its result."""

from firmware import memory
from firmware.screens import measuring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record


async def run(ctx: "Context") -> None:
    while record := await measuring.measure(ctx, "Analysis", "analysis"):
        if not await _show(ctx, record):
            return
        record = None  # its intervals would crowd the next measurement
        memory.unload()


async def resume(ctx: "Context", record: "Record") -> None:
    if await _show(ctx, record):
        await run(ctx)


async def _show(ctx: "Context", record: "Record") -> bool:
    """Returns whether the user discarded the result, to measure again."""
    await ctx.memory.room_to_go_on(memory.CODE, record["id"] if ctx.is_saved(record) else 0)
    from firmware.screens import result  # only now, to leave its heap to the measurement

    return await result.show(ctx, record, fresh=True) == result.DISCARDED
