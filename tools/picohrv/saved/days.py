"""History as one value a day."""

from dataclasses import dataclass
from datetime import date

from picohrv.saved.history import Record
from pulsecore.trends import counts
from pulsecore.verdict import Verdict


@dataclass(frozen=True)
class Day:
    date: date
    rmssd_ms: float
    rate_bpm: float
    tags: tuple[str, ...] = ()


def daily(records: list[Record]) -> list[Day]:
    """Each day's first resting measurement, as on the meter."""
    days: dict[date, Day] = {}
    for record in records:
        if counts(record.fields) and (day := record.day):
            figures = record.fields["rmssd_ms"], record.fields["mean_hr_bpm"]
            days.setdefault(day, Day(day, *figures, tuple(record.tags)))
    return [days[day] for day in sorted(days)]


def latest_verdict(days: list[Day]) -> Verdict:
    by_number = {day.date.toordinal(): (day.rmssd_ms, day.rate_bpm) for day in days}
    return Verdict(by_number, days[-1].date.toordinal())
