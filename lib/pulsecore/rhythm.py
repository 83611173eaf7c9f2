"""The live verdict on each interval, for the countdown and the coach. A `Window` judges anew.

Two beats cannot tell a premature beat from a healthy heart's widest swings, so this rejects only
what is plain, and leaves the rest to the end.
"""

from array import array

from pulsecore.beat import (
    AFTER,
    DISTORTED,
    EARLY,
    LATE,
    LONGEST_TICKS,
    SHORTEST_TICKS,
    Beat,
)
from pulsecore.neighbours import RING, offset_pct
from pulsecore.recent import add_recent, new_recent
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

_AHEAD = const(2)
_AHEAD_AT_FIRST = const(8)
_EARLY_PCT = const(19)
_MISSED_PCT = const(60)


class Rhythm:
    """Holds each interval against its neighbours, and against the usual step between intervals.

    `optical` is for beats from a pulse wave, whose travel time a pause upsets.
    """

    def __init__(self, judged: "list[Beat]", tolerance_pct: int, optical: bool = True) -> None:
        self._judged = judged
        self._tolerance_pct = tolerance_pct
        self._optical = optical
        self._waiting: list[Beat] = []
        self._ring = array("H", bytes(2 * RING + 2))  # of intervals; 0 where there is none to read
        self._next = self._due = 0  # places in the ring
        self._steps = new_recent(16)
        self._usual_step = 0
        self._ahead = _AHEAD_AT_FIRST
        self._upset = False

    def add(self, beat: Beat, ticks: int) -> None:
        """`ticks` is the beat's interval, or 0 if that is too doubtful to judge others by."""
        if ticks and not SHORTEST_TICKS <= ticks <= LONGEST_TICKS:
            beat.rejected = EARLY if ticks < SHORTEST_TICKS else LATE
            ticks = 0
        at = self._next
        before = self._ring[(at - 1) & RING]
        if ticks and before:
            step = ticks - before if ticks > before else before - ticks
            # Premature beats must not come to seem usual.
            if 6 * ticks > 5 * before or step < 3 * self._usual_step or not self._usual_step:
                self._usual_step = add_recent(self._steps, step, 70, 70)
        self._ring[at] = ticks
        self._next = (at + 1) & RING
        self._waiting.append(beat)
        while (at - self._due) & RING >= self._ahead:
            self._ahead = _AHEAD
            self._judge()

    def distrust_last(self, most: int) -> None:
        """Rejects the latest interval if it is alone, or its unlikeness is over `most`."""
        waiting = self._waiting
        alone = len(waiting) > 1 and not waiting[-2].ok
        if waiting and waiting[-1].ok and (alone or waiting[-1].unlikeness > most):
            waiting[-1].rejected = DISTORTED

    def flush(self) -> None:
        """Judges the beats that wait for later ones. What comes next is no neighbour of theirs."""
        if self._waiting:
            at = self._next
            self._ring[at] = self._ring[(at + 1) & RING] = 0
            while self._waiting:
                self._judge()
            self._next = self._due = (at + 2) & RING
            self._upset = False

    def _judge(self) -> None:
        beat = self._waiting.pop(0)
        self._judged.append(beat)
        offset = offset_pct(self._ring, self._due, self._usual_step)
        self._due = (self._due + 1) & RING
        if -_EARLY_PCT < offset < _MISSED_PCT or abs(offset) <= self._tolerance_pct:
            if self._upset:
                self._upset = False
                beat.rejected = beat.rejected or AFTER
        else:
            beat.rejected = beat.rejected or (EARLY if offset < 0 else LATE)
            self._upset = offset < 0 or self._optical


def beats_from_intervals(
    ppi_ms: "Iterable[float]", gaps: "Iterable[Sequence[int]]" = (), flagged: "Iterable[int]" = ()
) -> "list[Beat]":
    """Screened beats for a list of intervals. The first, and the first after a gap, has none.

    `flagged` has the places of intervals that are known to be bad.
    """
    from pulsecore.listed import judged, unjudged

    beats = unjudged(ppi_ms, gaps, flagged)
    judged(beats)
    return beats
