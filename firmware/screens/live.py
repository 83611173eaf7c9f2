"""What the screens that show a live pulse share: the prompt, the coaching and the frame rate."""

from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

import pulsecore.detector  # noqa: F401  # now, so that the press starts the sampling at once
from firmware.board.knob import PRESS
from firmware.screens import widgets
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.controls import BackToMenu
from firmware.screens.fonts import BOLD, HEART, HEART_OUTLINE
from pulsecore import signal
from pulsecore.beat import DISTORTED, FIRST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context

FRAME_MS = const(38)  # a little over 25 frames a second

_ASLEEP_MS = const(200)
_DESERTED_MS = const(120_000)
_COACHING = {
    signal.NO_FINGER: ("No finger", "Cover the sensor"),
    signal.SEARCHING: ("Finding pulse", "Keep your hand at rest"),
    signal.WEAK: ("Weak signal", "Warm your finger"),
    signal.TOO_STRONG: ("Too strong", "Press more lightly"),
    signal.MOVING: ("Hold still", "Rest your hand"),
    signal.GOOD: ("Good signal", ""),
}
_HOLD_UPS = {
    FIRST: ("Checking beats", "Keep your hand at rest"),
    DISTORTED: ("Pulse unclear", "Rest your hand"),
}
_UNEVEN = "Uneven beat", "Waiting for even ones"


async def prompt(ctx: "Context", title: str, detail: str = "", on_turn: str = "") -> int:
    """Wait for the press. If `on_turn` says what a turn does, a turn is returned too."""
    canvas = ctx.canvas
    canvas.clear(title)
    canvas.right(detail, 0)
    _draw_finger(ctx)
    canvas.text("Place a finger", 52, 19)
    canvas.text("on the sensor", 52, 30)
    canvas.center("Press to start", BOTTOM_LINE - (10 if on_turn else 1), BOLD)
    canvas.center(on_turn, BOTTOM_LINE)
    canvas.show()
    if on_turn:
        return await ctx.controls.event() or PRESS
    await widgets.wait_for_press(ctx)
    return PRESS


def state(ctx: "Context", held_up: "str | None" = None) -> str:
    """`held_up` is that of the measurement, if one is running."""
    return _coaching(ctx, held_up)[0]


def advice(ctx: "Context", held_up: "str | None" = None) -> str:
    return _coaching(ctx, held_up)[1]


def draw_heart(ctx: "Context", x: int, y: int) -> None:
    ctx.canvas.icon(HEART if ctx.pulse.blinking else HEART_OUTLINE, x, y)


def draw_header(ctx: "Context", held_up: "str | None" = None) -> None:
    """Start a frame with the coaching on the left, and the heart and its rate on the right."""
    ctx.canvas.clear()
    ctx.canvas.text(state(ctx, held_up), 0, 0, BOLD)
    draw_heart(ctx, 119, 0)
    rate = ctx.pulse.detector.rate_bpm
    if rate:
        ctx.canvas.right(str(rate), 0, BOLD, 116)


class Frames:
    """Paces a live screen. An attended one stays awake, and closes once nobody is there."""

    def __init__(self, ctx: "Context", period_ms: int = FRAME_MS, attended: bool = True) -> None:
        self._ctx = ctx
        self._period_ms = period_ms
        self._attended = attended
        self._due = self._pulse_at = ticks_ms()

    async def event(self) -> "int | None":
        """Show what was drawn, and wait until the next frame is due or the knob is used."""
        ctx = self._ctx
        ctx.pulse.check()
        if ctx.controls.asleep:
            return await ctx.controls.event(_ASLEEP_MS)
        ctx.canvas.show()
        now = ticks_ms()
        if self._attended:
            ctx.controls.wake()
            if ctx.pulse.detector.signal != signal.NO_FINGER:
                self._pulse_at = now
            elif ticks_diff(now, self._pulse_at) > _DESERTED_MS:
                raise BackToMenu
        wait_ms = widgets.clamp(ticks_diff(self._due, now) + self._period_ms, 0, self._period_ms)
        self._due = ticks_add(now, wait_ms)
        return await ctx.controls.event(wait_ms)

    async def pressed(self) -> bool:
        return await self.event() == PRESS


def _coaching(ctx: "Context", held_up: "str | None") -> "tuple[str, str]":
    if not getattr(ctx.pulse.sensor, "connected", True):
        return "No sensor", "Check its wires"
    if held_up and ctx.pulse.detector.signal == signal.GOOD:
        return _HOLD_UPS.get(held_up, _UNEVEN)
    return _COACHING[ctx.pulse.detector.signal]


def _draw_finger(ctx: "Context") -> None:
    """From the side, lying on the sensor."""
    display = ctx.canvas.display
    display.ellipse(34, 27, 7, 7, 1, False, 0b1001)
    display.hline(0, 20, 35, 1)
    display.hline(0, 34, 35, 1)
    display.ellipse(35, 20, 7, 3, 1, False, 0b0100)
    display.hline(35, 23, 5, 1)
    display.vline(12, 30, 4, 1)
    display.vline(15, 31, 3, 1)
    display.fill_rect(27, 37, 9, 2, 1)
    display.fill_rect(17, 39, 29, 3, 1)
