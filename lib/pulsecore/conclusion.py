"""Whether the judged intervals of a window bear a result, and that result."""

from array import array

from pulsecore import refusal
from pulsecore.beat import TICKS_PER_MS
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pulsecore.columns import Columns

_BREATHING_S = const(60)
_GOOD_PCT = const(55)
_SLOWEST_MS = const(2250)
_RUN_TICKS = const(100_000)


def conclude(
    window: "Columns",
    places: "array[int]",
    gaps: "list[list[int]]",
    blame: str,
    duration_s: float,
    wanted_s: "float | None",
) -> "tuple[dict[str, Any] | None, str | None]":
    """`places` are those of the accepted intervals. If they are too few, `blame` is the reason."""

    def accepted(series: "array[int]") -> "array[int]":
        return array("H", (series[at] for at in places))

    ticks = accepted(window.ticks)
    good_ms = sum(ticks) // TICKS_PER_MS
    enough = good_ms >= (wanted_s or duration_s) * 10 * _GOOD_PCT or (
        wanted_s is None and _enough_in_part(window, ticks, gaps, duration_s)
    )
    if not (enough and len(ticks) - len(gaps) - 1 >= max(3, len(ticks) // 2)):
        return None, blame
    if good_ms > _SLOWEST_MS * len(ticks):
        return None, refusal.NO_PULSE
    from pulsecore.hrv import figures

    result = figures((interval / TICKS_PER_MS for interval in ticks), gaps)
    result["breaths_per_min"] = None
    if (wanted_s or duration_s) >= _BREATHING_S and window.optical:
        from pulsecore.breathing import breaths_per_min

        heights, bases = accepted(window.heights), accepted(window.bases)
        result["breaths_per_min"] = breaths_per_min(ticks, heights, bases, gaps)
    result["quality_pct"] = min(100, round(good_ms / duration_s / 10))
    return result, None


def _enough_in_part(
    window: "Columns", ticks: "array[int]", gaps: "list[list[int]]", duration_s: float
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
