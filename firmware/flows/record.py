"""Record: a minute of raw samples to flash, for `picohrv export` to collect."""

from micropython import const

from firmware import clock, memory
from firmware.pulse import Listener
from firmware.screens import live, widgets
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.wave import Wave
from firmware.store import recording
from pulsecore.beat import RATE_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from firmware.context import Context

_SHORTEST_S = const(2)  # so that a double press does not replace a recording with nothing


class _Recorder(Listener):
    def __init__(self, taken: recording.Recording) -> None:
        self._taken = taken

    def on_samples(self, block: "array[int]", count: int) -> None:
        self._taken.add(block, count)

    def on_gap(self, lost: int) -> None:
        self._taken.gap(lost)


async def run(ctx: "Context") -> None:
    recording.tidy()
    if recording.saved_bytes() and not await _may_replace(ctx):
        return None
    if not recording.has_room():
        text = "A recording needs 32 KB. Delete some files first."
        return await widgets.message(ctx, "Flash full", text)
    taken = recording.Recording(memory.spare())
    if not taken.seconds:
        return await widgets.message(ctx, *memory.SHORT)
    await live.prompt(ctx, "Record", _measures(taken.seconds, taken.seconds * RATE_HZ * 2))
    began = clock.stamp()
    await _record(ctx, taken)
    return await _save(ctx, taken, began)


async def _may_replace(ctx: "Context") -> bool:
    saved = recording.describe()
    text = "It cannot be read."
    if saved:
        when = ctx.local_time.words(saved[0], with_year=True)
        text = f"{when}\n{_measures(saved[1], recording.saved_bytes())}"
    answers = ("Keep", "New", "Delete")
    answer = await widgets.ask(ctx, "Saved recording", f"{text}\nA new one replaces it.", answers)
    if answer == 2 and await widgets.ask(
        ctx, "Delete?", "This cannot be undone.", ("Keep", "Delete")
    ):
        recording.delete()
        await widgets.notice(ctx, "Deleted", "The recording is gone.")
    return answer == 1


async def _record(ctx: "Context", taken: recording.Recording) -> None:
    canvas = ctx.canvas
    wave = Wave(ctx.pulse.invert)
    with ctx.pulse.heard_by(_Recorder(taken), wave):
        frames = live.Frames(ctx)
        while not taken.full:
            live.draw_header(ctx)
            wave.draw(canvas, 12, 28)
            canvas.progress(100 * taken.elapsed // (taken.seconds * RATE_HZ), 44, 100)
            canvas.right(f"{taken.seconds - taken.elapsed // RATE_HZ} s", 44)
            canvas.center("Press to stop and save", BOTTOM_LINE)
            if await frames.pressed():
                break


async def _save(ctx: "Context", taken: recording.Recording, began: "str | None") -> None:
    seconds = taken.elapsed // RATE_HZ
    if seconds < _SHORTEST_S:
        return await widgets.message(ctx, "Not saved", f"That was less than {_SHORTEST_S} s.")
    widgets.draw_message(ctx.canvas, "Record", "Saving...")
    try:
        taken.save(began, ctx.pulse.invert)
    except OSError:
        return await widgets.message(ctx, "Flash full", "This recording is not saved.")
    ctx.controls.forget()
    gaps = f"{taken.lost} samples lost" if taken.lost else "No samples lost"
    text = f"{_measures(seconds, recording.saved_bytes())}\n{gaps}\nCollect it with\npicohrv export"
    return await widgets.message(ctx, "Saved", text)


def _measures(seconds: int, size: int) -> str:
    return f"{seconds} s, {(size + 1023) // 1024} KB"
