"""What each of the judge's three networks is asked, and what each mistake costs it.

No threshold is tuned afterwards: the judge goes by even odds, and the costs here set the balance.
"""

import numpy as np
from numpy.typing import NDArray

from picohrv.analysis.judges import QuickJudge
from picohrv.fitting.lessons import SYNTHETIC, Lesson
from picohrv.fitting.networks import fitted
from picohrv.hearts import Floats
from picohrv.validation.scores import rmssd
from pulsecore.beat import TICKS_PER_MS
from pulsecore.clues import REACH
from pulsecore.outcome import outcome

# An RMSSD is wrong when off by more than both so many ms and this share of the true one.
_WRONG = {True: (14.0, 0.22), False: (9.0, 0.22)}  # for pulses, and for lists
_ROUGH_REFERENCE = {"pulsesensor": 2.5}
_REAL_WEIGHT = 1.5
# The meter's users mostly swing widely, so to reject their true beats costs more. And the wider
# the swing, the less one premature beat adds to it.
_WIDE_MS, _WIDE_COST = 100, 2.5
_HARMLESS_FROM_MS, _LEAST_HARM = 75, 0.12
# A clean pulse that is only a little off the rhythm has the benefit of the doubt.
_SLIGHT_OFFSET, _CLEAN, _SLIGHT_COST = 200, 30, 0.35
_WRONG_COST = {True: 0.55, False: 0.8}  # of a figure just wrong, against a needless refusal
_MOST_MISS = 2
_FIBRILLATION_COST = {True: 0.7, False: 1.5}
_HIDDEN = (24, 12)
_ROUNDS = 15
_EASY_KEPT = 0.3  # the share of lightly weighted good intervals that stand in for them all

_JUDGE = QuickJudge()


def teach(lessons: list[Lesson]) -> list[bytes]:
    """The networks for intervals, for fibrillation and for a wrong RMSSD."""
    for_interval = _teach_intervals(lessons)
    rows, misses = [], []
    for lesson in lessons:
        cut = lesson.cut
        odds = _JUDGE.weigh(cut.window, cut.stretch, for_interval)
        rows.append(outcome(cut.stretch, odds))
        misses.append(_miss(lesson, np.array(odds) <= 0))
    clues, miss = np.array(rows), np.array(misses)
    optical = lessons[0].cut.window.optical
    af = np.array([lesson.cut.fibrillating for lesson in lessons])
    weights = np.array([_weight(lesson) for lesson in lessons])
    af_weights = weights * np.where(af, _FIBRILLATION_COST[optical], 1)
    wrong_weights = weights * np.where(
        miss > 1, _WRONG_COST[optical] * np.minimum(miss, _MOST_MISS) ** 2, 1
    )
    return [
        for_interval,
        fitted(clues, af, af_weights, (16,), 45, 0.05),
        fitted(clues[~af], miss[~af] > 1, wrong_weights[~af], (8,), 21, 0.3),
    ]


def _teach_intervals(lessons: list[Lesson]) -> bytes:
    random = np.random.default_rng(0)
    rows, bad, weights = bytearray(), [], []
    for lesson in lessons:
        cut = lesson.cut
        if cut.fibrillating or cut.rmssd_ms is None:
            continue
        true_ms = cut.rmssd_ms if np.isfinite(cut.rmssd_ms) else 40
        is_bad = cut.errors_ms > _mistimed_ms(lesson, true_ms)
        sway = _sway(lesson, true_ms)
        easy = ~is_bad & (sway < 1.5)
        weight = sway * _cost(lesson, is_bad, true_ms)
        asked = ~np.isnan(cut.errors_ms) & (np.array(_JUDGE.foregone(cut.window, cut.stretch)) == 0)
        asked &= ~easy | (random.random(len(easy)) < _EASY_KEPT)
        rows += b"".join(cut.stretch.rows((np.flatnonzero(asked) + REACH).tolist()))
        bad.append(is_bad[asked])
        weights.append((weight / np.where(easy, _EASY_KEPT, 1))[asked] * _weight(lesson))
    is_bad = np.concatenate(bad)
    clues = np.frombuffer(rows, np.uint16).reshape(len(is_bad), -1)
    return fitted(clues, is_bad, np.concatenate(weights), _HIDDEN, _ROUNDS, 0.002)


def _mistimed_ms(lesson: Lesson, true_ms: float) -> float:
    """The error past which an interval is better left out.

    That is soon on a signal whose other beats are exact, and late in a heart that swings widely,
    where leaving out a step moves the RMSSD more than a slight error in it does. Where all are
    somewhat out, to leave out the worse half would only hide that.
    """
    errors_ms = lesson.cut.errors_ms[np.isfinite(lesson.cut.errors_ms)]
    usual_ms = float(np.median(errors_ms)) if len(errors_ms) else 0
    harmful_ms = (6 + 0.55 * true_ms) * _ROUGH_REFERENCE.get(lesson.source, 1)
    return max(min(2 + 12 * usual_ms, harmful_ms), 3 * usual_ms, true_ms * min(0.4, true_ms / 350))


def _cost(lesson: Lesson, is_bad: NDArray[np.bool_], true_ms: float) -> Floats:
    stretch = lesson.cut.stretch
    slight = np.abs(stretch.offsets[REACH:-REACH]) < _SLIGHT_OFFSET
    slight &= np.array(stretch.unlikeness[REACH:-REACH]) < _CLEAN
    slight &= lesson.cut.window.optical and true_ms > 20
    harm = max(_LEAST_HARM, (_HARMLESS_FROM_MS / max(_HARMLESS_FROM_MS, true_ms)) ** 2)
    of_good = _WIDE_COST if true_ms > _WIDE_MS else 1
    return np.where(is_bad, harm * np.where(slight, _SLIGHT_COST, 1), of_good)


def _sway(lesson: Lesson, true_ms: float) -> Floats:
    """How much the RMSSD hangs on the verdict of each interval."""
    ticks = np.array(lesson.cut.stretch.ticks[REACH - 1 : 1 - REACH], float)
    steps_ms = np.abs(np.diff(ticks)) * (ticks[1:] * ticks[:-1] > 0) / TICKS_PER_MS
    largest_ms = np.maximum(steps_ms[1:], steps_ms[:-1])
    return np.asarray(1 + np.minimum(4, (largest_ms / (true_ms + 10)) ** 2 / 2))


def _miss(lesson: Lesson, accepted: NDArray[np.bool_]) -> float:
    """The error of the RMSSD, where 1 is the most that is not wrong."""
    cut = lesson.cut
    found_ms = rmssd(np.array(cut.stretch.ticks[REACH:-REACH]) / TICKS_PER_MS, accepted)
    if found_ms is None or cut.rmssd_ms == np.inf:
        return 1.5
    if cut.rmssd_ms is None:
        return 0
    least_ms, share = _WRONG[cut.window.optical]
    least_ms *= _ROUGH_REFERENCE.get(lesson.source, 1)
    return abs(found_ms - cut.rmssd_ms) / max(least_ms, share * cut.rmssd_ms)


def _weight(lesson: Lesson) -> float:
    return 1 if lesson.source == SYNTHETIC else _REAL_WEIGHT
