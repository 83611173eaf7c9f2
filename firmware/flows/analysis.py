"""Analysis: one measurement and its result."""

from firmware import memory
from firmware.screens import measuring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context


async def run(ctx: "Context") -> None:
    while await _measure_and_show(ctx):
        memory.unload()


async def _measure_and_show(ctx: "Context") -> bool:
    """Returns whether the user discarded the result, to measure again."""
    record = await measuring.measure(ctx, "Analysis", "analysis")
    if not record:
        return False
    await ctx.memory.room_to_go_on(memory.CODE)
    from firmware.screens import result  # only now, to leave its heap to the measurement

    return await result.show(ctx, record, fresh=True) == result.DISCARDED
