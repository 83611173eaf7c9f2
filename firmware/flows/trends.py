"""Trends: today against the person's own baseline, the last 7 and 30 days, and the norms."""

from micropython import const

from firmware import clock, days
from firmware.screens import pages, widgets
from firmware.screens.answer import draw_verdict
from firmware.screens.canvas import BOTTOM_LINE, TOP, WIDTH
from firmware.screens.fonts import BOLD
from firmware.screens.words import number
from pulsecore.norms import Peers
from pulsecore.verdict import Verdict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.screens.canvas import Canvas

    Days = dict[int, float]  # by how many days from the last, so 0 or less

_WEEK = const(7)
_MONTH = const(30)

_CHART_LEFT = const(20)
_CHART_TOP = const(15)
_CHART_HEIGHT = const(34)
_LEAST_SPAN = const(10)  # so that a small change looks small


async def run(ctx: "Context") -> None:
    """With no clock, and no word on what day it is, they end on the day of the last result."""
    canvas = ctx.canvas
    widgets.draw_message(canvas, "Trends", "One moment")
    today = ctx.local_time.today()
    last = today or days.last_day(ctx.local_time) or clock.day_number(2026, 1, 1)
    found = days.up_to(ctx.local_time, last)
    if not any(day > last - _MONTH for day in found):
        text = f"No dated results in the last {_MONTH} days. Take one each morning with Analysis."
        return await widgets.message(ctx, "Trends", text)
    rmssd, rate = [{day - last: found[day][at] for day in found} for at in (0, 1)]
    verdict = Verdict(found, last)
    chart = _Chart(canvas, last, "today" if today else days.day_words(last)[4:], found)
    await pages.browse(
        ctx,
        (
            lambda: _draw_day(
                canvas, "Today" if today else days.day_words(last), found, last, verdict
            ),
            lambda: chart.draw("RMSSD", "ms", rmssd, _WEEK, verdict.usual_ms or ()),
            lambda: chart.draw("RMSSD", "ms", rmssd, _MONTH, verdict.usual_ms or ()),
            lambda: chart.draw("Rest HR", "bpm", rate, _WEEK),
            lambda: chart.draw("Rest HR", "bpm", rate, _MONTH),
            lambda: _draw_norms(ctx, rate),
        ),
    )
    return None


def _draw_day(canvas: "Canvas", title: str, found: "days.Days", day: int, verdict: Verdict) -> None:
    canvas.clear(title)
    if any(each[days.MADE_UP] for each in found.values()):
        canvas.right("made-up month", 0)
    usual = verdict.usual_ms
    baseline = "Baseline %d (%d-%d)" % ((round(verdict.baseline.ms()),) + usual) if usual else ""
    if day in found:
        rate = f"Rest HR {round(found[day][1])} bpm"
        lines = [baseline, rate] if usual else ["Measure each morning", rate]
        return draw_verdict(canvas, found[day][0], verdict.words, verdict.notes + lines)
    canvas.center("No result yet today", 17, BOLD)
    if usual and day - 1 in found:
        canvas.center(f"Yesterday: {round(found[day - 1][0])} ms", 32)
        canvas.center(Verdict(found, day - 1).words, 42)
    else:
        canvas.center("Take one with Analysis", 35)
    return canvas.center(baseline or verdict.words, BOTTOM_LINE)


class _Chart:
    def __init__(self, canvas: "Canvas", last: int, last_name: str, found: "days.Days") -> None:
        self._canvas = canvas
        self._last = last
        self._last_name = last_name
        self._tagged = [day - last for day in found if found[day][days.TAGGED]]

    def draw(
        self, name: str, unit: str, by_day: "Days", span: int, usual: "tuple[float, ...]" = ()
    ) -> None:
        """A mark for each day, hollow if it has tags. `usual` gives dotted lines."""
        canvas, display = self._canvas, self._canvas.display
        canvas.clear(f"{name}, {span} days")
        values = _last(by_day, span)
        if not values:
            canvas.center("No results in these days", 30)
            return
        canvas.right(f"avg {number(sum(values) / len(values))}", 0)
        low, high = round(min(values + list(usual))), round(max(values + list(usual)))
        low = max(0, low - max(0, _LEAST_SPAN - (high - low)) // 2)
        high = max(high, low + _LEAST_SPAN)

        def y_of(value: float) -> int:
            height = round((value - low) * _CHART_HEIGHT / (high - low))
            return _CHART_TOP + _CHART_HEIGHT - widgets.clamp(height, 0, _CHART_HEIGHT)

        canvas.text(str(high), 0, TOP + 1)
        canvas.text(str(low), 0, _CHART_TOP + _CHART_HEIGHT - 5)
        canvas.text(unit, 0, 28)
        for edge in usual:
            y = y_of(edge)
            for x in range(_CHART_LEFT, WIDTH, 4):
                display.pixel(x, y, 1)
        points = {day: (_x_of(day, span), y_of(by_day[day])) for day in by_day if day > -span}
        for day, (x, y) in points.items():
            display.fill_rect(x - 1, y - 1, 3, 3, 1)
            if day - 1 in points:
                display.line(points[day - 1][0], points[day - 1][1], x, y, 1)
        for day, (x, y) in points.items():
            if day in self._tagged:
                display.fill_rect(x - 2, y - 2, 5, 5, 1)
                display.fill_rect(x - 1, y - 1, 3, 3, 0)
        self._name_days(span)

    def _name_days(self, span: int) -> None:
        canvas = self._canvas
        if span != _WEEK:
            canvas.text(
                f"{span - 1} days " + ("ago" if self._last_name == "today" else "before"),
                _CHART_LEFT,
                BOTTOM_LINE,
            )
            canvas.right(self._last_name, BOTTOM_LINE)
            return
        for day in range(1 - span, 1):
            label = days.day_words(self._last + day)[:2]
            canvas.text(label, _x_of(day, span) - canvas.width(label) // 2, BOTTOM_LINE)


def _x_of(day: int, span: int) -> int:
    return WIDTH - 1 + (2 * day - 1) * (WIDTH - _CHART_LEFT) // (2 * span)


def _draw_norms(ctx: "Context", rate: "Days") -> None:
    """A box for the middle half of the person's peers, and whiskers to all but 5 % at each end."""
    canvas, display = ctx.canvas, ctx.canvas.display
    person = ctx.config["person"]
    missing = " and ".join([key for key in ("age", "sex") if not person[key]])
    if missing:
        canvas.clear("Resting rate")
        text = f"Set your {missing} in Settings to compare your rate with published norms."
        canvas.paragraph(text, TOP + 1)
        return
    peers = Peers(person["age"], person["sex"])
    rates = _last(rate, _MONTH)
    resting = round(sum(rates) / len(rates))
    least, low, high, most, x = [
        widgets.clamp(2 * (bpm - 42), 3, WIDTH - 4) for bpm in peers.resting_bpm + (resting,)
    ]
    canvas.clear(f"Among {peers.name.lower()}")
    pages.draw_pointer(canvas, f"Rest HR {resting} bpm", x)
    display.hline(least, 36, most - least, 1)
    display.fill_rect(low, 33, high - low + 1, 7, 1)
    for edge, bpm in zip((least, low, high, most), peers.resting_bpm):
        display.vline(edge, 33, 7, 1)
        canvas.text(str(bpm), edge - 4, 43)
    canvas.center(f"In the {peers.place(resting)}", BOTTOM_LINE)


def _last(by_day: "Days", span: int) -> "list[float]":
    return [value for day, value in by_day.items() if day > -span]
