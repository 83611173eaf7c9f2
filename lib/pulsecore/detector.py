"""Samples in; judged beats, a live rate and the state of the signal out.

The stages, a file each: `wave` notices upstrokes, `picker` tells beats from bumps and jolts, `lock`
waits for evidence of a pulse and compares shapes, and `rhythm` gives each interval a live verdict.

What runs at every beat keeps to about 6 local names a function: MicroPython takes a larger call
frame from the heap, which costs as much as ten samples.
"""

from pulsecore import signal
from pulsecore.beat import DISTORTION, RATE_HZ, TOLERANCE_PCT, Beat
from pulsecore.lock import Lock
from pulsecore.picker import SURE, Picker
from pulsecore.rhythm import Rhythm
from pulsecore.upstroke import new_points
from pulsecore.viper import const
from pulsecore.wave import ALARM, CLIPPING, DELAY, NOW, RUNNING, feeder, new_memory, swing

__all__ = ["RATE_HZ", "Detector"]

# Times are in samples, and swings on the scale of the samples.
_SURVEY = const(64)
_OVERDUE = const(150)
_STALE = const(250)
_PATIENCE = const(1250)
_FLAT_SWING = const(150)
_SMALL_SWING = const(1300)
_WEAK_HEIGHT = const(200)
_RAGGED = const(200)
_UNREADABLE = const(500)
_MOST_CLIPPING = const(46)
_SLOWEST_TICKS = const(22_500)
_MINUTE_TICKS = const(600_000)


class Detector:
    """Finds beats in a 250 Hz stream, in integers and in constant memory.

    `feed(block, count)` takes the first `count` of an `array("H")`, on the scale of `read_u16`.

    `distortion` scales the limits on how neighbouring pulses may differ in shape (1 - correlation,
    in parts of 8192). An interval within `tolerance_pct` of its neighbours always fits the rhythm.
    """

    def __init__(
        self, invert: bool = False, distortion: int = DISTORTION, tolerance_pct: int = TOLERANCE_PCT
    ) -> None:
        self.settings = distortion, tolerance_pct  # for a `Judge` to share
        self.pulses = 0  # counts beats within 300 ms, before they are judged
        self.rate_bpm = 0  # while there is a fresh one
        self.signal = signal.NO_FINGER
        self.beats: list[Beat] = []  # for the caller to take and clear
        self._memory = new_memory(invert)
        self._points = new_points()
        self._rhythm = Rhythm(self.beats, tolerance_pct)
        self._lock = Lock(self._rhythm, distortion)
        self._picker = Picker(self._lock)
        self._patient_until = _PATIENCE
        self.feed = feeder(self._memory, self._on_upstroke, self._on_alarm)

    def samples(self) -> int:
        """The time so far, gaps included. As a property it would slow every store on the chip."""
        return self._memory[NOW]

    def gap(self, lost: int) -> None:
        """`lost` samples are missing here; 0 marks a jump in the signal."""
        if self._picker.due:
            self._picker.settle()
        self._lock.interrupt()
        self._rhythm.flush()
        self._memory[RUNNING] = 0
        self._memory[NOW] += lost
        self._survey()

    def finish(self) -> None:
        """Judges the beats that still wait for later ones."""
        self.gap(0)

    def _on_upstroke(self) -> None:
        picker = self._picker
        if picker.fresh.measure(self._memory, self._points):
            outcome = picker.offer()
            if outcome:
                if outcome == SURE and self._lock.locked:
                    self.pulses += 1
                self._survey()

    def _on_alarm(self) -> None:
        if 0 < self._picker.due < self._memory[NOW] - DELAY:
            self._picker.settle()
        self._survey()

    def _survey(self) -> None:
        """Brings the rate and the signal up to date, and sets the alarm for the next time."""
        lock = self._lock
        now = self._memory[NOW]
        period = lock.period_ticks
        due = lock.latest.sample + period // 25 + _OVERDUE  # 1.6 periods, and some
        fresh = period and period < _SLOWEST_TICKS and now < due + _STALE
        readable = fresh and lock.unlikeness < _UNREADABLE
        self.rate_bpm = (_MINUTE_TICKS + period // 2) // period if readable else 0
        if not (fresh and lock.shaken_until < now < due and lock.unlikeness < _RAGGED):
            if not fresh:
                self._rhythm.flush()
            self.signal = self._trouble(now)
            due = now + _SURVEY
        elif self.signal != signal.GOOD or lock.latest.height < _WEAK_HEIGHT:
            self.signal = signal.GOOD if lock.latest.height >= _WEAK_HEIGHT else signal.WEAK
            self._patient_until = 0
        self._memory[ALARM] = now + _SURVEY if self._picker.due else due

    def _trouble(self, now: int) -> int:
        """What keeps the signal from being good."""
        span = swing(self._memory)
        if span < _SMALL_SWING:
            self._patient_until = now + _PATIENCE
            return signal.WEAK if self.rate_bpm and span > _FLAT_SWING else signal.NO_FINGER
        if now < self._patient_until:
            return signal.SEARCHING
        return signal.TOO_STRONG if self._memory[CLIPPING] > _MOST_CLIPPING else signal.MOVING
