"""The HRV figures of a list of accepted intervals.

Sums are taken exactly, in whole tenths of a millisecond, so the board's single-precision floats
give the same figures as a desktop's doubles.
"""

from array import array
from math import sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

# A 2 min measurement loses its first beats, and those that were rejected.
_SPECTRUM_SPAN_MS = 110_000
_SPECTRUM_ACCEPTED_MS = 90_000

_NN50_TENTHS = 500
_BIN_TENTHS = 500
_SMALLEST_RANGE_TENTHS = 40  # Keeps the stress index of a paced heart finite.
_TREND_STIFFNESS = 50 * 50
_GAINS_SETTLE = 64  # Beats after which the trend filter's gains no longer change.


def figures(ppi_ms: "Iterable[float]", gaps: "Sequence[Sequence[int]]" = ()) -> "dict[str, Any]":
    """The figures, rounded for storing. A gap is [index, missing_ms], just before ppi_ms[index].

    Raises ValueError unless there are two successive differences that span no gap.
    """
    tenths = array("i", (int(ppi * 10 + 0.5) for ppi in ppi_ms))
    missing_ms = {gap[0]: gap[1] for gap in gaps if 0 < gap[0] < len(tenths)}
    pairs = len(tenths) - 1 - len(missing_ms)
    if pairs < 2:
        raise ValueError("too few neighbouring intervals")

    # Offsets from the mean keep most squares and sums within the chip's small integers.
    total = sum(tenths)
    centre = total // len(tenths)
    squares = steps = step_squares = sums = sum_squares = nn50 = previous = 0
    for index, interval in enumerate(tenths):
        offset = interval - centre
        squares += offset * offset
        if index and index not in missing_ms:
            step = offset - previous
            both = offset + previous
            steps += step
            step_squares += step * step
            sums += both
            sum_squares += both * both
            if abs(step) > _NN50_TENTHS:
                nn50 += 1
        previous = offset

    mean_ppi = (centre + total % len(tenths) / len(tenths)) / 10
    rate = 60_000 / mean_ppi
    rmssd = sqrt(step_squares / pairs) / 10
    sdsd = _deviation_ms(pairs, steps, step_squares)
    sd1 = sdsd / sqrt(2)
    sd2 = _deviation_ms(pairs, sums, sum_squares) / sqrt(2)
    sd1_pct = 100 * sd1 / (sd1 + sd2) if sd1 + sd2 else 50
    stress = _stress_index(tenths, centre)
    # Least-squares fits to published Kubios results; Kubios does not publish its own weights.
    pns = 0.4007 * (mean_ppi - 926) / 90 + 0.4009 * (rmssd - 42) / 15 + 0.01228 * (sd1_pct - 32)
    sns = 0.0631 * (rate - 66) + 0.1551 * (stress - 10) + 0.01204 * (32 - sd1_pct)
    result = {
        "mean_hr_bpm": round(rate, 2),
        "mean_ppi_ms": round(mean_ppi, 2),
        "sdnn_ms": round(_deviation_ms(len(tenths), total % len(tenths), squares), 2),
        "rmssd_ms": round(rmssd, 2),
        "sdsd_ms": round(sdsd, 2),
        "nn50": nn50,
        "pnn50_pct": round(100 * nn50 / pairs, 2),
        "sd1_ms": round(sd1, 2),
        "sd2_ms": round(sd2, 2),
        "stress_index": round(stress, 2),
        "pns_index": round(pns - 0.002, 2) or 0.0,  # never -0.0
        "sns_index": round(sns + 0.129, 2) or 0.0,
    }
    accepted_ms = total // 10
    span_ms = accepted_ms + sum(missing_ms.values())
    if accepted_ms >= _SPECTRUM_ACCEPTED_MS and span_ms >= _SPECTRUM_SPAN_MS:
        # Imported late: short measurements need not spend the chip's memory on it.
        from pulsecore.spectrum import band_powers

        low, high = band_powers(tenths, missing_ms)
        result["lf_ms2"] = round(low, 1)
        result["hf_ms2"] = round(high, 1)
        result["lf_hf"] = round(low / max(high, 0.05), 2)
    return result


def _deviation_ms(count: int, total: int, squares: int) -> float:
    return sqrt((count * squares - total * total) / (count * (count - 1))) / 10


def _stress_index(tenths: "Sequence[int]", centre: int) -> float:
    """The root of Baevsky's index, on detrended intervals.

    The fullest bin may lie anywhere: with fixed edges, a shift of 1 ms can move the index a lot.
    """
    offsets = _detrended(tenths, centre)
    offsets.sort()
    count = len(offsets)
    median = (offsets[(count - 1) // 2] + offsets[count // 2]) // 2
    fullest = 0
    for index, offset in enumerate(offsets):
        if offset - offsets[index - fullest] < _BIN_TENTHS:
            fullest += 1
    mode_pct = 100 * fullest / count
    mode_s = (centre + median) / 10_000
    range_s = max(offsets[-1] - offsets[0], _SMALLEST_RANGE_TENTHS) / 10_000
    return sqrt(mode_pct / (2 * mode_s * range_s))


def _detrended(tenths: "Sequence[int]", centre: int) -> "list[int]":
    """Each interval less the slow trend: smoothness priors (Tarvainen 2002), lambda 50 a beat.

    The usual banded solve loses too much in single precision, so this is its exact equivalent: the
    Kalman smoother of a level whose slope takes random steps.
    """
    count = len(tenths)
    # The first two intervals fix the level and slope; then each one corrects them.
    level = float(tenths[1] - centre)
    slope = float(tenths[1] - tenths[0])
    level_var, cross_var, slope_var = 1.0, 1.0, 2.0
    # All that lasts is taken first, or it would lie strewn among the floats of the loops.
    offsets = [0] * count
    surprises = array("f", offsets)
    gains = array("f", bytes(8 * _GAINS_SETTLE))
    level_gain = slope_gain = 0.0
    for index in range(2, count):
        if index < _GAINS_SETTLE:
            slope_var += 1 / _TREND_STIFFNESS
            level_var += 2 * cross_var + slope_var
            cross_var += slope_var
            level_gain = level_var / (level_var + 1)
            slope_gain = cross_var / (level_var + 1)
            slope_var -= slope_gain * cross_var
            level_var, cross_var = level_gain, slope_gain
            gains[2 * index], gains[2 * index + 1] = level_gain, slope_gain
        level += slope
        surprise = tenths[index] - centre - level
        surprises[index] = surprise
        level += level_gain * surprise
        slope += slope_gain * surprise

    # Backwards, each remainder is its own surprise less what the later ones explain.
    level_pull = slope_pull = 0.0
    for index in range(count - 1, 1, -1):
        if index < _GAINS_SETTLE:
            level_gain, slope_gain = gains[2 * index], gains[2 * index + 1]
        surprise = surprises[index]
        remainder = surprise - level_gain * (surprise + level_pull) - slope_gain * slope_pull
        offsets[index] = round(remainder)
        level_pull += remainder
        slope_pull += level_pull
    offsets[1] = round(-level_pull - slope_pull)
    offsets[0] = round(slope_pull)
    return offsets
