"""Oxygen: SpO2 from red and infrared light, shown only while the signal is good."""

from time import ticks_diff, ticks_ms

from micropython import const

from firmware.screens import live, widgets
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.fonts import LARGE
from firmware.screens.wave import Wave
from pulsecore import signal
from pulsecore.oximetry import TEXTBOOK_CURVE, Oximeter, percent

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.context import Context

_RENEW_MS = const(1000)
_LEAST_S = const(4)  # of light, for the first reading
_SMOOTHED = const(5)  # the median of this many readings is shown
_LOWEST = const(70)  # oximeters are not calibrated below this
_NEEDS = "This needs a digital sensor (MAX30102 or MAX30101). The meter is using the analog one."


async def run(ctx: "Context") -> None:
    sensor: Any = ctx.pulse.sensor
    if not hasattr(sensor, "digital"):
        await widgets.message(ctx, "Oxygen", _NEEDS)
        return
    curve = ctx.config["spo2"]["intercept"], ctx.config["spo2"]["slope"]
    calibrated = None not in curve
    await live.prompt(ctx, "Oxygen")
    oximeter = Oximeter()
    readings: list[float] = []
    read_at = ticks_ms()
    wave = Wave(False)
    with ctx.pulse.heard_by(wave):
        sensor.add_red(oximeter)
        frames = live.Frames(ctx)
        while not await frames.pressed():
            if ctx.pulse.detector.signal != signal.GOOD or not sensor.exposure.finger:
                readings.clear()
            elif ticks_diff(ticks_ms(), read_at) >= _RENEW_MS:
                read_at = ticks_ms()
                ratio = sensor.undisturbed(lambda: oximeter.ratio(_LEAST_S))
                if ratio is None:
                    del readings[:2]  # one doubt does not blank the figure, three in a row do
                else:
                    readings.append(percent(ratio, curve if calibrated else TEXTBOOK_CURVE))
                    del readings[:-_SMOOTHED]
            live.draw_header(ctx)
            if readings:
                _draw_figure(ctx, round(sorted(readings)[len(readings) // 2]), calibrated)
            else:
                ctx.canvas.center(live.advice(ctx) or "Measuring oxygen", 20)
            ctx.canvas.right("Press to stop", BOTTOM_LINE)
            wave.draw(ctx.canvas, 40, 13)


def _draw_figure(ctx: "Context", value: int, calibrated: bool) -> None:
    canvas = ctx.canvas
    if value < _LOWEST:
        canvas.right("below", 29, edge=26)
    canvas.right(str(max(value, _LOWEST)), 12, LARGE, 66)
    canvas.text("% SpO2", 72, 29)
    if not calibrated:
        canvas.text("Uncalibrated", 72, 17)
