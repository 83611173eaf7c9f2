"""The steps from the prompt to a saved result, which every kind of measurement shares."""

from micropython import const

from firmware import memory
from firmware.measurement import Measurement
from firmware.screens import live, widgets
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.fonts import BOLD
from firmware.screens.wave import Wave
from firmware.screens.words import duration
from pulsecore import refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.records import Record

_NEARLY_FULL_PERCENT = const(80)
_REMEDIES = {
    refusal.NO_PULSE: "No pulse found. Rest a fingertip lightly on the sensor, and try again.",
    refusal.TOO_SHORT: "Too few beats were measured. Try again.",
    refusal.POOR_SIGNAL: "Too little good signal. Rest your hand, press lightly and try again.",
    refusal.IRREGULAR: "The rhythm is too irregular for HRV.",
}


async def measure(ctx: "Context", title: str, kind: str) -> "Record | None":
    """The saved record, or None if the user cancelled or has been told why there is none."""
    seconds = ctx.config["analysis"]["seconds"]
    await ctx.memory.room_to_start(memory.for_measuring(seconds))
    await live.prompt(ctx, title, duration(seconds))
    measurement = Measurement(ctx.pulse, seconds)
    wave = Wave(ctx.pulse.invert)
    with ctx.pulse.heard_by(measurement, wave):
        frames = live.Frames(ctx)
        while not measurement.done:
            live.draw_header(ctx)
            wave.draw(ctx.canvas, 12, 28)
            _draw_progress(ctx, measurement)
            if await frames.pressed():
                return None
    return await _finish(ctx, measurement, kind)


async def _finish(ctx: "Context", measurement: Measurement, kind: str) -> "Record | None":
    """Work out the result and save it, or say why there is none."""
    ctx.canvas.clear()
    ctx.canvas.center("One moment", 27, BOLD)
    ctx.canvas.show()
    await ctx.memory.room_to_go_on(memory.for_result(measurement.seconds))
    record, refused = measurement.conclude(kind)
    saved = record is not None and ctx.keep(record)
    ctx.controls.forget()
    if record is None:
        text = _REMEDIES.get(refused or "", _REMEDIES[refusal.POOR_SIGNAL])
        if refused == refusal.IRREGULAR:
            text += f"\nHeart rate: {measurement.rate_bpm} bpm"
        await widgets.message(ctx, "No result", text)
    elif not saved:
        await widgets.notice(ctx, "Flash full", "This result is not saved. Delete some files.")
    else:
        warn_if_nearly_full(ctx)
    return record


def warn_if_nearly_full(ctx: "Context") -> None:
    percent = ctx.history.percent_full
    if percent >= _NEARLY_FULL_PERCENT:
        text = "When it is full, the oldest results go. Keep them with picohrv export."
        ctx.notify(f"History {percent}% full", text)


def _draw_progress(ctx: "Context", measurement: Measurement) -> None:
    canvas = ctx.canvas
    canvas.progress(measurement.percent, 44, 100)
    canvas.right(f"{measurement.seconds_left} s", 44)
    canvas.center(live.advice(ctx) or "Press to cancel", BOTTOM_LINE)
