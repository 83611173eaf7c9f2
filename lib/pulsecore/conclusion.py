"""Whether the judged intervals of a window bear a result, and that result."""

from array import array
from math import sqrt

from pulsecore import refusal
from pulsecore.beat import AFTER, EARLY, LATE, STRAY, TICKS_PER_MS, VERDICTS
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pulsecore.window import Window

_SHORTEST_S = const(10)
_BREATHING_S = const(60)
_GOOD_PCT = const(55)
_SLOWEST_MS = const(2250)
_BRIEF_MS = const(13_000)
_UNEVEN_PCT = const(10)
_MOST_DOUBT_MS = const(15)
_RUN_TICKS = const(100_000)


def conclude(
    window: "Window", duration_s: float, wanted_s: "float | None"
) -> "tuple[dict[str, Any] | None, str | None]":
    if duration_s < _SHORTEST_S:
        return None, refusal.TOO_SHORT
    if not window.ticks:
        return None, refusal.NO_PULSE
    trusted, blame = window.judge()
    places, gaps = window.accepted()

    def accepted(series: "array[int]") -> "array[int]":
        return array("H", (series[at] for at in places))

    ticks = accepted(window.ticks)
    good_ms = sum(ticks) // TICKS_PER_MS
    enough = good_ms >= (wanted_s or duration_s) * 10 * _GOOD_PCT or (
        wanted_s is None and _enough_in_part(window, ticks, gaps, duration_s)
    )
    if not (trusted and enough and len(ticks) - len(gaps) - 1 >= max(3, len(ticks) // 2)):
        return None, blame
    if good_ms > _SLOWEST_MS * len(ticks):
        return None, refusal.NO_PULSE
    from pulsecore.hrv import figures

    result = figures([interval / TICKS_PER_MS for interval in ticks], gaps)
    if _is_unsure(window, result, good_ms):
        return None, refusal.IRREGULAR
    result["breaths_per_min"] = None
    if (wanted_s or duration_s) >= _BREATHING_S and window.optical:
        from pulsecore.breathing import breaths_per_min

        heights, bases = accepted(window.heights), accepted(window.bases)
        result["breaths_per_min"] = breaths_per_min(ticks, heights, bases, gaps)
    result["quality_pct"] = min(100, round(good_ms / duration_s / 10))
    return result, None


def _is_unsure(window: "Window", result: "dict[str, Any]", good_ms: int) -> bool:
    # A dozen beats cannot tell fibrillation from a wide swing or from a premature beat.
    if good_ms < _BRIEF_MS:
        uneven_ms = _rmssd_with(window, EARLY, LATE, AFTER, STRAY)
        if uneven_ms * 100 > _UNEVEN_PCT * result["mean_ppi_ms"]:
            return True
    if not window.optical:
        return False
    # A pulse only a little off the rhythm may be the heart's own, so it must not decide the figure.
    with_strays = _rmssd_with(window, STRAY)
    return bool(with_strays - result["rmssd_ms"] > max(_MOST_DOUBT_MS, with_strays / 4))


def _rmssd_with(window: "Window", *reasons: str) -> float:
    """What it would be if the intervals that were rejected for these reasons counted too."""
    counted = [0] + [VERDICTS.index(reason) for reason in reasons]
    squares = pairs = before = 0
    for at, ticks in enumerate(window.ticks):
        if window.verdicts[at] not in counted:
            ticks = 0
        if ticks and before:
            squares += ((ticks - before) // TICKS_PER_MS) ** 2
            pairs += 1
        before = ticks
    return sqrt(squares / pairs)


def _enough_in_part(
    window: "Window", ticks: "array[int]", gaps: "list[list[int]]", duration_s: float
) -> bool:
    """A long recording may be spoilt in parts, if the rest is in one piece or a few."""
    good_ms = sum(ticks) // TICKS_PER_MS
    edges = [0] + [gap[0] for gap in gaps] + [len(ticks)]
    runs = [sum(ticks[edges[at - 1] : edges[at]]) for at in range(1, len(edges))]
    steady_ms = sum(run for run in runs if run >= _RUN_TICKS) // TICKS_PER_MS
    if steady_ms >= max(1000 * max(25, min(60, 0.4 * duration_s)), good_ms * 2 // 3):
        return True
    # And the time before the finger came, or after it left, is no fault of the pulse.
    pulse_ms = (sum(window.ticks) + sum(window.pauses.values())) // TICKS_PER_MS
    return good_ms >= max(30_000, pulse_ms * _GOOD_PCT // 100)
