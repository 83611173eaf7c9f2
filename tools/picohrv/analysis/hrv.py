"""The meter's own code run over a whole recording."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

from picohrv.analysis.judges import NoJudge, QuickJudge
from picohrv.reading import Intervals, Trace
from pulsecore.beat import Beat
from pulsecore.detector import Detector
from pulsecore.judge import Judge
from pulsecore.listed import judged, unjudged, window_of

Result = dict[str, Any]


@dataclass(frozen=True)
class WindowResult:
    start_s: float
    result: Result | None
    refused: str | None


@dataclass(frozen=True)
class Analysis:
    duration_s: float
    beats: list[Beat]
    result: Result | None
    refused: str | None
    windows: list[WindowResult]


def analyse(
    recording: Trace | Intervals,
    window_s: float | None = None,
    detector: Detector | None = None,
    screen: bool = True,
    judge: Judge | None = None,
) -> Analysis:
    """`screen=False` is for intervals that have been screened already: all of them count.

    The beats' verdicts are those of the whole recording. Each window is judged on its own.
    """
    detector = detector or Detector()
    judge = judge or QuickJudge(*detector.settings)
    if isinstance(recording, Trace):
        beats = _detect(recording, detector)
        wanted_s = None
    else:
        beats = unjudged(recording.ppi_ms, recording.gaps, recording.flagged)
        # The gaps in a list are no fault of the intervals that it does hold.
        wanted_s = sum(recording.ppi_ms) / 1000
        judge = judge if screen else NoJudge()

    windows = []
    if window_s:
        for number in range(int(recording.duration_s / window_s + 1e-9)):
            first, last = (
                bisect_left(beats, edge * window_s, key=lambda beat: beat.t_s)
                for edge in (number, number + 1)
            )
            verdict = window_of(beats[first:last], judge).conclude(window_s)
            windows.append(WindowResult(number * window_s, *verdict))
    result, refused = judged(beats, judge).conclude(recording.duration_s, wanted_s=wanted_s)
    return Analysis(recording.duration_s, beats, result, refused, windows)


def _detect(trace: Trace, detector: Detector) -> list[Beat]:
    for block in trace.blocks():
        if isinstance(block, int):
            detector.gap(block)
        else:
            detector.feed(block, len(block))
    detector.finish()
    return detector.beats
