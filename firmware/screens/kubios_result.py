"""The pages of Kubios's reply. A figure that it lacks is left open, never estimated."""

from firmware import days
from firmware.screens import pages
from firmware.screens.canvas import BOTTOM_LINE, LINE, WIDTH
from firmware.screens.fonts import BOLD
from firmware.screens.words import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.screens.pages import Page
    from firmware.store.records import Record

_SUMMARY = (
    ("Mean HR", "mean_hr_bpm", 0, "bpm"),
    ("Mean PPI", "mean_rr_ms", 0, "ms"),
    ("RMSSD", "rmssd_ms", 1, "ms"),
    ("SDNN", "sdnn_ms", 1, "ms"),
)
_READINESS = (
    ("Readiness", "readiness", 0, "%"),
    ("Stress index", "stress_index", 1, ""),
    ("Physiological age", "physiological_age", 0, "y"),
    ("Breathing", "respiratory_rate", 0, "/min"),
)
_POINCARE = (("SD1", "sd1_ms", 1, "ms"), ("SD2", "sd2_ms", 1, "ms"))
_BANDS = (
    ("LF/HF", "LF_HF_power", 2, ""),
    ("LF", "LF_power", 0, "ms2"),
    ("HF", "HF_power", 0, "ms2"),
    ("Total", "tot_power", 0, "ms2"),
)


def pages_of(ctx: "Context", record: "Record") -> "list[Page]":
    canvas = ctx.canvas
    analysis = record["kubios"]
    found = [
        lambda: _draw_summary(ctx, record),
        pages.table(canvas, "Kubios readiness", analysis, _READINESS),
        pages.table(canvas, "Kubios Poincare", analysis, _POINCARE),
    ]
    if isinstance(analysis.get("freq_domain"), dict):
        found.append(pages.table(canvas, "Kubios bands", analysis["freq_domain"], _BANDS))
    return found


def _draw_summary(ctx: "Context", record: "Record") -> None:
    canvas = ctx.canvas
    analysis = record["kubios"]
    canvas.clear(days.when(ctx.local_time, record))
    canvas.right("Kubios", 0)
    y = BOTTOM_LINE - len(_SUMMARY) * LINE
    for label, key, decimals, unit in _SUMMARY:
        canvas.text(label, 0, y)
        canvas.right(number(analysis.get(key), decimals), y, BOLD, 105)
        canvas.text(unit, 109, y)
        y += LINE
    canvas.text(number(analysis.get("sns_index"), 2), canvas.text("SNS", 0, y) + 5, y, BOLD)
    left = canvas.right(number(analysis.get("pns_index"), 2), y, BOLD, WIDTH)
    canvas.right("PNS", y, edge=left - 5)
