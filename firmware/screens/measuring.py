"""From the prompt to a saved result. The code for those steps is held only while they last."""

from micropython import const

from firmware import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record

_NEARLY_FULL_PERCENT = const(80)


async def measure(ctx: "Context", title: str, kind: str) -> "Record | None":
    """The saved record, or None if the user cancelled or has been told why there is none."""
    await ctx.memory.room_to_go_on(memory.CODE)
    from firmware.screens import countdown

    record = await countdown.run(ctx, title, kind)
    del countdown
    ctx.memory.tidy()
    if record:
        warn_if_nearly_full(ctx)
    return record


def warn_if_nearly_full(ctx: "Context") -> None:
    percent = ctx.history.percent_full
    if percent >= _NEARLY_FULL_PERCENT:
        text = "When it is full, the oldest results go. Keep them with picohrv export."
        ctx.notify(f"History {percent}% full", text)
