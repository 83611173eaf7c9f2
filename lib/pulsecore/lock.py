"""Decides whether the picked upstrokes are a pulse at all, and makes them beats."""

from pulsecore.beat import DISTORTED, TICKS_PER_SAMPLE, Beat
from pulsecore.recent import COUNT, add_recent, new_recent
from pulsecore.rhythm import Rhythm
from pulsecore.shape import OWN, RISE, STEEPEST, WHOLE, blend, distance, new_shape
from pulsecore.upstroke import Upstroke
from pulsecore.viper import const

# Times are in samples, and unlikeness is as `shape.distance` gives it.
_LONGEST = const(750)
_LOST = const(1000)
_HELD = const(10)
_ENOUGH = const(10)  # evidence, to lock
_MOST = const(24)
_SLIGHT = const(20)
_SIMILAR = const(250)
_BREATH = const(400)
_READABLE = const(800)  # beyond which an interval says nothing about the rhythm
_UNLIKE = const(1200)
_CEILING = const(60000)
_FAST_TICKS = const(4000)
_BORNE = const(5)  # times the distortion; whether less matters is for the judge to say
_FRINGE = const(200)
_ROUGH = const(450)
_SHAKEN = const(450)


class Lock:
    """Holds upstrokes back until enough in a row are alike, which noise seldom manages."""

    def __init__(self, rhythm: Rhythm, distortion: int) -> None:
        self.template = new_shape()
        self.locked = False
        self.latest = Upstroke()  # that became a beat
        self.period_ticks = self.unlikeness = 0  # of the last few
        self.shaken_until = 0
        self._rhythm = rhythm
        self._distortion = distortion
        self._slots = [Upstroke() for _ in range(_HELD)]
        self._held = self._evidence = self._roughness = 0
        self._picked = self.latest  # or the last one held
        self._picked.sample = self._jolted_at = -_LOST
        self._picked_after = 0
        self._unbroken = False
        self._odd_ones = [new_shape(), new_shape()]
        self._distances = new_recent(5)
        self._periods = new_recent(6)

    def doubt(self) -> None:
        """Notes upstrokes that repeat faster than any heart."""
        self._evidence = max(0, self._evidence - 8)

    def jolt(self, at: int) -> None:
        """Notes a tall upstroke that is no pulse. Two of them mean movement."""
        if at - self._jolted_at < _SHAKEN:
            self.shaken_until = at + _SHAKEN
        self._jolted_at = at

    def interrupt(self) -> None:
        """No interval may span this moment."""
        self._held = 0
        self._unbroken = False

    def add(self, upstroke: Upstroke) -> Upstroke:
        """Keeps `upstroke`, and gives back a spare one."""
        unlike = distance(self._picked.shape, upstroke.shape, WHOLE)
        if unlike > _SIMILAR:
            unlike = min(unlike, self._second_look(upstroke))
        self.unlikeness = add_recent(self._distances, unlike, 50, 50)
        after = upstroke.sample - self._picked.sample
        if unlike > _SIMILAR or self._evidence < _MOST or after > _LOST:
            self._weigh(upstroke.height, after, unlike)
        self._picked = upstroke
        if unlike >= _UNLIKE or not self.locked:
            return self._hold(upstroke)
        if self._held:
            self._release_held()
        return self._release(upstroke)

    def _second_look(self, upstroke: Upstroke) -> int:
        """For one that is unlike the last. In an uneven rhythm two shapes may take turns."""
        self._odd_ones.reverse()
        unlike = 100 + 2 * blend(self._odd_ones[0], upstroke.shape, 0)
        if self.locked:
            return min(unlike, distance(upstroke.shape, self.template, WHOLE))
        return unlike

    def _weigh(self, height: int, after: int, unlike: int) -> None:
        """Adds up the evidence of a pulse: like shapes, like heights and like periods."""
        if after > _LOST:
            points = -_MOST
        else:
            points = 2 if abs(after - self._picked_after) * 8 < after else 0
            if unlike < _SIMILAR:
                points += 4 if unlike < 40 else 3 if unlike < 100 else 2
            elif unlike < _UNLIKE and (
                self.locked or height // 2 < self._picked.height < height * 2
            ):
                points -= 1
            else:
                points = -3
        self._picked_after = after
        self._evidence = evidence = min(_MOST, self._evidence + points)
        if evidence >= _ENOUGH:
            self.locked = True
        elif evidence <= 0 and points < 0:
            self.locked = False
            self._evidence = self.period_ticks = 0
            self._distances[COUNT] = self._periods[COUNT] = 0
            self.interrupt()

    def _hold(self, upstroke: Upstroke) -> Upstroke:
        slots = self._slots
        if self._held == _HELD:
            self._held -= 1
            self._unbroken = False
            for at in range(_HELD - 1):
                slots[at], slots[at + 1] = slots[at + 1], slots[at]
        spare = slots[self._held]
        slots[self._held] = upstroke
        self._held += 1
        return spare

    def _release_held(self) -> None:
        for at in range(self._held):
            self._slots[at] = self._release(self._slots[at])
        self._held = 0

    def _release(self, upstroke: Upstroke) -> Upstroke:
        """Makes it a beat, and gives back the one before."""
        last = self.latest
        ticks = unlike = 0
        if self._unbroken and upstroke.sample - last.sample < _LONGEST:
            ticks = (upstroke.sample - last.sample) * TICKS_PER_SAMPLE + upstroke.ticks - last.ticks
            unlike = distance(last.shape, upstroke.shape, OWN)
            if unlike > _SLIGHT:
                unlike = self._forgive(upstroke, ticks, unlike)
            if unlike < _UNLIKE:
                # Midway between the quartiles, which suits an uneven rhythm too.
                self.period_ticks = add_recent(self._periods, ticks, 25, 75)
        beat = Beat(upstroke.sample, unlike << 6 | upstroke.ticks, ticks)
        beat.size = upstroke.height >> 1 << 15 | upstroke.base >> 1
        if ticks and (unlike > self._distortion or self._roughness):
            self._vet(beat, upstroke, unlike)
        self._rhythm.add(beat, ticks if unlike < _READABLE else 0)
        self.latest = upstroke
        self._unbroken = True
        return last

    def _forgive(self, upstroke: Upstroke, ticks: int, unlike: int) -> int:
        """Discounts the differences that do not shift a beat."""
        # The top of a pulse changes if it is clipped, or if the next one runs into it.
        level = 40 * abs(upstroke.top - self.latest.top) < upstroke.height
        if not self._roughness and (level or ticks < _FAST_TICKS or self._railed(upstroke)):
            unlike = distance(self.latest.shape, upstroke.shape, RISE)
        # A breath bends its ends, while noise and movement bend its steepest part too.
        steepest = distance(self.latest.shape, upstroke.shape, STEEPEST)
        return unlike // 4 + 6 * steepest if 8 * steepest < unlike < _BREATH else unlike

    def _railed(self, upstroke: Upstroke) -> bool:
        return upstroke.top > _CEILING and self.latest.top > _CEILING

    def _vet(self, beat: Beat, upstroke: Upstroke, unlike: int) -> None:
        """The fringe of a movement shifts a beat more than it bends it, so less is borne there."""
        most = self._distortion * (2 if self._railed(upstroke) and not self._roughness else 1)
        if unlike > (most >> 2 if self._roughness > _FRINGE else _BORNE * most):
            beat.rejected = DISTORTED
        if unlike <= 2 * most:
            self._roughness = 0
            return
        if unlike > _READABLE:
            self._rhythm.distrust_last(most >> 2)
        self._roughness += (min(unlike, 1000) - self._roughness) >> 2
        if self._roughness > _ROUGH:
            self.shaken_until = upstroke.sample + _SHAKEN
