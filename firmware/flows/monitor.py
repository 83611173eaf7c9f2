"""Monitor: measure for hours, all the time or every few minutes."""

from time import ticks_diff, ticks_ms

from micropython import const

from firmware import memory
from firmware.board.knob import PRESS
from firmware.monitoring import Run
from firmware.screens import live, measuring, options, pages
from firmware.screens.canvas import BOTTOM_LINE, WIDTH
from firmware.screens.fonts import BOLD, LARGE, MEDIUM
from firmware.screens.monitor_summary import Summary
from firmware.screens.options import Option
from firmware.screens.wave import Wave
from firmware.screens.words import duration

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.pulse import Listener

_GLANCE_MS = const(10_000)  # the display stays on this long between measurements
_EVERY_MIN = (None, 2, 5, 10, 15, 30, 60)
_OPTIONS = (
    Option("Measure", "monitor.every_min", _EVERY_MIN, "every {} min".format, unset="all the time"),
    Option("Window", "monitor.seconds", (60, 120, 300), duration),
    Option("Low alert", "monitor.low_bpm", (None,) + tuple(range(30, 101, 5)), unit="bpm"),
    Option("High alert", "monitor.high_bpm", (None,) + tuple(range(60, 221, 5)), unit="bpm"),
)


async def run(ctx: "Context") -> None:
    while True:
        await ctx.memory.room_to_start(memory.for_measuring(ctx.config["monitor"]["seconds"]))
        if await live.prompt(ctx, "Monitor", _OPTIONS[0].row(ctx)[1], "Turn for options") == PRESS:
            break
        await options.edit(ctx, "Monitor options", _OPTIONS)
    summary = Summary()
    session = Run(ctx, summary.add)
    try:
        await _measure(ctx, session, summary)
    finally:
        await session.close_window()
        if session.unsaved:
            ctx.notify("Flash full", f"{session.unsaved} of the results could not be saved.")
        measuring.warn_if_nearly_full(ctx)
    await pages.browse(ctx, summary.pages(ctx))


async def _measure(ctx: "Context", session: Run, summary: Summary) -> None:
    every_min = ctx.config["monitor"]["every_min"]
    guests: list[Listener] = [session]
    if getattr(ctx.pulse.sensor, "has_green", False):
        from firmware.light_choice import LightChoice

        guests.append(LightChoice(ctx.pulse))
    while True:
        began = ticks_ms()
        ctx.controls.wake()
        wave = Wave(ctx.pulse.invert)
        with ctx.pulse.heard_by(wave, *guests):
            while True:
                if not await _watch_window(ctx, session, summary, wave):
                    return
                if every_min:
                    break
                await session.close_window()
                ctx.memory.between_results()
        await session.close_window()
        ctx.memory.between_results()
        if not await _rest(ctx, summary, every_min * 60_000 - ticks_diff(ticks_ms(), began)):
            return


async def _watch_window(ctx: "Context", session: Run, summary: Summary, wave: Wave) -> bool:
    """Returns False if the user stops the run. With the display asleep, nothing is drawn."""
    frames = live.Frames(ctx, attended=False)
    while not session.window_over:
        if session.alert:
            ctx.controls.wake()
        if not ctx.controls.asleep:
            _draw(ctx, session, summary, wave)
        if await frames.pressed():
            return False
    return True


async def _rest(ctx: "Context", summary: Summary, rest_ms: int) -> bool:
    """Returns False if the user stops the run."""
    canvas = ctx.canvas
    began = seen_at = ticks_ms()
    while (left_ms := rest_ms - ticks_diff(ticks_ms(), began)) > 0:
        if ctx.controls.asleep:
            seen_at = ticks_ms()
        elif ticks_diff(ticks_ms(), seen_at) > _GLANCE_MS:
            ctx.controls.sleep()
        else:
            canvas.clear("Monitor")
            canvas.right(summary.count_in_words(), 0)
            canvas.center("Next measurement in", 15)
            canvas.text("min", canvas.text(str(left_ms // 60_000 + 1), 46, 27, LARGE) + 4, 44)
            canvas.center("Press to stop", BOTTOM_LINE)
            canvas.show()
        if await ctx.controls.event(min(left_ms, 250)) == PRESS:
            return False
    return True


def _draw(ctx: "Context", session: Run, summary: Summary, wave: Wave) -> None:
    canvas = ctx.canvas
    canvas.clear()
    if session.paused:
        canvas.center("Paused: no finger", 12, BOLD)
        canvas.center("It goes on by itself", 26)
    else:
        if session.alert:
            canvas.display.fill_rect(0, 0, 60, 17, 1)
            canvas.text(f"Rate {session.alert}", 5, 5, BOLD)
        else:
            canvas.text(live.state(ctx, session.measurement.held_up), 0, 5, BOLD)
        rate = ctx.pulse.detector.rate_bpm
        canvas.right(str(rate) if rate else "--", 0, MEDIUM, WIDTH - 12)
        live.draw_heart(ctx, WIDTH - 9, 4)
        wave.draw(canvas, 19, 23)
    canvas.progress(session.measurement.percent, 44)
    canvas.text("Flash full" if session.unsaved else summary.count_in_words(), 0, BOTTOM_LINE)
    canvas.right("Press to stop", BOTTOM_LINE)
