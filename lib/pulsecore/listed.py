"""Beats that are all at hand, as those of a file are."""

from pulsecore.beat import FLAGGED, TICKS_PER_MS, TICKS_PER_SAMPLE, VERDICTS, Beat
from pulsecore.window import Window

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from pulsecore.judge import Judge


def unjudged(
    ppi_ms: "Iterable[float]", gaps: "Iterable[Sequence[int]]" = (), flagged: "Iterable[int]" = ()
) -> "list[Beat]":
    """Beats for a list of intervals. The first, and the first after a gap, has none."""
    beats = []
    missing = {gap[0]: gap[1] for gap in gaps}
    bad = set(flagged)
    now = 0
    for index, interval in enumerate(ppi_ms):
        if index == 0 or index in missing:
            now += missing.get(index, 0) * TICKS_PER_MS
            beats.append(Beat(now // TICKS_PER_SAMPLE, now % TICKS_PER_SAMPLE, 0))
        ticks = round(interval * TICKS_PER_MS)
        now += ticks
        beats.append(Beat(now // TICKS_PER_SAMPLE, now % TICKS_PER_SAMPLE, ticks))
        if index in bad:
            beats[-1].rejected = FLAGGED
    return beats


def window_of(beats: "Iterable[Beat]", judge: "Judge | None" = None) -> Window:
    window = Window(judge)
    for beat in beats:
        window.add(beat)
    return window


def judged(beats: "Sequence[Beat]", judge: "Judge | None" = None) -> Window:
    """Their window. Each of the beats is given its final verdict."""
    window = window_of(beats, judge)
    window.judge()
    for at, beat in enumerate(beats):
        if VERDICTS[window.verdicts[at]] != FLAGGED:
            beat.rejected = VERDICTS[window.verdicts[at]]
    return window
