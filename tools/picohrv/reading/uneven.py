"""Traces whose samples were taken unevenly, at the times that their clock gives."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from picohrv.reading import clock
from picohrv.reading.layout import Field
from picohrv.reading.spool import Floats, Spool

_SLICE = 1 << 15
_MARGIN = 2  # rows on each side of a slice, for the slopes at its ends
_ROUNDING_S = 0.0016
_WIDEST_JITTER_S = 0.15
_BRIDGED_S = 0.125  # A longer hole could hide the whole rise of a pulse.
_RARE_GAPS = 0.003
_RARE_BURSTS = 0.02


class Uneven(NamedTuple):
    field: Field
    times: Spool
    step: float  # the usual one, in the column's unit
    longest: float  # that is bridged
    rate: float
    rates: tuple[float, float]  # between which it mostly runs


def find_uneven(field: Field, times: Spool, signal: Spool) -> Uneven | None:
    """None for an even clock, and for one that is coarse, jitters or is stamped in batches."""
    first = clock.steps(field, times[:_SLICE])
    usual = clock.usual_step(first) if len(first) > 2 * _MARGIN else 0
    if usual <= 0 or np.mean(first < usual / 4) > _RARE_BURSTS:
        return None
    step, unit = float(np.median(first)), clock.unit_s(field, usual, expected_s=0.006)
    longest = _BRIDGED_S / unit
    strays, widest, errors = False, 0.0, np.zeros(2)
    for start, stamps in times.slices(_SLICE, overlap=1):
        between = clock.steps(field, stamps)
        ordinary = between[between <= longest]
        if between.min() < -longest or not len(ordinary):
            return None
        wander = np.ptp(np.cumsum(ordinary - ordinary.mean())) * unit
        if wander > _ROUNDING_S or len(ordinary) < (1 - _RARE_GAPS) * len(between) - 3:
            strays, widest = True, max(widest, wander)
            values = signal[start : start + len(stamps)]
            errors += _roughness(between, values, _ROUNDING_S / unit, longest)
    # Stamps that only jitter would put kinks into the wave, while true ones take them out.
    # Where they never stray by a whole step, the wave has to show plainly that they are true.
    is_smoother = errors[0] <= (1.05 if widest > 0.9 * step * unit else 0.95) * errors[1]
    if not strays or not (is_smoother or widest > _WIDEST_JITTER_S):
        return None
    slowest, fastest = 1 / (np.percentile(first[first > 0], (95, 5)) * unit)
    return Uneven(field, times, step, longest, round(1 / (step * unit), 6), (slowest, fastest))


def evened(column: Spool, uneven: Uneven, is_whole: bool) -> tuple[Spool, dict[int, int]]:
    """The column at even steps, and for each gap the row after it and the samples lost."""
    even = Spool()
    gaps: dict[int, int] = {}
    done = 0
    for at, values, until in _runs(column, uneven):
        if (first := int(np.ceil(at[0]))) > done:
            gaps[len(even)] = gaps.get(len(even), 0) + first - done
            done = first
        if len(wanted := np.arange(done, until)):
            found = np.clip(_cubic(at, values, wanted), values.min(), values.max())
            even.extend(np.rint(found) if is_whole else found)
            done += len(wanted)
    return even, gaps


def _roughness(between: Floats, values: Floats, rounding: float, longest: float) -> Floats:
    """How far samples lie off the line through their neighbours: by the clock, and if even."""
    before, after = between[:-1], between[1:]
    spans = before + after
    rows = np.flatnonzero((np.abs(before - after) > rounding) & (spans > 0) & (spans < longest))
    errors = []
    for share in (np.clip(before[rows] / spans[rows], 0, 1), 0.5):
        off = values[rows + 1] - (1 - share) * values[rows] - share * values[rows + 2]
        errors.append(np.sum(np.abs(off) / np.sqrt(1 + share**2 + (1 - share) ** 2)))
    return np.array(errors)


def _runs(column: Spool, uneven: Uneven) -> Iterator[tuple[Floats, Floats, float]]:
    """Unbroken rows: their times in steps, their values, and the time up to which they serve."""
    origin = 0.0
    for start, stamps in uneven.times.slices(_SLICE - 2 * _MARGIN, overlap=2 * _MARGIN):
        at = origin + np.cumsum(np.append(0, clock.steps(uneven.field, stamps))) / uneven.step
        values = column[start : start + len(at)]
        origin = at[-2 * _MARGIN]
        end = np.inf if start + len(at) == len(column) else at[-_MARGIN]
        is_later = np.diff(np.maximum.accumulate(at), prepend=-np.inf) > 0.05
        at, values = at[is_later], values[is_later]
        breaks = np.flatnonzero(np.diff(at) > uneven.longest / uneven.step) + 1
        for run, samples in zip(np.split(at, breaks), np.split(values, breaks), strict=True):
            if len(run) > 1 and run[0] < end:
                yield run, samples, min(run[-1] + 1e-6, end)


def _cubic(at: Floats, values: Floats, wanted: Floats) -> Floats:
    """Hermite's curve, which a lost sample bends far less than it would a straight line."""
    slopes = np.gradient(values, at)
    left = np.clip(np.searchsorted(at, wanted, "right") - 1, 0, len(at) - 2)
    width, rise = np.diff(at)[left], np.diff(values)[left]
    part = (wanted - at[left]) / width
    bends = (1 - part) * (slopes[left] * width - rise) - part * (slopes[left + 1] * width - rise)
    return np.asarray(values[left] + part * rise + part * (1 - part) * bends)
