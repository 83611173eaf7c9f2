"""What real life adds to a result: tags, that it is a guest's, or that it went wrong.

The list lies just before the result's first page, so it is entered at its end and read upwards.
"""

from firmware.screens import widgets
from pulsecore.trends import tags_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record

_AGAIN, _GUEST, _BACK = "Discard, measure again", "Guest's result", "Back"
_LABEL_WIDTH = 98


async def edit(ctx: "Context", record: "Record", fresh: bool, turned: int = 0) -> bool:
    """Each press is saved at once. Returns whether the result was discarded.

    If the list was `turned` into, by so many detents, a turn past its end leaves it again.
    """
    canvas = ctx.canvas
    tags: list[str] = []
    for tag in ctx.config["analysis"]["tags"].split(",") + tags_of(record):
        if tag.strip() and tag.strip() not in tags:
            tags.insert(0, tag.strip())
    actions = (_AGAIN, _GUEST, _BACK) if fresh else (_GUEST, _BACK)
    count = len(tags) + len(actions)
    chooser = widgets.Chooser("This result", at=max(0, count + (turned or -1)))
    while chooser.at < count:
        guest, ticked = record.get("guest") is True, tags_of(record)
        chooser.rows = [(canvas.fit(tag, _LABEL_WIDTH), _box(tag in ticked)) for tag in tags] + [
            (action, _box(guest) if action == _GUEST else "") for action in actions
        ]
        chooser.draw(canvas)
        canvas.show()
        if detents := await ctx.controls.event():
            chooser.at = widgets.clamp(chooser.at + detents, 0, count if turned else count - 1)
        elif chooser.at < len(tags):
            tag = tags[chooser.at]
            ticked = [each for each in ticked if each != tag] if tag in ticked else ticked + [tag]
            await save(ctx, record, {"tags": ticked or None})
        elif actions[chooser.at - len(tags)] == _GUEST:
            await save(ctx, record, {"guest": None if guest else True})
        else:
            return actions[chooser.at - len(tags)] == _AGAIN and await _discard(ctx, record)
    return False


async def save(ctx: "Context", record: "Record", changes: "Record") -> None:
    if record["id"] != ctx.history.next_id - 1:  # all but the newest take a while
        widgets.draw_message(ctx.canvas, "History", "Saving...")
    if not ctx.amend(record, changes):
        await widgets.notice(ctx, "Flash full", "The change is not saved. Delete some files.")


async def delete(ctx: "Context", key: str, value: int) -> bool:
    widgets.draw_message(ctx.canvas, "History", "Deleting...")
    try:
        ctx.history.delete(key, value)
    except OSError:
        await widgets.message(ctx, "Flash full", "There is no room to rewrite the history.")
        return False
    return True


async def _discard(ctx: "Context", record: "Record") -> bool:
    return not ctx.is_saved(record) or await delete(ctx, "id", record["id"])


def _box(ticked: bool) -> str:
    return "[x]" if ticked else "[  ]"
