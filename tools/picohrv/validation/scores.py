"""Aligns a method's beats with the reference, and scores them."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from picohrv.validation.methods import BREATHING_WINDOW_S, WINDOW_S, Detection
from picohrv.validation.reference import Flags, Floats, Reference

_RIGHT_S = 0.15
_LEAD_IN_S, _LEAD_OUT_S = 5, 2
_LAGS_S = np.arange(-0.2, 1.0, 0.02)
_REGULAR = 0.2
_WIDE_MS = 100
_LONGEST_INTERVAL_S = 2.5
LIMITS_SD = 1.96

Scores = dict[str, float | None]


@dataclass(frozen=True)
class Comparison:
    """One method on one recording. Pairs are rows of (reference, measured), NaN if refused."""

    reference: Reference
    lag_s: float
    f1_pct: float
    intervals_ms: Floats
    rmssd_ms: Floats
    breaths_per_min: Floats


def align(found_s: Floats, true_s: Floats) -> tuple[float, NDArray[np.intp], Flags]:
    """The lag; and for each beat found, the nearest true one and whether that is near enough."""
    lag_s = _lag(found_s, true_s)
    partner = _nearest(true_s, found_s - lag_s)
    return lag_s, partner, np.abs(found_s - lag_s - true_s[partner]) <= _RIGHT_S


def compare(detection: Detection, reference: Reference, duration_s: float) -> Comparison:
    true_s = reference.beats_s
    lag_s, partner, right = align(detection.beats_s, true_s)
    found_s = detection.beats_s - lag_s
    # Of two that are near one true beat, F1 counts the nearer as right and the other as extra.
    sole = right & (_nearest(found_s, true_s[partner]) == np.arange(len(found_s)))

    true_counts = _counts(true_s, reference, duration_s)
    hits = np.sum(sole & true_counts[partner])
    extra = np.sum(~sole & _counts(found_s, reference, duration_s))
    f1_pct = 200 * hits / max(1, hits + extra + true_counts.sum())

    right &= true_counts[partner]
    paired = detection.ok[1:] & right[1:] & right[:-1] & (np.diff(partner) == 1)
    intervals_ms = np.column_stack([np.diff(true_s[partner]), np.diff(found_s)])[paired] * 1000
    return Comparison(
        reference,
        lag_s,
        float(f1_pct),
        intervals_ms,
        _rmssd_pairs(detection, reference, lag_s),
        _breathing_pairs(detection, reference),
    )


def summarise(comparisons: list[Comparison]) -> Scores:
    """A figure that cannot be worked out is None."""
    limits = [
        LIMITS_SD * np.std(np.diff(one.intervals_ms))
        for one in comparisons
        if len(one.intervals_ms)
    ]
    intervals = np.concatenate([one.intervals_ms for one in comparisons])
    windows = np.concatenate([one.rmssd_ms for one in comparisons])
    breaths = np.concatenate([one.breaths_per_min for one in comparisons])
    wide = windows[windows[:, 0] >= _WIDE_MS]
    scores = {
        "f1_pct": mean([one.f1_pct for one in comparisons]),
        "limits_ms": float(np.median(limits)) if limits else None,
        "error_ms": mean(np.abs(np.diff(reported(windows)))),
        "wrong_pct": mean(100 * np.concatenate([_wrong(one) for one in comparisons])),
        "reported_pct": mean(100 * np.isfinite(windows[:, 1])),
        "rmssd_bias_ms": mean(np.diff(reported(windows))),
        "wide_right_pct": mean(100 * (np.abs(wide[:, 1] / wide[:, 0] - 1) <= 0.25)),
        "rmssd_r2": r_squared(reported(windows)),
        "interval_bias_ms": mean(np.diff(intervals)),
        "interval_r2": r_squared(intervals),
        "breaths_error": mean(np.abs(np.diff(reported(breaths)))),
        "breaths_reported_pct": mean(100 * np.isfinite(breaths[:, 1])),
    }
    rounded: Scores = {key: value and round(value, 4) for key, value in scores.items()}
    return {"records": len(comparisons), "windows": len(windows)} | rounded


def reported(pairs: Floats) -> Floats:
    return pairs[np.isfinite(pairs[:, 1])]


def r_squared(pairs: Floats) -> float | None:
    if len(pairs) < 3 or not np.ptp(pairs, axis=0).all():
        return None
    return float(np.asarray(np.corrcoef(pairs.T))[0, 1] ** 2)


def rmssd(intervals_ms: Floats, accepted: Flags) -> float | None:
    steps = np.diff(intervals_ms)[accepted[1:] & accepted[:-1]]
    return float(np.sqrt(np.mean(steps**2))) if len(steps) else None


def near_median(intervals: Floats, share: float) -> Flags:
    """Which intervals are within `share` of the median of the 11 around them."""
    around = sliding_window_view(np.pad(intervals, 5, constant_values=np.nan), 11)
    median = np.nanmedian(around, axis=1)
    return np.asarray(np.abs(intervals - median) <= share * median)


def mean(values: Floats | list[float]) -> float | None:
    return float(np.mean(values)) if len(values) else None


def _nearest(times: Floats, to: Floats) -> NDArray[np.intp]:
    return np.searchsorted((times[1:] + times[:-1]) / 2, to)


def _lag(found_s: Floats, true_s: Floats) -> float:
    """A steady rhythm nearly fits one beat off as well, so close matches count for more."""

    def near_misses(lag_s: float) -> Floats:
        misses = found_s - lag_s - true_s[_nearest(true_s, found_s - lag_s)]
        return misses[np.abs(misses) <= _RIGHT_S]

    lags = [lag + np.median(misses) for lag in _LAGS_S if len(misses := near_misses(lag))]
    return float(max(lags, key=lambda lag: np.sum(_RIGHT_S - np.abs(near_misses(lag))), default=0))


def _counts(times_s: Floats, reference: Reference, duration_s: float) -> Flags:
    counts = (times_s >= _LEAD_IN_S) & (times_s <= duration_s - _LEAD_OUT_S)
    for start, end in reference.skips_s:
        counts &= (times_s < start) | (times_s > end)
    return counts


def _rmssd_pairs(detection: Detection, reference: Reference, lag_s: float) -> Floats:
    """For the windows in which the reference is sound and, unless all count, regular."""
    intervals_s = np.diff(reference.beats_s)
    regular = near_median(intervals_s, _REGULAR) | reference.every_window
    numbers = (reference.beats_s[1:] + lag_s) // WINDOW_S
    skips = (reference.skips_s + lag_s) / WINDOW_S
    pairs = []
    for number, measured in enumerate(detection.rmssd_ms):
        inside = numbers == number
        covered = intervals_s[inside].sum() >= WINDOW_S - 2 * _LONGEST_INTERVAL_S
        skipped = ((skips[:, 0] < number + 1) & (skips[:, 1] > number)).any()
        if covered and not skipped and regular[inside].all():
            pairs.append((rmssd(intervals_s * 1000, inside), measured))
    return np.array(pairs, float).reshape(-1, 2)


def _breathing_pairs(detection: Detection, reference: Reference) -> Floats:
    numbers = reference.breaths_s // BREATHING_WINDOW_S
    pairs = [
        (60 / np.mean(np.diff(breaths_s)), measured)
        for number, measured in enumerate(detection.breaths_per_min)
        if len(breaths_s := reference.breaths_s[numbers == number]) > 2
    ]
    return np.array(pairs, float).reshape(-1, 2)


def _wrong(comparison: Comparison) -> Flags:
    least_ms, share = (3, 0.1) if comparison.reference.is_exact else (20, 0.25)
    true_ms, measured_ms = comparison.rmssd_ms.T
    return np.asarray(np.abs(measured_ms - true_ms) > np.maximum(least_ms, share * true_ms))
