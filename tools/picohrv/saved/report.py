"""History and trends as one HTML page, which runs no script and loads nothing."""

from datetime import date, timedelta
from html import escape
from importlib import resources
from statistics import fmean

from picohrv.analysis.figures import FIGURES
from picohrv.saved import charts
from picohrv.saved.days import Day, daily, latest_verdict
from picohrv.saved.entries import entry_list, quantity
from picohrv.saved.history import History
from picohrv.saved.tags import LONGEST_SHOWN, tag_comparison
from pulsecore.verdict import Verdict

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>HRV report</title>
<style>{style}</style>
<header><h1>HRV report</h1><p>{subtitle}</p></header>
<main>{body}</main>
<footer>Made by picohrv, which is not a medical device. It describes your results, and gives no
advice. Times are those that the meter shows. PNS and SNS are the meter's own estimates.</footer>
</html>
"""
_WEEK = 7
_MOST_IN_LEGEND = 12
# The class in the style sheet, and a sign for those who do not see its colour.
_LOOKS = {
    "Well below": ("well-below", "&#9660;&#9660;"),
    "Below": ("below", "&#9660;"),
    "Within": ("within", "&#9679;"),
    "Above": ("above", "&#9650;"),
    "Well above": ("above", "&#9650;&#9650;"),
}


def report_page(history: History) -> str:
    records = history.records
    days = daily(records)
    subtitle = _count(len(records), "measurement")
    if dates := [day for record in records if (day := record.day)]:
        subtitle += ", " + " to ".join(map(_long, sorted({min(dates), max(dates)})))
    if history.notes:
        subtitle += f"; {_count(len(history.notes), 'unreadable line')} left out"
    if not records:
        body = _notice("No measurements yet", "Choose Analysis on the meter to take the first.")
    elif not days:
        body = _notice("No trends yet", "They need resting measurements of your own, with a date.")
    else:
        body = _trends(days) + tag_comparison(days)
    if made_up := sum(record.made_up for record in records):
        text = f"The demo made up {made_up} of these results. They are not from a person."
        body = _notice("Made-up results", text, "demo") + body
    if records:
        body += "<h2>History <small>with mean HR and RMSSD</small></h2>" + entry_list(records)
    style = resources.files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    return _PAGE.format(style=style, subtitle=subtitle, body=body)


def _trends(days: list[Day]) -> str:
    latest = days[-1]
    tiles = _tile(f"Latest, {_short(latest.date)}", [latest])
    tiles += "".join(_tile(f"{n}-day mean", _within(days, latest, n)) for n in (_WEEK, 30))
    verdict = latest_verdict(days)
    return (
        f'{_verdict(verdict, latest)}<div class="tiles">{tiles}</div><h2>Trends</h2>'
        + _chart(days, "rmssd_ms", "RMSSD", "ms", "rmssd", verdict.usual_ms)
        + _chart(days, "rate_bpm", "Resting rate", "bpm", "rate")
    )


def _verdict(verdict: Verdict, day: Day) -> str:
    text = f"RMSSD was {day.rmssd_ms:.0f} ms on {_short(day.date)}."
    if not verdict.standing or not verdict.usual_ms:
        return _notice(verdict.words, f"{text} Measure each morning.")
    low, high = verdict.usual_ms
    text += f" Going by {verdict.baseline.days} earlier days, {low} to {high} ms is usual for you."
    style, sign = _LOOKS[verdict.standing]
    title = f'<span aria-hidden="true">{sign}</span> {verdict.words}'
    return _notice(title, text, style, "".join(f"<li>{note}</li>" for note in verdict.notes))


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
        label = ", ".join([f"{_long(day.date)}: {value:.0f} {unit}", *day.tags])
        dots.append(charts.Point(x, value, label, "".join(tag[0] for tag in day.tags[:3])))
        week = _within(days[max(0, index - _WEEK) : index + 1], day, _WEEK)
        if len(week) == 1:
            lines.append([])
        lines[-1].append(charts.Point(x, fmean(getattr(other, key) for other in week)))
    first, span = days[0].date, (days[-1].date - days[0].date).days
    marked = [first + timedelta(span * part // 3) for part in range(4)]
    labels = {float(d.toordinal()): _short(d) if span < 300 else f"{d:%b %Y}" for d in marked}
    legend = f"Dots are days, the line is the mean of {_WEEK} days"
    legend += ", the band is your usual range." if band else "."
    if tags := sorted({tag[:LONGEST_SHOWN] for day in days for tag in day.tags}):
        legend += f" Rings have tags: {escape(', '.join(tags[:_MOST_IN_LEGEND]))}."
    chart = charts.timeline(name, dots, lines, labels, band)
    caption = f"<figcaption><b>{name} ({unit})</b> {legend}</figcaption>"
    return f'<figure class="card {style}">{caption}{chart}</figure>'


def _notice(title: str, text: str, style: str = "plain", items: str = "") -> str:
    listed = f"<ul>{items}</ul>" if items else ""
    inside = f"<strong>{title}</strong>{listed}<p>{text}</p>"
    return f'<section class="card verdict {style}">{inside}</section>'


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _short(day: date) -> str:
    return f"{day.day} {day:%b}"


def _long(day: date) -> str:
    return f"{_short(day)} {day.year}"
