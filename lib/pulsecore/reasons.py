"""Names what is wrong with the intervals that the judge rejects, and with a stretch."""

from pulsecore import beat
from pulsecore.beat import VERDICTS
from pulsecore.clues import GARBLED, REACH, Stretch
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pulsecore.columns import Columns

RAGGED = const(250)  # unlikeness
_BENT = const(180)
_FAR = const(215)  # off the median, as `clues.change` gives it


def record(window: "Columns", stretch: Stretch, odds: "list[int]") -> None:
    """Sets the stretch's verdicts from the log odds that each interval is bad."""
    verdicts = window.verdicts
    for at, bad in enumerate(odds):
        place = stretch.first + at
        if VERDICTS[verdicts[place]] == beat.FLAGGED:
            continue
        reason = None
        if bad > 0:
            reason = _reason(stretch, REACH + at, VERDICTS[verdicts[place - 1]] if place else None)
        verdicts[place] = VERDICTS.index(reason)


def _reason(stretch: Stretch, at: int, before: "str | None") -> str:
    """The likeliest name for what is wrong with a bad interval."""
    offset, unlikeness = stretch.offsets[at], stretch.unlikeness[at]
    if not stretch.ticks[at]:
        return beat.FIRST
    if unlikeness >= GARBLED:
        return beat.DISTORTED
    if abs(offset) >= _FAR:
        return beat.EARLY if offset < 0 else beat.LATE
    if before in (beat.EARLY, beat.LATE):
        return beat.AFTER
    return beat.DISTORTED if unlikeness > _BENT else beat.STRAY


def is_uneven(window: "Columns", stretch: Stretch, fibrillating: bool) -> bool:
    """Whether the rhythm spoils it, and not the signal. An uneven rhythm bends pulses a little."""
    if not window.optical:
        return True
    first = stretch.first
    verdicts = [VERDICTS[code] for code in window.verdicts[first : first + stretch.count]]
    unlikeness = stretch.unlikeness[REACH:-REACH]
    garbled = sum(one >= GARBLED for one in unlikeness) + verdicts.count(beat.FIRST) - 1
    if 8 * garbled > stretch.count:
        return False
    if fibrillating:
        return 2 * sum(one > RAGGED for one in unlikeness) < stretch.count
    off_rhythm = sum(verdicts.count(one) for one in (beat.EARLY, beat.LATE, beat.STRAY))
    return off_rhythm > max(3, verdicts.count(beat.DISTORTED) + 2 * max(0, garbled))
