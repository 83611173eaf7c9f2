"""How far a list of intervals agrees with its clock. Times are in ms.

All rests on the lag: the clock's time, less the sum of the intervals so far. It is level while they
agree, steps up where beats are lost, and sinks where rows are no new beats.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from picohrv.reading.clock import usual_step
from picohrv.reading.spool import Floats

_EXACT_SLACK_MS = 100
_ROUGH_SLACK_MS = 2000  # Phones stamp intervals as they arrive, about once a second.
_ROUGH_PLAY_MS = 1200
_AROUND = 9  # stamps


class Agreement(NamedTuple):
    missing: Floats  # the time just before each row that no interval accounts for
    lost: float  # more such time, whose place the clock is too rough to show
    surplus: float  # the time that the intervals have over the clock
    is_exact: bool  # the clock shows each beat
    drift: float | None  # of the lag, as a share of the time, if it is steady

    @property
    def misfit(self) -> float:
        return float(self.missing.sum()) + self.lost + self.surplus


class _Stamps(NamedTuple):
    """Rows that arrive together, or within one tick of the clock, share a stamp."""

    rows: NDArray[np.intp]  # the first under each stamp, from the second stamp on
    elapsed: Floats  # since the stamp before
    # The intervals in that time, if a stamp is when they end or, as in some apps, start.
    lengths: tuple[Floats, Floats]


def pace(between: Floats, values: Floats) -> float | None:
    """The clock's units to one of the list's, if it follows the intervals beat by beat."""
    stamps = _stamps(between, values)
    # Rows that share a stamp may be two sensors' view of one beat, which would halve the unit.
    if len(stamps.rows) < max(_AROUND, 0.9 * len(values)):
        return None
    for lengths in stamps.lengths:
        ratio = float(np.median(stamps.elapsed / lengths))
        if ratio <= 0:
            return None
        # It must fit its own intervals far better than it fits their neighbours.
        own, next_to = (_least(stamps.elapsed / ratio - np.roll(lengths, by)) for by in (0, 1))
        if own < min(next_to / 2, _least(np.diff(values)) / 3):
            near = np.abs(stamps.elapsed / ratio / lengths - 1) < 0.05
            return float(stamps.elapsed[near].sum() / lengths[near].sum()) if near.any() else None
    return None


def compare(between: Floats, ms: Floats) -> Agreement:
    """`between` is the time from each row to the next."""
    missing = np.zeros(len(ms))
    rows, elapsed, lengths = _stamps(between, ms)
    if not len(rows):
        return Agreement(missing, 0, 0, False, None)
    spares = [elapsed - length for length in lengths]
    spare = min(spares, key=_least)
    beat = float(np.median(ms))
    is_fine = bool(np.any(np.round(elapsed) % 1000))
    if is_fine and _least(spare) < max(1.5, min(15, _least(np.diff(ms)) / 4)):
        missing[rows] = gaps = spare * _is_gap(spare, _EXACT_SLACK_MS)
        rest = float((spare - gaps).sum())
        rest *= abs(rest) > _EXACT_SLACK_MS
        return Agreement(missing, max(0, rest), max(0, -rest), True, None)

    ordinary = spare[np.abs(spare) < beat / 2]
    by_the_second = np.mean(np.abs((elapsed + 500) % 1000 - 500) < 35) > 0.95
    if not by_the_second and _least(spare) < beat / 10 and abs(ordinary.mean()) < beat / 100:
        gaps = spare * _is_gap(spare, beat / 2)  # It jitters, but still follows each beat.
    else:
        sure = np.minimum(*spares) * (len(rows) > 1)  # Of two stamps, both may be parts of a tick.
        gaps = sure * (_is_gap(spare, _ROUGH_SLACK_MS) & (sure > _ROUGH_SLACK_MS))
    missing[rows] = gaps
    # The first stamp and the last may stand for only a part of their tick.
    lag = np.cumsum(np.where(gaps, 0, spare))[:-1]
    return Agreement(missing, *_rise_and_fall(lag), False, _drift(lag, elapsed[:-1] - gaps[:-1]))


def _stamps(between: Floats, values: Floats) -> _Stamps:
    step = usual_step(between) if len(between) else 0
    starts = np.append(0, np.flatnonzero(np.abs(between) > abs(step) / 5) + 1)
    elapsed = np.diff(np.cumsum(np.append(0, between))[starts])
    lengths = np.add.reduceat(values, starts)
    return _Stamps(starts[1:], elapsed, (lengths[1:], lengths[:-1]))


def _least(errors: Floats) -> float:
    """The size of the errors where all is well, even if it mostly is not."""
    return float(np.quantile(np.abs(errors), 0.35))


def _is_gap(spare: Floats, slack: float) -> NDArray[np.bool_]:
    """A jump is a gap if it lasts. A stamp that came late is made up for by those after it."""
    lag = np.pad(np.cumsum(np.append(0, spare)), _AROUND - 1, "edge")
    windows = sliding_window_view(lag, _AROUND)
    lasting = windows.min(axis=1)[_AROUND:] - windows.max(axis=1)[:-_AROUND]
    return np.asarray((spare > slack) & (lasting > slack / 2))


def _rise_and_fall(lag: Floats) -> tuple[float, float]:
    """How far the lag moves each way, beyond the play of a rough clock."""
    if len(lag) >= 4 * _AROUND:
        lag = np.median(lag[: len(lag) // _AROUND * _AROUND].reshape(-1, _AROUND), axis=1)
    rise = fall = 0.0
    low = high = lag[0] if len(lag) else 0
    for level in lag.tolist():
        rise += max(0, level - max(high, low + _ROUGH_PLAY_MS))
        fall += max(0, min(low, high - _ROUGH_PLAY_MS) - level)
        low = max(min(low, level), level - _ROUGH_PLAY_MS)
        high = min(max(high, level), level + _ROUGH_PLAY_MS)
    return rise, fall


def _drift(lag: Floats, elapsed: Floats) -> float | None:
    time = np.cumsum(elapsed)
    if len(lag) < 3 * _AROUND or not time.std():
        return None
    slope = float(np.cov(time, lag, bias=True)[0, 1] / time.var())
    return slope if abs(slope) * time.std() > 1.3 * (lag - slope * time).std() else None
