"""Judges every interval once its window is complete, a stretch of about 30 s at a time.

One fitted network gives each interval its odds of being bad: mistimed, or next to a premature,
missed or false beat. Two more give the stretch its odds of being fibrillation, and of having a
wrong RMSSD all the same. Pulses and plain lists have three each.
"""

from pulsecore import beat, refusal
from pulsecore.beat import VERDICTS
from pulsecore.clues import GARBLED, REACH, Stretch
from pulsecore.network import ONE, log_odds
from pulsecore.outcome import CERTAIN, outcome
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from pulsecore.window import Window

_STRETCH_TICKS = const(300_000)
_UNREADABLE = const(1600)
_CLEAN = const(20)
_BENT = const(180)
_RAGGED = const(250)
# As `clues.change` gives them:
_NEAR = const(100)
_FAR = const(215)


class Judge:
    """The settings are those of `Detector`. `networks` replaces the three that were fitted."""

    log_odds = staticmethod(log_odds)

    def __init__(
        self,
        distortion: int = beat.DISTORTION,
        tolerance_pct: int = beat.TOLERANCE_PCT,
        networks: "Sequence[bytes] | None" = None,
    ) -> None:
        self._strictness = 64 * beat.DISTORTION // distortion if distortion else 1 << 16
        self._tolerance = tolerance_pct * 1024 // 100
        self._networks = networks

    def rule(self, window: "Window") -> "tuple[bool, str]":
        """Sets the verdicts. Returns whether the rest can be trusted, and what is to blame."""
        for_interval, for_fibrillation, for_wrong = self._networks or _fitted(window.optical)
        stretches = fibrillating = doubt = uneven = 0
        for stretch in self.stretches(window):
            odds = self.weigh(window, stretch, for_interval)
            row = [outcome(stretch, odds)]
            irregular = self.log_odds(for_fibrillation, row)[0]
            wrong = max(irregular, self.log_odds(for_wrong, row)[0])
            _record(window, stretch, odds, wrong > ONE)
            stretches += 1
            fibrillating += irregular > 0
            if wrong <= ONE:
                doubt += wrong - 1
            if wrong > 0 or sum(one > 0 for one in odds) * 5 > len(odds):
                uneven += 1 if _is_uneven(window, stretch, irregular > 0) else -1
        trusted = doubt < 0 and 2 * fibrillating <= stretches
        return trusted, refusal.IRREGULAR if uneven > 0 else refusal.POOR_SIGNAL

    def stretches(self, window: "Window") -> "Iterator[Stretch]":
        beats = len(window.ticks)
        count = max(1, (sum(window.ticks) + _STRETCH_TICKS // 2) // _STRETCH_TICKS)
        for at in range(count if beats else 0):
            yield Stretch(window, beats * at // count, beats * (at + 1) // count, self._strictness)

    def weigh(self, window: "Window", stretch: Stretch, network: bytes) -> "list[int]":
        """The log odds that each interval is bad."""
        odds = self.foregone(window, stretch)
        places = [REACH + at for at in range(stretch.count) if not odds[at]]
        for at, found in enumerate(self.log_odds(network, stretch.rows(places))):
            odds[places[at] - REACH] = min(found, CERTAIN - 1)
        return odds

    def foregone(self, window: "Window", stretch: Stretch) -> "list[int]":
        """The odds that need no network, and 0 for the others."""
        ticks, steps, unlikeness = stretch.ticks, stretch.steps, stretch.unlikeness
        odds = [0] * stretch.count
        for at in range(REACH, REACH + stretch.count):
            if (
                not beat.SHORTEST_TICKS <= ticks[at] <= beat.LONGEST_TICKS
                or unlikeness[at] >= _UNREADABLE
                or VERDICTS[window.verdicts[stretch.first + at - REACH]] == beat.FLAGGED
                or not (ticks[at - 1] or ticks[at + 1])  # nothing vouches for it
            ):
                odds[at - REACH] = CERTAIN
            elif (
                max(abs(steps[at]), abs(steps[at + 1])) <= self._tolerance
                and abs(stretch.offsets[at]) <= max(_NEAR, self._tolerance)
                and max(unlikeness[at - 1], unlikeness[at], unlikeness[at + 1]) <= _CLEAN
            ):
                odds[at - REACH] = -CERTAIN
        return odds


def _fitted(optical: bool) -> "Sequence[bytes]":
    if optical:
        from pulsecore.pulse_weights import NETWORKS
    else:
        from pulsecore.list_weights import NETWORKS
    return NETWORKS


def _record(window: "Window", stretch: Stretch, odds: "list[int]", spoilt: bool) -> None:
    verdicts = window.verdicts
    for at, bad in enumerate(odds):
        place = stretch.first + at
        if VERDICTS[verdicts[place]] == beat.FLAGGED:
            continue
        reason = beat.DOUBTFUL if spoilt else None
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


def _is_uneven(window: "Window", stretch: Stretch, fibrillating: bool) -> bool:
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
        return 2 * sum(one > _RAGGED for one in unlikeness) < stretch.count
    off_rhythm = sum(verdicts.count(one) for one in (beat.EARLY, beat.LATE, beat.STRAY))
    return off_rhythm > verdicts.count(beat.DISTORTED) + 2 * max(0, garbled)
