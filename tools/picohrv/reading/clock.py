"""The sample rate and the gaps that a time column shows."""

import re
from typing import NamedTuple

import numpy as np

from picohrv.errors import UserError
from picohrv.reading.cells import DAY_S
from picohrv.reading.layout import Field
from picohrv.reading.spool import Floats
from picohrv.reading.table import Table

_UNITS_S = {"ns|nanos\\w*": 1e-9, "[uμ]s|micros\\w*": 1e-6, "ms|msec|millis\\w*": 1e-3}
_UNITS_S |= {"s|secs?|seconds?": 1.0, "min|minutes?": 60.0}
UNITS_S = (1e-9, 1e-6, 1e-3, 1.0)
# Where clocks start over: a minute, an hour of mm:ss or of summer time, a 12-hour dial.
_TURNS_S = (60, 1800, 3600, DAY_S / 2, DAY_S)
# And counters, as they are or divided down: MicroPython's ticks have 30 bits, and Arduino's 32.
_TURNS = (
    *(turn * unit for turn in (1, *_TURNS_S) for unit in (1, 1e3, 1e6)),
    *(2.0**bits for bits in (16, 24, 31)),
    *(2.0**bits / unit for bits in (30, 32) for unit in (1, 1e3, 1e6)),
)
_SLICE = 1 << 16
_STEADY_WITHIN = 0.05
_SPAN_ROWS = 100


class Clock(NamedTuple):
    rate: float
    gaps: dict[int, int]  # row: samples lost just before it
    is_coarse: bool  # it ticks far more slowly than the samples come
    may_count_rows: bool  # it goes up by 1, in no stated unit


def steps(field: Field, times: Floats) -> Floats:
    """The time from each row to the next, in the column's unit."""
    if field.is_step:
        return times[1:].copy()
    between = np.diff(times)
    if len(back := np.flatnonzero(between < 0)) and np.any(between > 0):
        ordinary = np.percentile(between[between > 0], 90)
        for turn in _TURNS_S if field.is_clock else _TURNS:
            mended = between[back] + turn
            is_near = (np.abs(mended) < turn / 100) | ((mended >= 0) & (mended <= 5 * ordinary))
            fits = is_near & (turn > 20 * ordinary)
            between[back[fits]] = mended[fits]
    if field.is_clock:
        between[(between < -DAY_S / 2) & (between > -DAY_S)] += DAY_S  # a gap over midnight
    return between


def described(table: Table, field: Field) -> str:
    """For the account of a file."""
    slices = () if field.is_step else table[field].slices(_SLICE, overlap=1)
    back = sum(np.count_nonzero(np.diff(times) < 0) for _, times in slices)
    return f"the time in column {field}" + (f" (wraps or steps back: {back})" if back else "")


def usual_step(between: Floats) -> float:
    """Taken over spans of rows, since rows may be stamped in batches."""
    span = max(1, min(_SPAN_ROWS, len(between) // 4))
    elapsed = np.cumsum(np.append(0, between))
    return float(np.median(elapsed[span:] - elapsed[:-span]) / span or between.mean())


def named_unit_s(field: Field) -> float | None:
    if field.is_clock:
        return 1.0
    words = " ".join(re.findall(r"[^\W\d_]+", field.name.lower()))
    return next((s for name, s in _UNITS_S.items() if re.search(rf"\b({name})\b", words)), None)


def unit_s(field: Field, step: float, expected_s: float) -> float:
    """The column's unit: as its name says, or else what brings `step` nearest to `expected_s`."""
    return named_unit_s(field) or min(
        UNITS_S, key=lambda unit: abs(np.log(step * unit / expected_s))
    )


def backwards(table: Table, row: int) -> UserError:
    return UserError(f"line {table.line_of(row)}: the time goes backwards")


def read_clock(table: Table, field: Field) -> Clock:
    """Samples are taken to be evenly spaced: loggers' timestamps jitter more than their ADCs."""
    first = steps(field, table[field][:_SLICE])
    ticks = np.sort(first[first > 0])
    if len(ticks) < 2:
        raise UserError(f"the time in column {field} stands still")
    # The longest step that is still ordinary: only the rare ones beyond it can be gaps.
    tick = ticks[max(0, len(ticks) - 1 - max(3, len(ticks) // 100))]
    usual = max(first[np.abs(first) <= 3 * tick].mean(), tick / _SLICE)
    longest = 1.5 * usual + min(8 * max(0, tick - usual), 2.5 * tick)

    jumps: dict[int, float] = {}
    stretches = []
    for start, times in table[field].slices(max(2000, int(60 * tick / usual)), overlap=1):
        between = steps(field, times)
        if between.min() < -longest:
            raise backwards(table, start + 1 + int(between.argmin()))
        jumps |= {start + 1 + int(i): between[i] for i in np.flatnonzero(between > longest)}
        # A coarse clock is exact only at the moments when it ticks.
        moved = np.flatnonzero(between)
        between = between[moved[0] + 1 : moved[-1] + 1] if len(moved) else between[:0]
        ordinary = between[between <= longest]
        stretches.append((start, len(ordinary), ordinary.sum()))

    elapsed = sum(time for _, _, time in stretches)
    if elapsed <= 0:
        raise UserError(f"the time in column {field} stands still")
    step = elapsed / sum(rows for _, rows, _ in stretches)
    for start, rows, time in stretches:
        if abs(time - rows * step) > _STEADY_WITHIN * rows * step + longest:
            raise UserError(f"line {table.line_of(start)}: the sample rate is not steady from here")
    unit = unit_s(field, step, expected_s=0.006)
    rate = 1 / (step * unit)
    if abs(rate - round(rate)) < rate / 5000:
        rate = round(rate)
    # A serial log may start in the middle of a line, and so of its time.
    gaps = {row: round(jump / step) - 1 for row, jump in jumps.items() if row > 1}
    may_count_rows = step == 1 and not named_unit_s(field) and not field.is_step
    return Clock(rate, gaps, tick * unit > 0.1, may_count_rows)
