"""History and trends as one HTML page, which runs no script and loads nothing."""

from datetime import date, timedelta
from importlib import resources
from statistics import fmean

from picohrv.analysis.figures import FIGURES
from picohrv.saved import charts
from picohrv.saved.days import Day, daily
from picohrv.saved.entries import entry_list, quantity
from picohrv.saved.history import History
from pulsecore.trends import Baseline

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>HRV report</title>
<style>{style}</style>
<header><h1>HRV report</h1><p>{subtitle}</p></header>
<main>{body}</main>
<footer>Made by picohrv, which is not a medical device. Times are local. PNS and SNS are the
meter's own estimates.</footer>
</html>
"""
_WEEK = 7


def report_page(history: History) -> str:
    records = history.records
    days = daily(records)
    subtitle = _count(len(records), "measurement")
    if times := [time.date() for record in records if (time := record.time)]:
        subtitle += ", " + " to ".join(map(_long, sorted({min(times), max(times)})))
    if history.notes:
        subtitle += f"; {_count(len(history.notes), 'unreadable line')} left out"
    if not records:
        body = _notice("No measurements yet", "Choose Analysis on the meter to take the first.")
    elif not days:
        body = _notice(
            "No trends yet", "They need resting measurements with the meter's clock set."
        )
    else:
        body = _trends(days)
    if records:
        body += "<h2>History <small>with mean HR and RMSSD</small></h2>" + entry_list(records)
    style = resources.files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    return _PAGE.format(style=style, subtitle=subtitle, body=body)


def _trends(days: list[Day]) -> str:
    latest = days[-1]
    tiles = _tile(f"Latest, {_short(latest.date)}", [latest])
    tiles += "".join(_tile(f"{n}-day mean", _within(days, latest, n)) for n in (_WEEK, 30))
    by_day = {day.date.toordinal(): day.rmssd_ms for day in days}
    baseline = Baseline(by_day, latest.date.toordinal())
    if baseline.days_lacking:
        usual = None
        lacking = _count(baseline.days_lacking, "more day")
        verdict = _notice("No baseline yet", f"It needs a measurement on {lacking}.")
    else:
        usual = baseline.ms(-1), baseline.ms(1)
        verdict = _notice(
            f"{baseline.standing(latest.rmssd_ms)} your usual range",
            f"RMSSD was {latest.rmssd_ms:.0f} ms on {_short(latest.date)}. Going by "
            f"{baseline.days} earlier days, {usual[0]:.0f} to {usual[1]:.0f} ms is usual for you.",
        )
    return (
        f'{verdict}<div class="tiles">{tiles}</div><h2>Trends</h2>'
        + _chart(days, "rmssd_ms", "RMSSD", "ms", "rmssd", usual)
        + _chart(days, "rate_bpm", "Resting rate", "bpm", "rate")
    )


def _within(days: list[Day], last: Day, count: int) -> list[Day]:
    return [day for day in days if 0 <= (last.date - day.date).days < count]


def _tile(title: str, days: list[Day]) -> str:
    rmssd = quantity(fmean(d.rmssd_ms for d in days), FIGURES["rmssd_ms"]._replace(decimals=0))
    rate = quantity(fmean(d.rate_bpm for d in days), FIGURES["mean_hr_bpm"]._replace(decimals=0))
    return (
        f'<section class="card"><h3>{title}</h3><dl><div><dt>RMSSD</dt><dd>{rmssd}</dd></div>'
        f'<div class="rate"><dt>Resting rate</dt><dd>{rate}</dd></div></dl></section>'
    )


def _chart(
    days: list[Day],
    key: str,
    name: str,
    unit: str,
    style: str,
    band: tuple[float, float] | None = None,
) -> str:
    dots: list[charts.Point] = []
    lines: list[list[charts.Point]] = []
    for index, day in enumerate(days):
        x, value = day.date.toordinal(), getattr(day, key)
        dots.append(charts.Point(x, value, f"{_long(day.date)}: {value:.0f} {unit}"))
        week = _within(days[max(0, index - _WEEK) : index + 1], day, _WEEK)
        if len(week) == 1:
            lines.append([])
        lines[-1].append(charts.Point(x, fmean(getattr(other, key) for other in week)))
    first, span = days[0].date, (days[-1].date - days[0].date).days
    marked = [first + timedelta(span * part // 3) for part in range(4)]
    labels = {float(d.toordinal()): _short(d) if span < 300 else f"{d:%b %Y}" for d in marked}
    legend = f"Dots are days, the line is the mean of {_WEEK} days"
    legend += ", the band is your usual range." if band else "."
    chart = charts.timeline(name, dots, lines, labels, band)
    caption = f"<figcaption><b>{name} ({unit})</b> {legend}</figcaption>"
    return f'<figure class="card {style}">{caption}{chart}</figure>'


def _notice(title: str, text: str) -> str:
    return f'<section class="card verdict"><strong>{title}</strong><p>{text}</p></section>'


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _short(day: date) -> str:
    return f"{day.day} {day:%b}"


def _long(day: date) -> str:
    return f"{_short(day)} {day.year}"
