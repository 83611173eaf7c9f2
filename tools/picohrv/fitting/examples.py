"""Beats as the meter finds them beside the truth, and the stretches that are cut from them."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from picohrv.fitting.rhythms import MISSED
from picohrv.hearts import FIBRILLATING, NORMAL, OTHER, Floats, Heart
from picohrv.validation.reference import Flags
from picohrv.validation.scores import align, rmssd
from pulsecore.beat import Beat
from pulsecore.clues import REACH, Stretch
from pulsecore.detector import Detector
from pulsecore.listed import unjudged, window_of
from pulsecore.window import Window

_SLACK_S = 0.15
_LEAST_DIFFERENCES = 5


@dataclass(frozen=True)
class Cut:
    """One stretch. What is not known of it is NaN or None."""

    window: Window
    stretch: Stretch
    errors_ms: Floats  # of each interval; infinite if it does not join two normal beats
    rmssd_ms: float | None  # infinite if too few beats are normal for there to be one
    fibrillating: bool


@dataclass(frozen=True)
class Example:
    beats: list[Beat]
    errors_ms: Floats
    heart: Heart  # where OTHER also marks a beat whose reference is doubtful
    start_s: float  # of the heart's first beat, on the clock of `beats`

    def cuts(self, random: Generator) -> Iterator[Cut]:
        """End to end, as whole measurements and as parts of longer ones. A few are very short."""
        times_s = np.array([beat.t_s for beat in self.beats])
        labels = np.array(list(self.heart.labels))
        ends_s, normal = self.start_s + self.heart.beats_s[1:], _normal(self.heart)
        first = int(random.integers(12))
        while first < len(times_s):
            seconds = random.uniform(7, 20) if random.random() < 0.2 else random.uniform(24, 40)
            end = int(np.searchsorted(times_s, times_s[first] + seconds))
            inside = (ends_s > times_s[first] - _SLACK_S) & (ends_s < times_s[end - 1] + _SLACK_S)
            shares = {one: np.mean(labels[1:][inside] == one) for one in set(labels[1:][inside])}
            fibrillating = shares.get(FIBRILLATING, 0)
            fits = end < len(times_s) and end - first > 4 and inside.any()
            if fits and shares.get(OTHER, 0) < 0.2 and not 0 < fibrillating < 0.9:
                before, after = random.choice([0, 0, REACH], 2).tolist()
                before = min(first, before)
                window = window_of(self.beats[first - before : end + after])
                true_ms = _true_rmssd(self.heart.ppi_ms[inside], normal[inside])
                yield Cut(
                    window,
                    Stretch(window, before, before + end - first),
                    self.errors_ms[first:end],
                    true_ms,
                    bool(fibrillating),
                )
            first = end


def detected(wave: Floats) -> list[Beat]:
    samples = array("H", wave.astype(np.uint16).tobytes())
    detector = Detector()
    detector.feed(samples, len(samples))
    detector.finish()
    return detector.beats


def of_list(heart: Heart) -> Example:
    errors_ms = np.where(_normal(heart), 0, np.where(_unknown(heart), np.nan, np.inf))
    return Example(unjudged(heart.ppi_ms.tolist()), np.append(np.inf, errors_ms), heart, 0)


def of_wave(wave: Floats, true_s: Floats, labels: str) -> Example:
    beats, heart = detected(wave), Heart(np.diff(true_s) * 1000, labels)
    found_s = np.array([beat.t_s for beat in beats])
    lag_s, partner, right = align(found_s, true_s)
    interval = np.maximum(0, partner[1:] - 1)
    sound = right[1:] & right[:-1] & (np.diff(partner) == 1) & _normal(heart)[interval]
    errors_ms = np.where(sound, np.abs(np.diff(found_s) * 1000 - heart.ppi_ms[interval]), np.inf)
    errors_ms[_unknown(heart)[interval] | (partner[1:] == 0)] = np.nan
    return Example(beats, np.append(np.inf, errors_ms), heart, true_s[0] + lag_s)


def of_clip(wave: Floats, fibrillating: bool) -> Iterator[Cut]:
    window = window_of(detected(wave))
    if count := len(window.ticks):
        yield Cut(window, Stretch(window, 0, count), np.full(count, np.nan), None, fibrillating)


def _true_rmssd(ppi_ms: Floats, normal: Flags) -> float:
    enough = np.sum(normal[1:] & normal[:-1]) >= min(_LEAST_DIFFERENCES, len(normal) - 1)
    true_ms = rmssd(ppi_ms, normal)
    return true_ms if enough and true_ms is not None else np.inf


def _normal(heart: Heart) -> Flags:
    labels = np.array(list(heart.labels))
    return np.asarray(np.isin(labels[:-1], [NORMAL, MISSED]) & (labels[1:] == NORMAL))


def _unknown(heart: Heart) -> Flags:
    labels = np.array(list(heart.labels)) == OTHER
    return np.asarray(labels[1:] | labels[:-1])
