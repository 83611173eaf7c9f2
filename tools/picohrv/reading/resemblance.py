"""What a bare column looks like: 512 can be an ADC's count or a heart's ms."""

import numpy as np
from numpy.typing import NDArray

from picohrv.reading.spool import Floats

SAMPLE_SIZE = 20_000
_SHORTEST_TRACE = 500
_FEWEST_SLOW_SAMPLES = 200
_BLOCK = 250
_MID_SCALES = (512, 2048, 1650, 1.65, 0.5)  # 10 and 12 bits, mV, V, and 0 to 1
_SLOWEST_HEART_WAVE = 30  # In beats. A pulse wave has more samples than this, from 100 Hz up.
_PADS = (65535, 65.535)  # FIT's, in ms and in s
_FILLERS = (
    0,
    -0.001,
    -1,
    -9,
    -99,
    -999,
    -9999,
    -1000,
    -32768,
    9999,
    99999,
    32767,
    2**32 - 1,
    *_PADS,
)
_LONGEST_REPEAT = 20


def is_filler(values: Floats) -> NDArray[np.bool_]:
    """What loggers write for "no reading"."""
    return np.isin(values, _FILLERS)


def without_fillers(values: Floats) -> Floats:
    return values[~is_filler(values)]


def is_padding(values: Floats) -> NDArray[np.bool_]:
    """Fillers that only fill up packets, and so stand for no lost beat."""
    pads = np.isin(values, _PADS)
    return pads if pads.mean() > 0.15 else np.zeros_like(pads)


def is_held(intervals: Floats) -> bool:
    """Whether more are the same as the last than a heart would give, at their resolution."""
    steps = np.abs(np.diff(intervals))
    moves = steps[steps > 0]
    if not len(moves) or len(steps) < 30:
        return False
    is_lively = np.median(moves) > 2.5 * np.diff(np.unique(intervals)).min()
    return len(moves) < (0.7 if is_lively else 1 / _LONGEST_REPEAT) * len(steps)


def could_be_heart_rates(values: Floats) -> bool:
    values = without_fillers(values)
    return len(values) > 0 and bool(np.mean((values >= 30) & (values <= 220)) > 0.99)


def swings_like_a_pulse(values: Floats) -> bool:
    """For 8-bit samples, which lie in the range of heart rates."""
    if is_short(values):
        return len(values) >= _FEWEST_SLOW_SAMPLES and _is_slow_pulse(values)
    blocks = values[: len(values) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    return bool(np.median(np.ptp(blocks, axis=1)) > 25 and _period(values))


def could_be_intervals(values: Floats) -> bool:
    ms = values * interval_unit_ms(values)
    return bool(np.mean((ms >= 240) & (ms <= 2200)) >= 0.7)


def interval_unit_ms(values: Floats) -> float:
    return 1000 if np.median(values) < 20 else 1


def is_short(values: Floats) -> bool:
    """Too few to show whether they repeat, or lie idle."""
    return len(values) < _SHORTEST_TRACE


def looks_like_samples(values: Floats) -> bool:
    """For values that could be intervals: whether they draw a pulse wave, or an idle sensor."""
    values = np.clip(values, *np.percentile(values, (0.5, 99.5)))  # One garbled line is no swing.
    steps = np.diff(values)
    if len(values) >= _FEWEST_SLOW_SAMPLES and _is_slow_pulse(values):
        return True
    if is_short(values):
        return len(values) > 60 and _roughness(values) < 0.25 and _likeness(steps, 1) > 0.8
    blocks = values[: len(values) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    roughness = np.median([_roughness(block) for block in blocks])
    if _is_idle(blocks, roughness) or (roughness < 0.35 and _likeness(steps, 1) > 0.6):
        return True
    return _period(values) > _SLOWEST_HEART_WAVE


def _is_slow_pulse(values: Floats) -> bool:
    """At 25 Hz a pulse repeats like breathing in intervals, but is deeper or lopsided."""
    steps = np.diff(values)
    steps = np.clip(steps, *np.percentile(steps, (1, 99)))
    skew = abs(np.mean((steps - steps.mean()) ** 3)) / (steps.std() ** 3 or 1)
    low, middle, high = np.percentile(values, (10, 50, 90))
    # A slow heart can swing widely with the breath, and a fast one cannot.
    deepest = np.interp(middle * interval_unit_ms(values), (550, 750), (0.15, 0.6))
    if _likeness(steps, 1) > 0.4 and (skew > 0.7 or high - low > deepest * middle):
        return True
    return bool(_likeness(steps, 1) > 0.15 and skew > 0.45 and _period(values) > 8)


def _is_idle(blocks: Floats, roughness: float) -> bool:
    """Flat, or faint white noise, or resting at mid-scale for longer than a heart would."""
    steps, level, levels = np.diff(blocks), np.median(blocks), np.median(blocks, axis=1)
    is_midway = any(np.mean(abs(levels / middle - 1) < 0.03) > 0.7 for middle in _MID_SCALES)
    is_faint = roughness > 1.2 and (is_midway or steps.std() < level / 100)
    return bool(np.mean(steps == 0) > 0.5 or is_faint or (is_midway and blocks.size >= 2500))


def _roughness(values: Floats) -> float:
    """The size of a step against the whole spread: 1.4 for white noise, near 0 for a wave."""
    return float(np.diff(values).std() / (values.std() or 1))


def _likeness(values: Floats, lag: int) -> float:
    centred = values - values.mean()
    return float(centred[lag:] @ centred[:-lag] / (centred @ centred or 1))


def _period(values: Floats) -> int:
    """The lag at which the slope, smoothed against noise and hum, first repeats; or 0."""
    smooth = np.convolve(values[:5000], np.ones(5), "valid")
    slope = smooth[10:] - smooth[:-10]
    likeness = np.array([_likeness(slope, lag) for lag in range(1, min(500, len(slope) // 2))])
    after_trough = np.where(np.minimum.accumulate(likeness) < 0, likeness, 0)
    best = after_trough.max()
    return int(np.argmax(after_trough > 0.7 * best)) if best > 0.4 else 0
