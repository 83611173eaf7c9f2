"""The report's list of measurements, each of which opens to its figures."""

from html import escape
from itertools import groupby
from statistics import fmean

from picohrv.analysis.figures import FIGURES, Figure, minutes_and_seconds
from picohrv.saved import charts
from picohrv.saved.history import Record, as_number
from picohrv.saved.tags import LONGEST_SHOWN

_KUBIOS = {
    "readiness": Figure("Kubios readiness", "%", 0),
    "pns_index": Figure("Kubios PNS", "", 2),
    "sns_index": Figure("Kubios SNS", "", 2),
    "stress_index": Figure("Kubios stress", "", 1),
}
_BREATHE = {
    "pace_per_min": Figure("Pace", "/min", 1),
    "swing_bpm": Figure("Swing", "bpm", 1),
    "in_step_pct": Figure("In step", "%", 0),
}
_CHARTED = {"rmssd_ms": "rmssd", "mean_hr_bpm": "rate"}  # figure: its class in the style sheet


def entry_list(records: list[Record]) -> str:
    """Newest first, under their months. A monitor run is one entry."""
    entries: dict[object, list[Record]] = {}
    for place, record in enumerate(records):
        run = record.number("run")
        entries.setdefault(place if run is None else ("run", run), []).append(record)
    months = groupby(reversed(entries.values()), key=lambda entry: _month(entry[0]))
    return "".join(
        f'<h3>{month}</h3><div class="card list">{"".join(map(_entry, members))}</div>'
        for month, members in months
    )


def quantity(value: float | None, figure: Figure) -> str:
    unit = figure.unit.replace("^2", "&sup2;")
    return f"<b>{figure.text(value)}</b> <small>{unit}</small>"


def _month(record: Record) -> str:
    return f"{record.day:%B %Y}" if record.day else "Clock not set"


def _entry(records: list[Record]) -> str:
    first = records[0]
    when = f"{first.day:%a} {first.day.day}" if first.day else "No date"
    if first.time:
        when += f", {first.time:%H:%M}"
    kind = escape(first.kind[:40].capitalize())
    if len(records) > 1:
        kind, body = f"{kind}, {len(records)} results", _run(records)
    else:
        body = _measurement(first)
    for side in ("high", "low"):
        if any(record.fields.get("alert") == side for record in records):
            kind += f", {side} rate alert"
    marks = ["guest"] * first.guest + ["made up"] * first.made_up + first.tags
    chips = "".join(f' <small class="chip">{escape(m[:LONGEST_SHOWN])}</small>' for m in marks)
    rate, rmssd = (_mean(records, key) for key in ("mean_hr_bpm", "rmssd_ms"))
    return (
        f'<details><summary><span>{when} <small class="kind">{kind}</small>{chips}</span>'
        f"<span>{quantity(rate, FIGURES['mean_hr_bpm']._replace(decimals=0))}</span>"
        f"<span>{quantity(rmssd, FIGURES['rmssd_ms'])}</span></summary>"
        f'<div class="opened">{body}</div></details>'
    )


def _mean(records: list[Record], key: str) -> float | None:
    values = [value for record in records if (value := record.number(key)) is not None]
    return fmean(values) if values else None


def _measurement(record: Record) -> str:
    values = [(figure, record.number(key)) for key, figure in (_BREATHE | FIGURES).items()]
    if isinstance(reply := record.fields.get("kubios"), dict):
        values += [(figure, as_number(reply.get(key))) for key, figure in _KUBIOS.items()]
    items = [(f.label, quantity(value, f)) for f, value in values if value is not None]
    if duration_s := record.number("duration_s"):
        items.append(("Length", f"<b>{minutes_and_seconds(duration_s)}</b>"))
    listed = "".join(f"<div><dt>{label}</dt><dd>{value}</dd></div>" for label, value in items)
    runs = [ppi_ms for _, ppi_ms in record.runs]
    caption = "<figcaption>Each interval against the next</figcaption>"
    plot = f"<figure>{caption}{charts.poincare(runs)}</figure>" if runs else ""
    return f"<dl>{listed}</dl>{plot}"


def _run(records: list[Record]) -> str:
    times = [time for record in records if (time := record.time)]
    if len(times) == len(records):
        places = [time.timestamp() for time in times]
        labels = {time.timestamp(): f"{time:%H:%M}" for time in (min(times), max(times))}
    else:
        places = list(range(1, len(records) + 1))
        labels = {place: f"Result {place}" for place in (places[0], places[-1])}
    drawn = []
    for key, style in _CHARTED.items():
        figure = FIGURES[key]
        dots = [
            charts.Point(place, value, f"{figure.text(value)} {figure.unit}")
            for place, record in zip(places, records, strict=True)
            if (value := record.number(key)) is not None
        ]
        if dots:
            chart = charts.timeline(figure.heading, dots, [dots], labels)
            caption = f"<figcaption>{figure.heading}</figcaption>"
            drawn.append(f'<figure class="wide {style}">{caption}{chart}</figure>')
    return "".join(drawn)
