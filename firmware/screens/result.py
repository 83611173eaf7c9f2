"""The pages of one result."""

from micropython import const

from firmware import days
from firmware.screens import pages
from firmware.screens.answer import Answer
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.fonts import BOLD
from firmware.screens.words import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from firmware.context import Context
    from firmware.screens.canvas import Canvas
    from firmware.screens.pages import Page
    from firmware.store.records import Record

_MAIN = (
    ("RMSSD", "rmssd_ms", 1, "ms"),
    ("Mean HR", "mean_hr_bpm", 0, "bpm"),
    ("Mean PPI", "mean_ppi_ms", 0, "ms"),
    ("SDNN", "sdnn_ms", 1, "ms"),
)
_ESTIMATES = (
    ("Stress", "stress_index", 1, ""),
    ("PNS index", "pns_index", 2, ""),
    ("SNS index", "sns_index", 2, ""),
)
_BREATHING = ("Breathing", "breaths_per_min", 0, "/min")
_BEAT_TO_BEAT = (
    ("SDSD", "sdsd_ms", 1, "ms"),
    ("NN50", "nn50", 0, ""),
    ("pNN50", "pnn50_pct", 1, "%"),
    ("Signal quality", "quality_pct", 0, "%"),
)
_PACED = (
    ("Swing", "swing_bpm", 1, "bpm"),
    ("In step", "in_step_pct", 0, "%"),
    ("Pace", "pace_per_min", 1, "/min"),
)
_BANDS = (("LF/HF", "lf_hf", 2, ""), ("LF", "lf_ms2", 0, "ms2"), ("HF", "hf_ms2", 0, "ms2"))

DISCARDED = const(-1)

_PLOT = const(50)  # pixels each way
_LEAST_PLOT_MS = const(100)


async def show(
    ctx: "Context", record: "Record", fresh: bool = False, last: "Sequence[Page]" = ()
) -> int:
    """Returns DISCARDED, which only a `fresh` one can be, or how far into `last` it was left."""
    found = pages_of(ctx, record, "< tag")
    ctx.memory.start_services()  # those that paused for the work can now pass the result on
    ctx.shows_result = True
    try:
        while (at := await pages.browse(ctx, found + list(last), open_start=True)) < 0:
            from firmware.screens import marks

            guest = record.get("guest")
            if await marks.edit(ctx, record, fresh, at):
                return DISCARDED
            if guest != record.get("guest"):
                found = pages_of(ctx, record, "< tag")
    finally:
        ctx.shows_result = False
    return max(0, at + 1 - len(found))


def pages_of(ctx: "Context", record: "Record", hint: str = "") -> "list[Page]":
    canvas = ctx.canvas
    answer = Answer(ctx, record)
    made_up = record.get("demo") is True
    when = days.when(ctx.local_time, record, with_year=not made_up)
    figures = pages.table(canvas, when, record, _MAIN)

    def draw_first() -> None:
        if answer.words:
            answer.draw(when, _MAIN)
        else:
            figures()
        canvas.right("made up" if made_up else hint, 0)

    breathing = (_BREATHING,) if record.get("breaths_per_min") else ()
    found = [
        figures if answer.usual_ms else draw_first,
        pages.table(canvas, "Paced breathing", record, _PACED)
        if record.get("kind") == "breathe"  # which raises RMSSD, so the usual range does not apply
        else answer.draw_range,
        pages.table(canvas, "Meter's estimates", record, _ESTIMATES + breathing),
        pages.table(canvas, "Beat to beat", record, _BEAT_TO_BEAT),
        lambda: _draw_poincare(canvas, record),
    ]
    if record.get("lf_ms2") is not None:
        found.append(pages.table(canvas, "Frequency bands", record, _BANDS))
    if isinstance(record.get("kubios"), dict):
        from firmware.screens import kubios_result

        found = kubios_result.pages_of(ctx, record) + found
    return [draw_first] + found if answer.usual_ms else found


def _draw_poincare(canvas: "Canvas", record: "Record") -> None:
    """Each interval against the one before it."""
    display = canvas.display
    canvas.clear("Poincare plot")
    for label, key, y in (("SD1", "sd1_ms", 20), ("SD2", "sd2_ms", 33)):
        canvas.text(label, 58, y)
        canvas.right(number(record.get(key), 1), y, BOLD, 113)
        canvas.right("ms", y)
    display.vline(0, 63 - _PLOT, _PLOT, 1)
    display.hline(0, 63, _PLOT + 1, 1)
    intervals = record.get("ppi_ms")
    if not intervals:
        return
    shortest, longest = min(intervals), max(intervals)
    span = max(_LEAST_PLOT_MS, longest - shortest)
    low = (shortest + longest - span) / 2
    canvas.right(f"{number(low)}-{number(low + span)} ms", BOTTOM_LINE)
    places = [2 + int((ms - low) * (_PLOT - 4) / span) for ms in intervals]
    after_gaps = [gap[0] for gap in record.get("gaps", ())]
    for at in range(1, len(places)):
        if at not in after_gaps:
            display.fill_rect(places[at - 1], 62 - places[at], 2, 2, 1)
