"""A result's first page, with its verdict, and the page of its usual range."""

from micropython import const

from firmware import days
from firmware.screens import pages
from firmware.screens.canvas import BOTTOM_LINE, LINE, TOP, WIDTH
from firmware.screens.fonts import BOLD, MEDIUM, SMALL
from firmware.screens.widgets import clamp
from firmware.screens.words import number
from pulsecore import trends
from pulsecore.norms import USUAL_RMSSD_MS
from pulsecore.verdict import Verdict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from firmware.context import Context
    from firmware.screens.canvas import Canvas
    from firmware.screens.pages import Figure
    from firmware.store.records import Record

_SCALE = const(120)  # pixels, and the least ms that they span
_BAR_Y = const(31)


class Answer:
    """What there is to say about a result. `usual_ms` is None unless that is a verdict."""

    def __init__(self, ctx: "Context", record: "Record") -> None:
        self.usual_ms: tuple[int, int] | None = None
        self._canvas = ctx.canvas
        self._record = record
        self._lines: list[str] = []
        day = days.day_of(ctx.local_time, record)
        if record.get("guest") is True:
            self.words = "Guest: not in your trends"
        elif not trends.counts(record):
            self.words = ""
        elif day is None:
            self.words = "No date: not in your trends"
        else:
            self._judge(days.up_to(ctx.local_time, day), day)

    def _judge(self, found: "days.Days", day: int) -> None:
        record = self._record
        verdict = Verdict(found, day, (record["rmssd_ms"], record["mean_hr_bpm"]))
        self.words, self.usual_ms, lines = verdict.words, verdict.usual_ms, verdict.notes
        if self.usual_ms:
            made_up = any(each[days.MADE_UP] for each in found.values())
            lines.append(
                ("Made-up range" if made_up else "Usual for you") + ": %d-%d ms" % self.usual_ms
            )
        if isinstance(reply := record.get("kubios"), dict):
            indices = number(reply.get("sns_index"), 2), number(reply.get("pns_index"), 2)
            lines.append("Kubios SNS %s PNS %s" % indices)
        if day in found and found[day][days.ID] != record["id"]:
            lines.append(f"Day's first result: {round(found[day][0])} ms")
        self._lines = lines + [f"Mean HR {number(record['mean_hr_bpm'])} bpm"]

    def draw(self, title: str, figures: "Sequence[Figure]") -> None:
        """Until there is a verdict, the figures have its room."""
        canvas = self._canvas
        canvas.clear(title)
        if self.usual_ms:
            draw_verdict(canvas, self._record["rmssd_ms"], self.words, self._lines)
            return
        y = TOP + 1
        for label, key, decimals, unit in figures:
            canvas.text(label, 0, y, SMALL if y > TOP + 1 else BOLD)
            canvas.right(number(self._record.get(key), decimals), y, BOLD, 105)
            canvas.text(unit, 109, y)
            y += LINE
        _draw_bar(canvas, self.words, BOTTOM_LINE - 2)

    def draw_range(self) -> None:
        """The adults' range passes no judgement once the person has one of their own."""
        canvas, rmssd_ms = self._canvas, self._record["rmssd_ms"]
        low, high = self.usual_ms or USUAL_RMSSD_MS
        span_ms = max(_SCALE, high * 5 // 4)

        def x_of(ms: float) -> int:
            return 3 + clamp(int(ms * _SCALE / span_ms), 0, _SCALE)

        canvas.clear("Your usual range" if self.usual_ms else "Usual range")
        label = f"RMSSD {number(rmssd_ms, 0 if self.usual_ms else 1)} ms"
        pages.draw_pointer(canvas, label, x_of(rmssd_ms))
        canvas.display.rect(x_of(0), 33, _SCALE + 1, 7, 1)
        canvas.display.fill_rect(x_of(low), 33, x_of(high) - x_of(low) + 1, 7, 1)
        middle = max(14, (x_of(low) + x_of(high)) // 2)
        canvas.right(
            str(low), 43, edge=min(x_of(low) + 5, middle - 3) if low > 9 else x_of(low) + 2
        )
        canvas.text(str(high), max(x_of(high) - 4, middle + 3), 43)
        place = "Below" if rmssd_ms < low else "Above" if rmssd_ms > high else "Within"
        adults = "Most adults: %d-%d ms" % USUAL_RMSSD_MS
        canvas.center(adults if self.usual_ms else f"{place} the adult range", BOTTOM_LINE)


def draw_verdict(canvas: "Canvas", rmssd_ms: float, words: str, lines: "list[str]") -> None:
    """Under a title. The first two of `lines` fit. Whole ms are what the verdict compares."""
    canvas.text("RMSSD", 0, 22, BOLD)
    canvas.right(str(round(rmssd_ms)), 13, MEDIUM, 110)
    canvas.right("ms", 22)
    _draw_bar(canvas, words, _BAR_Y)
    for line, y in zip(lines, (BOTTOM_LINE - LINE, BOTTOM_LINE)):
        canvas.center(line, y)


def _draw_bar(canvas: "Canvas", words: str, y: int) -> None:
    canvas.display.fill_rect(1, y, WIDTH - 2, 12, 1)
    canvas.display.fill_rect(0, y + 1, WIDTH, 10, 1)
    canvas.center(words, y + 2)
