"""History: the saved results, newest first. A Monitor run is one row, which opens to its own."""

from firmware import clock, days
from firmware.screens import marks, pages, result, widgets
from firmware.screens.words import number
from pulsecore.trends import tags_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from firmware.context import Context
    from firmware.screens.widgets import Row
    from firmware.store.records import Record

_BACK, _RESULTS, _SEND, _DELETE = "Back", "Each result", "Send to Kubios", "Delete"
_MARK, _DATE = "Tags and guest", "Set the day"
_UNREADABLE = "No results can be read from history.txt."


class _Listing(widgets.Chooser):
    """Reads only as far back as the user has scrolled. It keeps each row's offset, not its text."""

    def __init__(self, ctx: "Context", title: str, run: "int | None", before: "int | None") -> None:
        super().__init__(title, self)  # type: ignore[arg-type]
        self._ctx = ctx
        self._run = run
        self._unread = self._entries(before)
        self._recent: dict[int, Row] = {}
        self.places: list[tuple[int, int | None]] = []  # offset, and the run that it opens

    def load(self, count: int) -> None:
        while len(self.places) < count:
            entry = next(self._unread, None)
            if entry is None:
                return
            offset, summary = entry
            self.places.append((offset, None if self._run else summary.get("run")))
            self._remember(len(self.places) - 1, summary)

    def __len__(self) -> int:
        return len(self.places) + 1

    def __getitem__(self, index: int) -> "Row":
        if index == len(self.places):
            return _BACK
        if index not in self._recent:
            self._remember(index, self._ctx.history.summary(self.places[index][0]) or {})
        return self._recent[index]

    def _remember(self, index: int, summary: "Record") -> None:
        if len(self._recent) > 24:
            self._recent.clear()
        when = days.when(self._ctx.local_time, summary)
        if not summary.get("time") and not summary.get("day"):
            when = f"#{summary.get('id')}, no date"
        value = "guest" if summary.get("guest") is True else f"{number(summary['rmssd_ms'])} ms"
        if summary.get("demo") is True or tags_of(summary):
            when += " demo" if summary.get("demo") is True else " #"
        self._recent[index] = when, "Monitor" if self.places[index][1] else value

    def _entries(self, before: "int | None") -> "Iterator[tuple[int, Record]]":
        listed_run = None
        for offset, summary in self._ctx.history.newest_first(before):
            run = summary.get("run")
            if self._run and run != self._run:
                return
            if self._run or not run or run != listed_run:
                yield offset, summary
            listed_run = run


async def run(ctx: "Context") -> None:
    at = 0
    while True:
        listing = _Listing(ctx, "History", None, None)
        listing.load(1)
        if not listing.places:
            text = _UNREADABLE if ctx.history.has_lines else "No results yet."
            return await widgets.message(ctx, "History", f"{text} Take one with Analysis.")
        listing.at = at
        if not await _browse(ctx, listing):
            return None
        at = listing.at


async def resume(ctx: "Context", record: "Record") -> None:
    """Send it to Kubios, for which the meter may restart and come back here."""
    from firmware.screens import asking

    await asking.ask_kubios(ctx, record)


async def _browse(ctx: "Context", listing: _Listing) -> bool:
    """Open rows until the user goes back, or until the file changes, which returns True."""
    while (chosen := await listing.choose(ctx)) < len(listing.places):
        offset, run = listing.places[chosen]
        if await (_open_run(ctx, offset, run) if run else _open_result(ctx, offset)):
            return True
    return False


async def _open_run(ctx: "Context", offset: int, run: int) -> bool:
    from firmware.screens.monitor_summary import Summary

    end = ctx.history.end_of(offset)
    summary = Summary(newest_first=True)
    for _, window in ctx.history.newest_first(end):
        if window.get("run") != run:
            break
        summary.add(window)
    actions = (_BACK, _RESULTS, _DELETE)
    while (action := await _pages_then_action(ctx, summary.pages(ctx), actions)) == _RESULTS:
        if await _browse(ctx, _Listing(ctx, "Monitor run", run, end)):
            return True
    return action == _DELETE and await _delete(ctx, "run", run)


async def _open_result(ctx: "Context", offset: int) -> bool:
    record = ctx.history.read(offset)
    if record is None:
        await widgets.message(ctx, "Damaged entry", "This result cannot be read.")
        return False
    actions = [_BACK, _MARK]
    if not record.get("time"):
        actions.append(_DATE)
    if "ppi_ms" in record and "kubios" not in record:
        actions.append(_SEND)
    actions.append(_DELETE)
    writes = ctx.history.writes
    if await result.show(ctx, record, last=[lambda: _draw_options(ctx, actions)]):
        await _act(ctx, await _choose(ctx, actions), record, offset)
    return ctx.history.writes != writes


async def _act(ctx: "Context", action: str, record: "Record", offset: int) -> None:
    if action == _MARK:
        await marks.edit(ctx, record, fresh=False)
    elif action == _DATE:
        from firmware.screens import day_dial

        if day := await day_dial.ask_day_of(ctx, record, offset):
            await marks.save(ctx, record, {"day": clock.date_of(day)})
    elif action == _SEND:
        await resume(ctx, record)
    elif action == _DELETE:
        await _delete(ctx, "id", record["id"])


async def _pages_then_action(
    ctx: "Context", found: "list[pages.Page]", actions: "Sequence[str]"
) -> str:
    """A press goes back, as on every result, except on a last page that leads to the actions."""
    if await pages.browse(ctx, found + [lambda: _draw_options(ctx, actions)]) < len(found):
        return _BACK
    return await _choose(ctx, actions)


def _draw_options(ctx: "Context", actions: "Sequence[str]") -> None:
    widgets.draw_message(ctx.canvas, "Options", "\n".join(actions[1:]), "Press to choose")


async def _choose(ctx: "Context", actions: "Sequence[str]") -> str:
    return actions[await widgets.Chooser("Options", actions).choose(ctx)]


async def _delete(ctx: "Context", key: str, value: int) -> bool:
    sure = await widgets.ask(ctx, "Delete?", "This cannot be undone.", ("Keep", "Delete"))
    return sure == 1 and await marks.delete(ctx, key, value)
