"""Which column is which: time, pulse, intervals, red and infrared light, and marks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from picohrv.errors import UserError
from picohrv.reading.layout import Field
from picohrv.reading.marks import Mark
from picohrv.reading.resemblance import (
    could_be_heart_rates,
    could_be_intervals,
    interval_unit_ms,
    looks_like_samples,
    without_fillers,
)

RESULTS = (
    "holds HRV results or averages, and not the beats or samples that they came from; "
    "export the RR intervals"
)
HEART_RATES = "heart rates, and HRV needs each beat's interval or the pulse wave"
_WAVES = ("pulse", "red", "infrared", "green")


@dataclass(frozen=True)
class Roles:
    signal: Field
    time: Field | None
    red: Field | None
    infrared: Field | None
    marks: Sequence[Mark] = ()

    @property
    def fields(self) -> list[Field]:
        """Those in use, each once."""
        wanted = (self.signal, self.time, self.red, self.infrared, *self.marks)
        return list({field.index: field for field in wanted if field}.values())


def is_light(field: Field) -> bool:
    """Raw light has a steady part far above its pulse; a filtered channel does not."""
    return field.is_named("red", "infrared", "green") and bool(np.all(field.sample >= 0))


def is_beat_times(field: Field) -> bool:
    """Whether a column climbs by uneven steps, as the times of beats do."""
    steps = np.diff(field.sample)
    if field.is_clock or len(steps) < 10 or np.mean(steps > 0) < 0.9:
        return field.is_clock
    is_even = np.mean(np.isclose(steps, np.median(steps), rtol=1e-4)) > 0.9
    return not (is_even or could_be_intervals(field.sample) or field.is_named(*_WAVES[1:]))


def may_be_beats(field: Field) -> bool:
    """A first guess, from a column's name and start. `kind` has the last word."""
    if field.is_named("intervals") or is_beat_times(field):
        return True
    return _fits_intervals(field) and not looks_like_samples(field.sample)


def assign_roles(fields: list[Field], column: str | None, marks: Sequence[Mark] = ()) -> Roles:
    picked = _picked(fields, column) if column else None
    marks = [mark for mark in marks if not picked or mark.index != picked.index]
    fields = [f for f in fields if all(f.index != mark.index for mark in marks)] or fields
    others = [field for field in fields if field is not picked]
    alone = len(fields) == 1
    times = [field for field in others if _is_time(field, alone) and not _is_step(field)]
    if not times and not alone:
        times = [replace(field, is_step=True) for field in others if _is_step(field)][:1]
    channels = [field for field in fields if all(field.index != time.index for time in times)]
    by_name = sorted(channels, key=lambda field: field.name)
    infrared = next((field for field in by_name if field.is_named("infrared")), None)
    reds = (f for f in by_name if f.is_named("red") and not f.is_named("infrared"))
    red = next(reds, None)
    if not (red and infrared):
        red = infrared = None
    time = max((field for field in times if not _is_counter(field)), key=_merit, default=None)
    signal = picked or infrared or _beats(time, channels) or _signal(channels, fields, time)
    if not may_be_beats(signal):
        return Roles(signal, time, red, infrared)
    marks = [mark for mark in marks if mark.index != signal.index]
    return Roles(signal, None if is_beat_times(signal) else time, red, infrared, marks)


def _picked(fields: list[Field], column: str) -> Field:
    wanted = column.strip().lower()
    for matches in (
        [field for field in fields if field.name.lower() == wanted],
        [field for field in fields if str(field.index + 1) == wanted],
        [field for field in fields if field.name.lower().startswith(wanted)],
    ):
        if len(matches) == 1:
            return matches[0]
    raise UserError(f"has no one column of numbers called {column!r}; it has {_listed(fields)}")


def _beats(time: Field | None, channels: list[Field]) -> Field | None:
    """The time, if it is that of each beat and no other column says more."""
    if not time or not is_beat_times(time) or any(f.is_named("intervals") for f in channels):
        return None
    if time.is_named("beat") and not any(map(_fits_intervals, channels)):
        return time
    is_slow = len(time.sample) > 1 and could_be_intervals(np.diff(time.sample))
    return time if not channels or (is_slow and not any(f.sample.any() for f in channels)) else None


def _signal(channels: list[Field], fields: list[Field], time: Field | None) -> Field:
    if not channels:
        raise UserError(
            f"has times or a count in column {_listed(fields)}, and no intervals or samples"
        )
    if (
        len(channels) == 1
        and _fits_intervals(channels[0])
        and not channels[0].is_named("mean interval")
    ):
        return channels[0]  # whatever its title says
    results = [field for field in channels if field.is_named("result")]
    rest = [field for field in channels if not field.is_named("result")]
    intervals = [field for field in rest if field.is_named("intervals")]
    pulses = [field for field in rest if field.is_named("pulse")]
    # A logger may print results beside each beat, but then it also prints the time.
    has_wave = any(not could_be_heart_rates(field.sample) for field in pulses)
    if results and not (has_wave or (intervals and (time or len(results) == 1))):
        raise UserError(f"{RESULTS}, or pick their column with --column")
    # Beside a wave, a sketch may print figures that change once a beat, or a fixed threshold.
    busiest_pulse, busiest = (max(map(_changes, some), default=-1) for some in (pulses, rest))
    lively = [field for field in intervals if 5 * _changes(field) > busiest_pulse]
    for likely in (
        rest,
        [field for field in lively if _fits_intervals(field)],  # RR is also a breathing rate
        pulses,
        lively,
        [field for field in rest if is_light(field)],
        [field for field in rest if 20 * _changes(field) > busiest],
        [field for field in rest if any(_is_rate_of(field, other) for other in rest)],
    ):
        if len(likely) == 1:
            return likely[0]
    advice = "pick one with --column"
    if not (intervals or pulses) and any(field.is_named("heart rate") for field in rest):
        advice = f"it holds {HEART_RATES}; if a column has either, pick it with --column"
    elif len(channels) == 2 and not channels[0].name:
        advice += ", or for SpO2 name them red and ir in a first line"
    elif len(channels) > 4 and not channels[0].name:
        advice += ", or if it is all one list, give each value a line"
    raise UserError(f"has several columns: {_listed(channels)}; {advice}")


def _fits_intervals(field: Field) -> bool:
    values = without_fillers(field.sample)
    return len(values) > 0 and could_be_intervals(values)


def _is_rate_of(intervals: Field, rates: Field) -> bool:
    """Whether one column is the heart rate that goes with the other's intervals."""
    if not _fits_intervals(intervals) or not len(rates.sample):
        return False
    values, bpm = without_fillers(intervals.sample), np.median(rates.sample)
    return bool(bpm < 240 and abs(np.median(values) * interval_unit_ms(values) * bpm - 6e4) < 5e3)


def _changes(field: Field) -> int:
    return int(np.count_nonzero(np.diff(field.sample)))


def _is_time(field: Field, alone: bool) -> bool:
    """A name alone will not do, since it may be a title such as `Date: 4 March`."""
    steps = np.diff(field.sample)
    if field.is_clock or len(steps) < 4:
        return field.is_clock or (field.is_named("time") and not alone)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    climbs = rises > 0.98 * len(steps) or np.mean(steps == 1) > 0.9
    if alone and rises > 40 and not falls:
        return True
    if alone or field.is_named("intervals", *_WAVES):
        return bool(climbs and (field.is_named("time") or (alone and len(steps) > 40)))
    if field.is_named("time") or field.sample[0] > 1e9:
        return bool(3 * min(rises, falls) <= max(rises, falls))
    return bool(climbs or (rises > 20 and rises > 50 * falls))


def _is_step(field: Field) -> bool:
    """Whether a column holds the time since the last sample, in s, ms or us."""
    if not field.is_named("step") or len(field.sample) < 2 or np.diff(field.sample).min() > 0:
        return False
    step = np.median(field.sample)
    is_us = step > 2500 or bool(re.search(r"(?<![a-z])[uμ]s|micro", field.name))
    return bool(0 < step < 0.05 or step in (1, 2) or 2.4 < step < 50 or (is_us and step < 50_000))


def _is_counter(field: Field) -> bool:
    if (
        field.is_clock
        or field.is_step
        or field.is_named("time")
        or re.search(r"\bms\b", field.name)
    ):
        return False
    steps = np.diff(field.sample)
    if field.is_named("counter"):  # but for the index of the sample at which each beat lies
        return not (len(steps) and np.median(steps) > 20)
    return bool(field.sample[0] < 1e9 and np.median(steps) == 1 and steps.all())


def _merit(time: Field) -> tuple[bool, bool, int]:
    """Of several clocks take the finest, but not one that only counts within each second."""
    steps = np.diff(time.sample)
    is_named = time.is_clock or time.is_named("time") or bool(re.search(r"\bms\b", time.name))
    wraps = np.count_nonzero(steps < 0) > 1
    return is_named and bool(steps.any()), not wraps, len(np.unique(time.sample))


def _listed(fields: list[Field]) -> str:
    return ", ".join(map(str, fields[:12])) + (" and more" if fields[12:] else "")
