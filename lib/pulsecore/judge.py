"""Judges every interval once its window is complete, a stretch of about 30 s at a time.

One fitted network gives each interval its odds of being bad: mistimed, or next to a premature,
missed or false beat. Two more give the stretch its odds of being fibrillation, and of having a
wrong RMSSD all the same. Pulses and plain lists have three each.
"""

from pulsecore import beat, refusal
from pulsecore.beat import VERDICTS
from pulsecore.clues import REACH, Stretch
from pulsecore.network import ONE, log_odds
from pulsecore.objections import objection
from pulsecore.outcome import CERTAIN, outcome
from pulsecore.reasons import RAGGED, is_uneven, record
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from pulsecore.columns import Columns

_STRETCH_TICKS = const(300_000)
_SPOILT = 3 * ONE // 2
_MOST_SAY = 3 * ONE  # of one stretch in the ruling on all
_UNREADABLE = const(1600)
_SAMPLED = const(64)  # beats, which is enough for a quartile
_CLEAN = const(20)
# As `clues.change` gives them:
_NEAR = const(100)
_FAR_TOO_EARLY = const(420)
_NOTCH = const(190)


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

    def rule(self, window: "Columns") -> "tuple[bool, str]":
        """Sets the verdicts. Returns whether the rest can be trusted, and what is to blame."""
        for_interval, for_fibrillation, for_wrong = self._networks or _fitted(window.optical)
        pooled = uneven = 0
        seen = []
        for stretch in self.stretches(window):
            odds = self.weigh(window, stretch, for_interval)
            row = [outcome(stretch, odds)]
            irregular = self.log_odds(for_fibrillation, row)[0]
            wrong = max(irregular, self.log_odds(for_wrong, row)[0])
            record(window, stretch, odds)
            seen.append((stretch.first, stretch.count, irregular, wrong))
            # One that is left out casts no doubt on the others, unless it is fibrillation.
            doubt = irregular if wrong > _SPOILT else wrong
            pooled += max(-_MOST_SAY, min(_MOST_SAY, doubt))
            if wrong > 0 or sum(one > 0 for one in odds) * 5 > len(odds):
                uneven += 1 if is_uneven(window, stretch, irregular > 0) else -1
        _leave_out_spoilt(window, seen)
        if window.optical:
            _leave_out_movement(window)
        blame = refusal.IRREGULAR if uneven > 0 else refusal.POOR_SIGNAL
        objected = objection(window, self._strictness) if pooled <= 0 else blame
        return not objected, objected or blame

    def stretches(self, window: "Columns") -> "Iterator[Stretch]":
        beats = len(window.ticks)
        count = max(1, (sum(window.ticks) + _STRETCH_TICKS // 2) // _STRETCH_TICKS)
        for at in range(count if beats else 0):
            yield Stretch(window, beats * at // count, beats * (at + 1) // count, self._strictness)

    def weigh(self, window: "Columns", stretch: Stretch, network: bytes) -> "list[int]":
        """The log odds that each interval is bad."""
        odds = self.foregone(window, stretch)
        places = [REACH + at for at in range(stretch.count) if not odds[at]]
        for at, found in enumerate(self.log_odds(network, stretch.rows(places))):
            odds[places[at] - REACH] = min(found, CERTAIN - 1)
        return odds

    def foregone(self, window: "Columns", stretch: Stretch) -> "list[int]":
        """The odds that need no network, and 0 for the others."""
        ticks, steps, unlikeness = stretch.ticks, stretch.steps, stretch.unlikeness
        # The fringe of a movement shifts a beat more than it bends it, so less is borne there.
        fringe = 10 + 8 * stretch.usual_unlikeness
        earliest = -max(_FAR_TOO_EARLY, 6 * stretch.usual_offset)
        odds = [0] * stretch.count
        for at in range(REACH, REACH + stretch.count):
            if (
                not beat.SHORTEST_TICKS <= ticks[at] <= beat.LONGEST_TICKS
                or unlikeness[at] >= _UNREADABLE
                or VERDICTS[window.verdicts[stretch.first + at - REACH]] == beat.FLAGGED
                or not (ticks[at - 1] or ticks[at + 1])  # nothing vouches for it
                or (not ticks[at - 1] and _is_false_start(window, stretch, at))
                or stretch.offsets[at] < earliest
                or (steps[at] < -_NOTCH and not window.optical and _is_notch(stretch, at))
                or (
                    unlikeness[at] > fringe and max(unlikeness[at - 1], unlikeness[at + 1]) > RAGGED
                )
            ):
                odds[at - REACH] = CERTAIN
            elif (
                max(abs(steps[at]), abs(steps[at + 1])) <= self._tolerance
                and abs(stretch.offsets[at]) <= max(_NEAR, self._tolerance)
                and max(unlikeness[at - 1], unlikeness[at], unlikeness[at + 1]) <= _CLEAN
            ):
                odds[at - REACH] = -CERTAIN
        return odds


def _is_notch(stretch: Stretch, at: int) -> bool:
    """A premature beat with no pause, in a steady heart. A wide swing dips with every breath."""
    least = max(_NOTCH, 3 * stretch.large_step)
    before, down, up, after = stretch.steps[at - 1 : at + 3]
    return min(-down, up) > max(least, 2 * abs(before), 2 * abs(after))


def _is_false_start(window: "Columns", stretch: Stretch, at: int) -> bool:
    """The first upstroke of all may be only the finger settling."""
    first = window.optical and stretch.first + at > REACH
    return first and abs(stretch.steps[at + 1]) > max(2 * _NEAR, stretch.usual_step)


def _fitted(optical: bool) -> "Sequence[bytes]":
    if optical:
        from pulsecore.pulse_weights import NETWORKS
    else:
        from pulsecore.list_weights import NETWORKS
    return NETWORKS


def _leave_out_spoilt(window: "Columns", seen: "list[tuple[int, int, int, int]]") -> None:
    """A bout of fibrillation begins and ends within the stretches beside it, so they go too."""
    for at, (first, count, _, wrong) in enumerate(seen):
        if wrong > _SPOILT or max(one[2] for one in seen[max(0, at - 1) : at + 2]) > _MOST_SAY:
            for place in range(first, first + count):
                window.verdicts[place] = window.verdicts[place] or VERDICTS.index(beat.DOUBTFUL)


def _leave_out_movement(window: "Columns") -> None:
    """Where a whole stretch moves, its jolts seem usual. The cleanest pulses of all show better."""
    verdicts, unlikeness = window.verdicts, window.unlikeness
    places = range(0, len(verdicts), len(verdicts) // _SAMPLED + 1)
    accepted = sorted(unlikeness[at] for at in places if not verdicts[at]) or [0]
    ragged = max(RAGGED, 16 * accepted[len(accepted) // 4])
    for at, verdict in enumerate(verdicts):
        if not verdict and unlikeness[at] > _CLEAN:
            around = unlikeness[max(0, at - REACH) : at + REACH + 1]
            if 2 * sum(one > ragged for one in around) > len(around):
                verdicts[at] = VERDICTS.index(beat.DISTORTED)
