"""The pages of one result."""

from micropython import const

from firmware.screens import pages
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.fonts import BOLD
from firmware.screens.widgets import clamp
from firmware.screens.words import number
from pulsecore.norms import USUAL_RMSSD_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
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

_SCALE_MS = const(120)
_PLOT = const(50)  # pixels each way
_LEAST_PLOT_MS = const(100)


async def show(ctx: "Context", record: "Record") -> None:
    found = pages_of(ctx, record)
    ctx.memory.start_services()  # those that paused for the work can now pass the result on
    await pages.browse(ctx, found)


def pages_of(ctx: "Context", record: "Record") -> "list[Page]":
    canvas = ctx.canvas
    when = ctx.local_time.words(record.get("time"), with_year=True)
    breathing = (_BREATHING,) if record.get("breaths_per_min") else ()
    found = [
        pages.table(canvas, when, record, _MAIN),
        pages.table(canvas, "Paced breathing", record, _PACED)
        if record.get("kind") == "breathe"  # which raises RMSSD, so the usual range does not apply
        else lambda: _draw_range(canvas, record["rmssd_ms"]),
        pages.table(canvas, "Meter's estimates", record, _ESTIMATES + breathing),
        pages.table(canvas, "Beat to beat", record, _BEAT_TO_BEAT),
        lambda: _draw_poincare(canvas, record),
    ]
    if record.get("lf_ms2") is not None:
        found.append(pages.table(canvas, "Frequency bands", record, _BANDS))
    if isinstance(record.get("kubios"), dict):
        from firmware.screens import kubios_result

        return kubios_result.pages_of(ctx, record) + found
    return found


def _draw_range(canvas: "Canvas", rmssd_ms: float) -> None:
    def x_of(ms: float) -> int:
        return 3 + clamp(int(ms), 0, _SCALE_MS)

    low, high = USUAL_RMSSD_MS
    display = canvas.display
    canvas.clear("Usual range")
    pages.draw_pointer(canvas, f"RMSSD {number(rmssd_ms, 1)} ms", x_of(rmssd_ms))
    display.rect(x_of(0), 33, _SCALE_MS + 1, 7, 1)
    display.fill_rect(x_of(low), 33, high - low + 1, 7, 1)
    canvas.text(str(low), x_of(low) - 4, 43)
    canvas.text(str(high), x_of(high) - 4, 43)
    place = "Below" if rmssd_ms < low else "Above" if rmssd_ms > high else "Within"
    canvas.center(f"{place} the adult range", BOTTOM_LINE)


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
