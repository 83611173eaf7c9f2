"""Measure HR: the live rate and the wave."""

from firmware.screens import live
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.fonts import BOLD, LARGE
from firmware.screens.wave import Wave
from pulsecore.norms import zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context


async def run(ctx: "Context") -> None:
    await live.prompt(ctx, "Heart rate")
    wave = Wave(ctx.pulse.invert)
    with ctx.pulse.heard_by(wave):
        frames = live.Frames(ctx)
        while not await frames.pressed():
            ctx.canvas.clear()
            _draw_rate(ctx)
            wave.draw(ctx.canvas, 28, 24)


def _draw_rate(ctx: "Context") -> None:
    canvas = ctx.canvas
    rate = ctx.pulse.detector.rate_bpm
    if not rate:
        canvas.center(live.state(ctx), 2, BOLD)
        canvas.center(live.advice(ctx), 14)
        canvas.right("Press to stop", BOTTOM_LINE)
        return
    canvas.right(str(rate), 0, LARGE, 76)
    live.draw_heart(ctx, 83, 2)
    canvas.text("bpm", 82, 17)
    age = ctx.config["person"]["age"]
    if age and not live.advice(ctx):
        canvas.center(zone(rate, age), BOTTOM_LINE)
    else:
        canvas.text(live.state(ctx), 0, BOTTOM_LINE)
        canvas.right("Press to stop", BOTTOM_LINE)
