"""What the judge sees of a stretch once its intervals have their odds. A change needs a refit."""

from array import array

from pulsecore.beat import TICKS_PER_MS
from pulsecore.clues import REACH, Stretch, change, level, signed
from pulsecore.network import ONE
from pulsecore.viper import const

CERTAIN = const(512)  # log odds that leave no doubt


def outcome(stretch: Stretch, odds: "list[int]") -> "array[int]":
    """The stretch's own clues, its RMSSD, and how far that hangs on doubtful intervals."""
    ticks = stretch.ticks
    # For each successive difference: the worse odds of its two intervals, and its square.
    pairs = [
        (
            max(odds[at - 1], odds[at]),
            ((ticks[REACH + at] - ticks[REACH + at - 1]) // TICKS_PER_MS) ** 2,
        )
        for at in range(1, len(odds))
    ]
    kept = [square for bad, square in pairs if bad <= 0]
    rmssd = _root_mean(kept)
    clues = stretch.overall + [
        level(rmssd, 160),
        level(25_000 * rmssd // (stretch.usual_ticks + 1000), 800),
        level(len(kept), 15),
        255 * len(kept) // len(odds),
        255 * max(kept + [0]) // (sum(kept) + 1),
        level(sum(abs(bad) < 2 * ONE for bad in odds) * 100 // len(odds), 20),
    ]
    for most in (-3 * ONE, -3 * ONE // 2, ONE, 5 * ONE // 2, CERTAIN - 1):
        other = _root_mean([square for bad, square in pairs if bad <= most])
        clues.append(signed(change(other + 40, rmssd + 40), 250))
    accepted = [stretch.unlikeness[REACH + at] for at in range(len(odds)) if odds[at] <= 0]
    clues.append(level(sum(accepted) // max(1, len(accepted)), 80))
    return array("H", clues)


def _root_mean(squares: "list[int]") -> int:
    """In quarters, and with no floats, since the chip's would round otherwise than the host's."""
    mean = 16 * (sum(squares) // max(1, len(squares)))
    root = 1 << 14
    while root * root > mean:
        root = (root + mean // root) >> 1
    return root
