"""Trends: today against the person's own baseline, the last 7 and 30 days, and the norms."""

import asyncio

from micropython import const

from firmware.screens import pages, widgets
from firmware.screens.canvas import BOTTOM_LINE, TOP, WIDTH
from firmware.screens.fonts import BOLD, MEDIUM
from firmware.screens.words import number
from pulsecore import trends
from pulsecore.norms import Peers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.screens.canvas import Canvas

    Days = dict[int, float]  # by how many days from today, so 0 or less

_WEEK = const(7)
_MONTH = const(30)
_OLD_IN_A_ROW = const(3)  # one result dated by a wrong clock must not hide those before it

_CHART_LEFT = const(20)
_CHART_TOP = const(15)
_CHART_HEIGHT = const(34)
_LEAST_SPAN = const(10)  # so that a small change looks small
_WEEKDAYS = "ThFrSaSuMoTuWe"  # from day number 0


async def run(ctx: "Context") -> None:
    today = ctx.local_time.today()
    if today is None:
        text = "The clock is not set, so days are unknown. Set it in Settings, under Clock."
        return await widgets.message(ctx, "Trends", text)
    canvas = ctx.canvas
    widgets.draw_message(canvas, "Trends", "One moment")
    rmssd, rate = await _read_days(ctx, today)
    if not any(day > -_MONTH for day in rmssd):
        text = f"No dated results in the last {_MONTH} days. Take one each morning with Analysis."
        return await widgets.message(ctx, "Trends", text)
    baseline = trends.Baseline(rmssd, 0)
    usual = () if baseline.days_lacking else (baseline.ms(-1), baseline.ms(1))
    await pages.browse(
        ctx,
        (
            lambda: _draw_today(canvas, rmssd, baseline),
            lambda: _draw_chart(canvas, "RMSSD", "ms", rmssd, _WEEK, today, usual),
            lambda: _draw_chart(canvas, "RMSSD", "ms", rmssd, _MONTH, today, usual),
            lambda: _draw_chart(canvas, "Rest HR", "bpm", rate, _WEEK, today),
            lambda: _draw_chart(canvas, "Rest HR", "bpm", rate, _MONTH, today),
            lambda: _draw_norms(ctx, rate),
        ),
    )
    return None


async def _read_days(ctx: "Context", today: int) -> "tuple[Days, Days]":
    """RMSSD and heart rate. The history comes newest first, so a day's first result stays."""
    rmssd: Days = {}
    rate: Days = {}
    too_old = 0
    for _, summary in ctx.history.newest_first():
        await asyncio.sleep_ms(0)  # this can take seconds, and the network goes on meanwhile
        day = ctx.local_time.day(summary.get("time"))
        if day is None or day > today:
            continue
        too_old = too_old + 1 if day < today - trends.BASELINE_DAYS else 0
        if too_old == _OLD_IN_A_ROW:
            break
        if not too_old and trends.counts(summary):
            rmssd[day - today] = summary["rmssd_ms"]
            rate[day - today] = summary["mean_hr_bpm"]
    return rmssd, rate


def _draw_today(canvas: "Canvas", rmssd: "Days", baseline: trends.Baseline) -> None:
    canvas.clear("Today")
    if 0 in rmssd:
        canvas.text("RMSSD", 0, 23, BOLD)
        canvas.right(str(round(rmssd[0])), 14, MEDIUM, 110)
        canvas.right("ms", 23)
    else:
        canvas.center("No result yet today", 19, BOLD)
    if baseline.days_lacking:
        days = "1 more day" if baseline.days_lacking == 1 else f"{baseline.days_lacking} more days"
        canvas.center("Your baseline needs", 35)
        canvas.center(days, 45, BOLD)
        canvas.center("Measure each morning", BOTTOM_LINE)
        return
    if 0 in rmssd:
        canvas.center(baseline.standing(rmssd[0]), 35, BOLD)
    low, middle, high = [round(baseline.ms(deviations)) for deviations in (-1, 0, 1)]
    canvas.center("your usual range" if 0 in rmssd else "Take one with Analysis", 45)
    canvas.center(f"Baseline {middle} ({low}-{high})", BOTTOM_LINE)


def _draw_chart(
    canvas: "Canvas",
    name: str,
    unit: str,
    by_day: "Days",
    days: int,
    today: int,
    usual: "tuple[float, ...]" = (),
) -> None:
    """A mark for each day, joined where days follow one another. `usual` gives dotted lines."""
    display = canvas.display
    canvas.clear(f"{name}, {days} days")
    values = _last(by_day, days)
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
    before = None
    for day in range(1 - days, 1):
        x = WIDTH - 1 + (2 * day - 1) * (WIDTH - _CHART_LEFT) // (2 * days)
        point = (x, y_of(by_day[day])) if day in by_day else None
        if point:
            display.fill_rect(x - 1, point[1] - 1, 3, 3, 1)
            if before:
                display.line(before[0], before[1], x, point[1], 1)
        before = point
        if days == _WEEK:
            at = (today + day) % _WEEK * 2
            label = _WEEKDAYS[at : at + 2]
            canvas.text(label, x - canvas.width(label) // 2, BOTTOM_LINE)
    if days != _WEEK:
        canvas.text(f"{days - 1} days ago", _CHART_LEFT, BOTTOM_LINE)
        canvas.right("today", BOTTOM_LINE)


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


def _last(by_day: "Days", days: int) -> "list[float]":
    return [value for day, value in by_day.items() if day > -days]
