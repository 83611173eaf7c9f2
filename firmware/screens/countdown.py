"""The prompt and the countdown of one measurement, and its result or the reason for none."""

from micropython import const

from firmware import clock, memory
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

_WORTH_KEEPING_S = const(30)
_REMEDIES = {
    refusal.NO_PULSE: "No pulse found. Rest a fingertip lightly on the sensor, and try again.",
    refusal.TOO_SHORT: "Too few beats were measured. Try again.",
    refusal.POOR_SIGNAL: "Too little good signal. Rest your hand, press lightly and try again.",
    refusal.IRREGULAR: "The rhythm is too irregular for HRV.",
}


async def run(ctx: "Context", title: str, kind: str) -> "Record | None":
    seconds = ctx.config["analysis"]["seconds"]
    await ctx.memory.room_to_start(memory.for_measuring(seconds))
    wifi = ctx.services.wifi
    if not clock.is_set() and (not wifi or wifi.fault):  # otherwise Wi-Fi is about to set it
        from firmware.screens import day_dial

        await day_dial.ask_today(ctx)
    await live.prompt(ctx, title, duration(seconds))
    measurement = Measurement(ctx.pulse, seconds)
    wave = Wave(ctx.pulse.invert)
    with ctx.pulse.heard_by(measurement, wave):
        frames = live.Frames(ctx)
        while not measurement.done:
            live.draw_header(ctx, measurement.held_up)
            wave.draw(ctx.canvas, 12, 28)
            _draw_progress(ctx, measurement)
            if await frames.pressed():
                break
    if not measurement.done and not await _keep_what_there_is(ctx, measurement):
        return None
    record = await _finish(ctx, measurement, kind)
    if record and not record["time"] and "day" not in record:
        from firmware.screens import day_dial

        await day_dial.date_new_result(ctx, record)
    return record


async def _keep_what_there_is(ctx: "Context", measurement: Measurement) -> bool:
    good_s = _good_s(measurement)
    if good_s < _WORTH_KEEPING_S:
        return False
    length = f"{good_s // 60} min {good_s % 60} s" if good_s > 60 else duration(good_s)
    text = f"You have {length} of good signal, which is enough for a result."
    measurement.seconds = good_s
    return await widgets.ask(ctx, "Stopped early", text, ("Keep", "Discard")) == 0


def _good_s(measurement: Measurement) -> int:
    return measurement.seconds - measurement.seconds_left


async def _finish(ctx: "Context", measurement: Measurement, kind: str) -> "Record | None":
    """Work out the result and save it, or say why there is none."""
    ctx.canvas.clear()
    ctx.canvas.center("One moment", 27, BOLD)
    ctx.canvas.show()
    record, refused = await measurement.result(ctx.memory, kind)
    saved = record is not None and ctx.keep(record)
    ctx.controls.forget()
    if record is None:
        text = _REMEDIES.get(refused or "", _REMEDIES[refusal.POOR_SIGNAL])
        if refused == refusal.IRREGULAR:
            text += f"\nHeart rate: {measurement.rate_bpm} bpm"
        await widgets.message(ctx, "No result", text)
    elif not saved:
        await widgets.notice(ctx, "Flash full", "This result is not saved. Delete some files.")
    return record


def _draw_progress(ctx: "Context", measurement: Measurement) -> None:
    canvas = ctx.canvas
    canvas.progress(measurement.percent, 44, 100)
    canvas.right(f"{measurement.seconds_left} s", 44)
    hint = "Press to cancel" if _good_s(measurement) < _WORTH_KEEPING_S else "Press to stop early"
    canvas.center(live.advice(ctx, measurement.held_up) or hint, BOTTOM_LINE)
