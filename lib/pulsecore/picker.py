"""Tells which upstrokes are beats, and which are second bumps and jolts."""

from pulsecore.lock import Lock
from pulsecore.recent import COUNT, add_recent, new_recent
from pulsecore.shape import RISE, WHOLE, blend, distance, new_shape
from pulsecore.upstroke import Upstroke
from pulsecore.viper import const

MAYBE = const(1)
SURE = const(2)

# Times are in samples, shares in 64ths, and unlikeness as `shape.distance` gives it.
_SHORTEST = const(60)
_LONGEST = const(600)
_FIRST_PERIOD = const(200)
_SAME_UPSTROKE = const(12)
_FADE = const(768)  # for the tallest upstroke to stop overshadowing later ones
_FORGET = const(1500)  # for a pulse that has not been seen again
_LONG_AGO = const(-2000)
_BUMP_WITHIN = const(94)
_LATE_BUMP_WITHIN = const(108)
_PAST_BUMPS = const(120)
_REBOUND_WITHIN = const(160)

_ALIKE = const(800)
_CLOSE = const(500)
_TWIN = const(300)

# Of the learnt height:
_FAINT = const(4)
_RIPPLE = const(20)
_SMALL = const(22)
_FULL = const(45)
_FULL_SOON = const(54)
_TALL = const(80)
_HUGE = const(128)

# Of the period:
_EARLIEST = const(34)  # for a beat that is not sure
_SLOWING = const(122)  # the longest interval that is likelier than two with a ripple between


class Picker:
    """Learns the pulse from the tallest upstrokes, and picks those that match it.

    What is learnt never depends on what was picked, so a wrong pick cannot hold the rate at double
    or half. Where nothing matches, the upstroke that best fits the rhythm is taken.
    """

    def __init__(self, lock: Lock) -> None:
        self.fresh = Upstroke()
        self.due = 0  # when no later upstroke can outdo the chosen one; 0 if none is chosen
        self._lock = lock
        self._chosen = Upstroke()
        self._score = self._echo_after = 0
        self._leader = new_shape()
        self._top = self._leader_base = self._leader_height = 0
        self._height = 1
        self._period = _FIRST_PERIOD
        self._periods = new_recent(5)
        self._leader_at = self._learnt_at = self._picked_at = self._sure_at = _LONG_AGO
        self._echo_at = _LONG_AGO

    def offer(self) -> int:
        """Weighs `fresh`. Returns SURE for a beat, MAYBE for the best so far, or 0."""
        upstroke = self.fresh
        at = upstroke.sample
        if self.due and self.due < at:
            self.settle()
        # A sensor that passes no DC undershoots after a pulse, and its rebound looks like another.
        rebound = (
            at - self._leader_at < _REBOUND_WITHIN
            and upstroke.base < self._leader_base - (self._leader_height * 3 >> 2)
            and upstroke.height < self._leader_height * 7 >> 3
        )
        leads = not rebound and self._learn(upstroke)
        if at - self._picked_at < _SHORTEST:
            return 0
        if at - self._learnt_at > _FORGET:
            return self._choose(self._score + leads, 0)
        if rebound or not self._is_sure(upstroke):
            return self._consider(upstroke)
        if at - self._sure_at < _LONGEST:
            # A low percentile, because a beat that was not sure doubles a period.
            self._period = add_recent(self._periods, at - self._sure_at, 20, 20)
        self._sure_at = self._picked_at = at
        self.due = self._score = 0
        self.fresh = self._lock.add(upstroke)
        return SURE

    def settle(self) -> None:
        """Hands the chosen upstroke on."""
        self._picked_at = self._chosen.sample
        self.due = self._score = 0
        self._chosen = self._lock.add(self._chosen)

    def _consider(self, upstroke: Upstroke) -> int:
        """For a doubtful one. A ripple waits longer for a sure beat, as hearts slow at once."""
        wait = self._period * 2 // 3
        if self.due and upstroke.sample - self._chosen.sample > max(_SHORTEST, wait):
            self.settle()
        if self._is_ripple(upstroke):
            wait = max(wait, self._picked_at + (self._period * _SLOWING >> 6) - upstroke.sample)
        return self._choose(self._fit(upstroke), wait)

    def _is_ripple(self, upstroke: Upstroke) -> bool:
        """Small, and no higher than the last pulse's foot. An early beat starts on its fall."""
        return (
            upstroke.height * 64 < self._height * _RIPPLE
            and upstroke.base < self._leader_base + (self._height >> 4)
            and upstroke.sample != self._leader_at
        )

    def _choose(self, score: int, wait: int) -> int:
        if score <= self._score:
            return 0
        self.fresh, self._chosen = self._chosen, self.fresh
        self._score = score
        self.due = self._chosen.sample + max(_SHORTEST, wait)
        return MAYBE

    def _learn(self, upstroke: Upstroke) -> bool:
        """Follows the tallest upstrokes, and learns from two in a row that are alike."""
        height = upstroke.standing
        since = upstroke.sample - self._leader_at
        top = self._top * (_FADE - since) // _FADE if since < _FADE else 0
        if height < top and 8 * height < top * (7 if since < _BUMP_WITHIN else 4):
            return False
        unlike = distance(upstroke.shape, self._leader, WHOLE)
        alike = unlike < _TWIN or (unlike < _ALIKE and 3 * top < 4 * height < 8 * top)
        if not alike or since >= _LONGEST or height >= 2 * self._top:
            if height < top:
                return False
        elif since < _SHORTEST:
            if since > _SAME_UPSTROKE:
                self._lock.doubt()
        elif (
            blend(self._lock.template, upstroke.shape, 2) < _ALIKE
            and upstroke.sample - self._learnt_at < _FORGET
        ):
            self._height += (upstroke.height - self._height) >> 2
            self._learnt_at = upstroke.sample
        else:
            self._learn_anew(upstroke, since)
        blend(self._leader, upstroke.shape, 0)
        self._leader_at = upstroke.sample
        self._leader_base = upstroke.base
        self._leader_height = upstroke.height
        self._top = height if height > top else top
        return True

    def _learn_anew(self, upstroke: Upstroke, since: int) -> None:
        blend(self._lock.template, upstroke.shape, 0)
        blend(self._lock.template, self._leader, 1)
        self._height = upstroke.height
        self._learnt_at = upstroke.sample
        if not self._lock.locked:
            self._periods[COUNT] = 0
            self._period = since

    def _is_sure(self, upstroke: Upstroke) -> bool:
        """Whether it is a beat by its looks alone."""
        size = upstroke.height * 64 // self._height
        since = upstroke.sample - self._picked_at
        if size < _FULL_SOON and (
            size < _FAINT
            or self._is_ripple(upstroke)
            or since < _BUMP_WITHIN
            or (since < _LATE_BUMP_WITHIN and self._echoes(since, size))
        ):
            return False
        most = _CLOSE if _FULL <= size < _HUGE else _TWIN
        if distance(upstroke.shape, self._lock.template, WHOLE) < most:
            return True
        # An early beat starts on the fall of the one before, which spares only its rise.
        return (
            since >= _PAST_BUMPS
            and _SMALL <= size < _HUGE
            and upstroke.base > self._leader_base
            and distance(upstroke.shape, self._lock.template, RISE) < _TWIN
        )

    def _fit(self, upstroke: Upstroke) -> int:
        """How well a doubtful one would do as the next beat; 0 for not at all."""
        size = upstroke.height * 64 // self._height
        if size >= _TALL:
            self._lock.jolt(upstroke.sample)
        phase = (upstroke.sample - self._picked_at) * 64 // self._period
        if size < _FAINT or phase < _EARLIEST:
            return 0
        off_beat = min(abs(phase - 64), abs(phase - 128), 32)
        unlike = distance(upstroke.shape, self._lock.template, WHOLE)
        return 80 + min(size, 64) - (unlike >> 7) - 2 * off_beat

    def _echoes(self, since: int, size: int) -> bool:
        """A late bump follows beat after beat at one delay, and an early beat does not.

        The weak beats of a fast heart do too, but they are not so small, and come just midway.
        """
        apart = self._picked_at + since - self._echo_at
        again = apart < _LONGEST and abs(since - self._echo_after) < 4
        self._echo_at += apart
        self._echo_after = since
        midway = 16 * abs(2 * since - apart) < apart or 8 * abs(since - apart) < apart
        return (again or not self._lock.locked) and not (midway and size >= _FULL)
