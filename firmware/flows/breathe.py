"""Breathe: a paced guide, with the heart rate's swing drawn against it."""

from micropython import const

from firmware import memory
from firmware.board.knob import PRESS
from firmware.measurement import Measurement
from firmware.screens import live, measuring, options, pages, widgets
from firmware.screens.canvas import BOTTOM_LINE, HEIGHT, LINE, WIDTH
from firmware.screens.fonts import BOLD
from pulsecore import pacing, refusal
from pulsecore.beat import RATE_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.pulse import Pulse
    from firmware.screens.canvas import Canvas
    from firmware.store.records import Record
    from pulsecore.beat import Beat

_SECONDS = const(180)
_SHORT_S = const(30)
_FRAME_MS = const(80)
_PACES = range(4, 13)  # as the config allows
_SUMMARY = (
    ("Swing", "swing_bpm", 1, "bpm"),
    ("In step", "in_step_pct", 0, "%"),
    ("Breaths", "breaths", 0, ""),
    ("Pace", "pace_per_min", 1, "/min"),
)

_RADIUS = const(19)
_MIDDLE = const(31)
_PLOT_LEFT = const(44)
_PLOT_BOTTOM = const(49)
_PLOT_HEIGHT = const(36)
_PER_COLUMN = const(80)  # samples, which puts 27 s on the plot
_LEAST_SPAN_BPM = const(10)  # so that a small swing looks small


class _Session(Measurement):
    """The one measurement, which also sets its beats against the pace."""

    def __init__(self, pulse: "Pulse", per_min: int) -> None:
        super().__init__(pulse, _SECONDS)
        self.pace = pacing.Pace(per_min)
        self.swing = pacing.Swing(self.pace)
        self.rates: list[tuple[int, int]] = []  # column, and tenths of a bpm or 0 if rejected

    def on_beat(self, beat: "Beat") -> None:
        super().on_beat(beat)
        self.swing.add(beat)
        column = beat.sample // _PER_COLUMN
        self.rates.append((column, int(10 * pacing.rate_of(beat)) if beat.ok else 0))
        while self.rates[0][0] < column - (WIDTH - _PLOT_LEFT):
            self.rates.pop(0)


async def run(ctx: "Context") -> None:
    await ctx.memory.room_to_start(memory.for_measuring(_SECONDS))
    per_min = ctx.config["breathe"]["per_min"]
    while turned := await live.prompt(
        ctx, "Breathe", f"{per_min} a minute", "Turn to set the pace"
    ):
        per_min = _turned(per_min, turned)
    await options.save(ctx, "breathe", "per_min", per_min)
    session = _Session(ctx.pulse, per_min)
    try:
        with ctx.pulse.heard_by(session):
            await _guide(ctx, session)
    finally:  # only now, because ticks are lost while flash is written
        await options.save(ctx, "breathe", "per_min", session.pace.per_min)
    await _summarize(ctx, session, ctx.pulse.detector.samples())


async def _guide(ctx: "Context", session: _Session) -> None:
    frames = live.Frames(ctx, _FRAME_MS, attended=False)  # the guide needs no finger
    plotted = None
    while (now := ctx.pulse.detector.samples()) < _SECONDS * RATE_HZ:
        ctx.controls.wake()
        if plotted != now // _PER_COLUMN:  # the plot is most of the work, and moves slowly
            plotted = now // _PER_COLUMN
            _draw_plot(ctx.canvas, session, plotted)
        _draw_around_plot(ctx, session, now)
        event = await frames.event()
        if event == PRESS:
            return
        if event:
            session.pace.change(ctx.pulse.detector.samples(), _turned(session.pace.per_min, event))


def _turned(per_min: int, detents: int) -> int:
    return widgets.clamp(per_min + detents, _PACES[0], _PACES[-1])


def _draw_around_plot(ctx: "Context", session: _Session, now: int) -> None:
    canvas, pace = ctx.canvas, session.pace
    canvas.display.fill_rect(0, 0, _PLOT_LEFT, HEIGHT, 0)
    for top in (0, BOTTOM_LINE):
        canvas.display.fill_rect(0, top, WIDTH, LINE, 0)
    canvas.text("Breathe in" if pace.inhaling(now) else "Breathe out", 0, 0, BOLD)
    live.draw_heart(ctx, 119, 0)
    canvas.right(str(ctx.pulse.detector.rate_bpm or ""), 0, BOLD, 116)
    radius = 3 + pace.fullness(now, _RADIUS - 3)
    canvas.display.ellipse(_RADIUS, _MIDDLE, _RADIUS, _RADIUS, 1)
    canvas.display.ellipse(_RADIUS, _MIDDLE, radius, radius, 1, True)
    swing_bpm = session.swing.latest_bpm
    swing = f"Swing {round(swing_bpm)} bpm" if swing_bpm else ""
    canvas.text(f"{pace.per_min}/min", 0, BOTTOM_LINE)
    canvas.text(live.state(ctx) if live.advice(ctx) else swing, 36, BOTTOM_LINE)
    canvas.right(_clock_face(_SECONDS - now // RATE_HZ), BOTTOM_LINE)


def _draw_plot(canvas: "Canvas", session: _Session, newest: int) -> None:
    """The pace is dotted. The rate is solid, and ends earlier, as verdicts take a few beats."""
    canvas.clear()
    display = canvas.display
    shift = WIDTH - 1 - newest
    oldest = max(0, _PLOT_LEFT - shift)
    for column in range(oldest, newest + 1):
        y = _PLOT_BOTTOM - session.pace.fullness(column * _PER_COLUMN, _PLOT_HEIGHT)
        display.pixel(column + shift, y, 1)
    shown = [rate for column, rate in session.rates if rate and column >= oldest]
    if not shown:
        return
    span = max(10 * _LEAST_SPAN_BPM, max(shown) - min(shown))
    low = (max(shown) + min(shown) - span) // 2
    x_before = y_before = 0
    for column, rate in session.rates:
        x = column + shift if rate and column >= oldest else 0
        y = _PLOT_BOTTOM - (rate - low) * _PLOT_HEIGHT // span
        if x and x_before:
            display.line(x_before, y_before, x, y, 1)
        x_before, y_before = x, y


async def _summarize(ctx: "Context", session: _Session, samples: int) -> None:
    canvas = ctx.canvas
    widgets.draw_message(canvas, "Breathe", "One moment")
    phase = session.pace.phase(samples)
    per_min = round(phase / samples, 1) if samples else session.pace.per_min
    session.cut_short()
    record, unsaved = await session.result(ctx.memory, "breathe")
    figures: Record = {"breaths": phase // pacing.BREATH, "pace_per_min": per_min}
    if record:
        record["pace_per_min"] = per_min
        record.update(session.swing.figures())
        figures.update(record)
        unsaved = None if ctx.keep(record) else "flash full"
        measuring.warn_if_nearly_full(ctx)
    elif unsaved == refusal.POOR_SIGNAL and samples < _SHORT_S * RATE_HZ:
        unsaved = refusal.TOO_SHORT
    ctx.controls.forget()

    def draw_summary() -> None:
        rows = _SUMMARY[0 if figures.get("swing_bpm") is not None else 2 :]
        pages.draw_table(canvas, "Summary", figures, rows[:3] if unsaved else rows)
        canvas.right(_clock_face(samples // RATE_HZ), 0)
        if unsaved:
            canvas.text(f"Not saved: {unsaved}", 0, BOTTOM_LINE)

    await ctx.memory.room_to_go_on(memory.CODE)
    from firmware.screens import result  # only now, to leave its heap to the session

    more = result.pages_of(ctx, record) if record else []
    ctx.memory.start_services()
    await pages.browse(ctx, [draw_summary] + more[:1] + more[2:])  # the second repeats the summary


def _clock_face(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02d}"
