"""Plain reasons not to trust the RMSSD of a judged window, whatever the networks make of it."""

from math import sqrt

from pulsecore import refusal
from pulsecore.beat import AFTER, EARLY, LATE, STRAY, TICKS_PER_MS, VERDICTS
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pulsecore.columns import Columns

_BRIEF_MS = const(13_000)
_WIDE = 0.1  # an RMSSD of this share of the mean interval
_SEESAW = 1.9  # bends over steps; 2 is short, long, short, long
# Timing noise adds to the square of RMSSD at most so many ms^2 for each part of unlikeness, and
# at most this share of the square of the bends, in which it must show.
_NOISE_PER_UNLIKENESS = 4
_NOISE_IN_BENDS = 0.22
_MOST_NOISE_MS = const(8)
_MOST_DOUBT_MS = const(15)


def objection(window: "Columns", strictness: int) -> "str | None":
    """`strictness` is as for `clues.Stretch`."""
    count = good_ticks = unlikeness = 0
    for at, verdict in enumerate(window.verdicts):
        if not verdict:
            count += 1
            good_ticks += window.ticks[at]
            unlikeness += window.unlikeness[at]
    if not count:
        return None
    wide_ms = _WIDE * good_ticks / count / TICKS_PER_MS
    rmssd_ms, bends_ms = _unevenness(window)
    noise = min(
        _NOISE_PER_UNLIKENESS * unlikeness / count * strictness / 64, _NOISE_IN_BENDS * bends_ms**2
    )
    if rmssd_ms - sqrt(max(0, rmssd_ms**2 - noise)) > max(_MOST_NOISE_MS, rmssd_ms / 4):
        return refusal.POOR_SIGNAL
    if rmssd_ms > 1.5 * wide_ms and bends_ms > _SEESAW * rmssd_ms:
        return refusal.IRREGULAR
    # A dozen beats cannot tell fibrillation from a wide swing or from a premature beat.
    brief = good_ticks < _BRIEF_MS * TICKS_PER_MS
    if brief and _unevenness(window, EARLY, LATE, AFTER, STRAY)[0] > wide_ms:
        return refusal.IRREGULAR
    # A pulse only a little off the rhythm may be the heart's own, so it must not decide the figure.
    with_strays_ms = _unevenness(window, STRAY)[0] if window.optical else 0
    if with_strays_ms - rmssd_ms > max(_MOST_DOUBT_MS, with_strays_ms / 4):
        return refusal.IRREGULAR
    return None


def _unevenness(window: "Columns", *reasons: str) -> "tuple[float, float]":
    """The RMS in ms of the steps between accepted intervals, and of the bends between steps.

    Intervals that were rejected for one of the `reasons` count as accepted.
    """
    counted = [0] + [VERDICTS.index(reason) for reason in reasons]
    steps = step_squares = bends = bend_squares = run = before = step = 0
    for at, ticks in enumerate(window.ticks):
        run = run + 1 if window.verdicts[at] in counted else 0
        last_step, step = step, (ticks - before + TICKS_PER_MS // 2) // TICKS_PER_MS
        before = ticks
        if run > 1:
            steps += 1
            step_squares += step * step
        if run > 2:
            bends += 1
            bend_squares += (step - last_step) ** 2
    return sqrt(step_squares / max(1, steps)), sqrt(bend_squares / max(1, bends))
