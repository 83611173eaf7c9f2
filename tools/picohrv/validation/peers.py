"""Other detectors, used plainly: they see the whole file at once, and refuse no window."""

import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

import numpy as np

from picohrv.errors import UserError
from picohrv.reading import Intervals, Trace
from picohrv.validation.methods import WINDOW_S, Detection, ListMethod, Method
from picohrv.validation.reference import Flags, Floats
from picohrv.validation.scores import near_median, rmssd
from pulsecore.beat import RATE_HZ

Finder = Callable[[Floats], tuple[Floats, Flags]]  # samples to peaks and accepted intervals


def have_peers() -> bool:
    return bool(find_spec("heartpy") and find_spec("neurokit2"))


def peer_methods() -> dict[str, Method]:
    if not have_peers():
        raise UserError("--peers needs HeartPy and NeuroKit2: install the extra, picohrv[peers]")
    finders: dict[str, Finder] = {
        "NeuroKit2 elgendi": partial(_neurokit, "elgendi"),
        "NeuroKit2 charlton": partial(_neurokit, "charlton"),
        "NeuroKit2 unscreened": partial(_neurokit, "elgendi", share=np.inf),
        "HeartPy": _heartpy,
        "course rule": course_rule,
    }
    return {name: partial(_detect, finder) for name, finder in finders.items()}


def peer_list_methods() -> dict[str, ListMethod]:
    return {
        "NeuroKit2 Kubios": lambda rhythm: _of_list(rhythm, _kubios),
        "unscreened": lambda rhythm: _of_list(rhythm, np.asarray),
    }


def _kubios(beats_ms: Floats) -> Floats:
    """NeuroKit2's version of Lipponen and Tarvainen 2019, which moves, adds and removes beats."""
    import neurokit2

    with warnings.catch_warnings(action="ignore"):
        _, mended = neurokit2.signal_fixpeaks(np.round(beats_ms).astype(int), 1000, method="Kubios")
    return np.asarray(mended, float)


def _of_list(rhythm: Intervals, mend: Callable[[Floats], Floats]) -> list[float | None]:
    beats_s = mend(np.cumsum([0, *rhythm.ppi_ms])) / 1000
    return _windows(beats_s, np.ones(len(beats_s) - 1, bool), rhythm.duration_s)


def course_rule(samples: Floats) -> tuple[Floats, Flags]:
    """The top sample above 90 % of the previous second's range; intervals of 250 to 2000 ms."""
    seconds = samples[: len(samples) // RATE_HZ * RATE_HZ].reshape(-1, RATE_HZ)
    levels = 0.1 * seconds.min(axis=1) + 0.9 * seconds.max(axis=1)
    above = samples > np.repeat([np.inf, *levels], RATE_HZ)[: len(samples)]
    runs = np.flatnonzero(np.diff(above, prepend=False, append=False)).reshape(-1, 2)
    peaks = np.array([start + np.argmax(samples[start:end]) for start, end in runs], float)
    intervals_ms = np.diff(peaks) * 1000 / RATE_HZ
    return peaks, (intervals_ms >= 250) & (intervals_ms <= 2000)


def _neurokit(method: str, samples: Floats, share: float = 0.25) -> tuple[Floats, Flags]:
    import neurokit2

    cleaned = neurokit2.ppg_clean(samples, sampling_rate=RATE_HZ)
    found = neurokit2.ppg_findpeaks(cleaned, sampling_rate=RATE_HZ, method=method)
    peaks = np.unique(found["PPG_Peaks"]).astype(float)
    return peaks, near_median(np.diff(peaks), share)


def _heartpy(samples: Floats) -> tuple[Floats, Flags]:
    import heartpy

    cleaned = heartpy.filter_signal(samples, [0.7, 3.5], RATE_HZ, order=3, filtertype="bandpass")
    found, _ = heartpy.process(heartpy.scale_data(cleaned), RATE_HZ)
    kept = np.array(found["binary_peaklist"], bool)
    return np.array(found["peaklist"], float), kept[1:] & kept[:-1]


def _detect(finder: Finder, trace: Trace) -> Detection:
    samples = np.zeros(0)
    for block in trace.blocks():
        # The peers know nothing of gaps, so the signal holds its level across one.
        held = samples[-1] if len(samples) else 0
        samples = np.append(samples, np.full(block, held) if isinstance(block, int) else block)
    try:
        with warnings.catch_warnings(action="ignore"):
            peaks, accepted = finder(samples)
    except Exception:  # Each library fails in its own way where it finds no pulse.
        peaks, accepted = np.zeros(0), np.zeros(0, bool)
    beats_s = peaks / RATE_HZ
    return Detection(
        beats_s,
        np.append(False, accepted)[: len(beats_s)],
        _windows(beats_s, accepted, trace.duration_s),
        has_result=rmssd(np.diff(beats_s), accepted) is not None,
    )


def _windows(beats_s: Floats, accepted: Flags, duration_s: float) -> list[float | None]:
    numbers = beats_s[1:] // WINDOW_S
    return [
        rmssd(np.diff(beats_s) * 1000, accepted & (numbers == number))
        for number in range(int(duration_s // WINDOW_S))
    ]
