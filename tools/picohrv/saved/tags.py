"""The report's comparison of the days that have a tag with those that lack it."""

from collections import Counter
from html import escape
from math import log, sqrt
from statistics import fmean, geometric_mean, variance

from picohrv.saved.days import Day

LEAST_DAYS = 5
LONGEST_SHOWN = 40

_MOST_TAGS = 20
_CLEAR_ERRORS = 2.8  # Student's t for 95 % with as few as five days
_HEAD = "<tr><th>Tag<th>RMSSD<th>Resting rate</tr>"


def tag_comparison(days: list[Day]) -> str:
    """Nothing if no day has a tag."""
    counted = Counter(tag for day in days for tag in set(day.tags))
    rows, few = [], []
    for tag in sorted(counted, key=lambda tag: (-counted[tag], tag))[:_MOST_TAGS]:
        tagged = [day for day in days if tag in day.tags]
        others = [day for day in days if tag not in day.tags]
        name = escape(tag[:LONGEST_SHOWN])
        if min(len(tagged), len(others)) >= LEAST_DAYS:
            rows.append(_row(name, tagged, others))
        else:
            few.append(f"{name} ({len(tagged)})")
    if not counted:
        return ""
    body = ""
    if rows:
        body = f"<table>{_HEAD}{''.join(rows)}</table><p>A difference does not show its cause.</p>"
    if few:
        needs = f"A comparison needs {LEAST_DAYS} days with the tag and {LEAST_DAYS} without"
        body += f"<p>{needs}. Not yet: {', '.join(few)}.</p>"
    heading = "<h2>Tags <small>against your other days</small></h2>"
    return f'{heading}<section class="card tags">{body}</section>'


def _row(name: str, tagged: list[Day], others: list[Day]) -> str:
    rmssd = [[day.rmssd_ms for day in group] for group in (tagged, others)]
    rates = [[day.rate_bpm for day in group] for group in (tagged, others)]
    logs = [[log(value) for value in group] for group in rmssd]
    return (
        f"<tr><th>{name} <small>{len(tagged)} days</small>"
        + _cell([geometric_mean(group) for group in rmssd], "ms", _is_clear(*logs))
        + _cell([fmean(group) for group in rates], "bpm", _is_clear(*rates))
        + "</tr>"
    )


def _cell(means: list[float], unit: str, clear: bool) -> str:
    way = "lower" if means[0] < means[1] else "higher"
    reading = f"clearly {way}" if clear else "no clear difference"
    return f"<td><b>{means[0]:.0f}</b> against {means[1]:.0f} {unit} <small>{reading}</small>"


def _is_clear(these: list[float], those: list[float]) -> bool:
    """Welch's test."""
    error = sqrt(variance(these) / len(these) + variance(those) / len(those))
    return abs(fmean(these) - fmean(those)) > max(1e-6, _CLEAR_ERRORS * error)
