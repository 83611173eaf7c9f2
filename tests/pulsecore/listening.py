"""Runs the detector as the meter does, and notes what it says along the way."""

from array import array
from dataclasses import dataclass

import numpy as np

from pulsecore.detector import Detector
from pulsecore.listed import judged


@dataclass
class Heard:
    beats: list  # with their final verdicts
    live_verdicts: list
    result: dict | None
    refused: str | None
    # After each block:
    times_s: np.ndarray
    rates: np.ndarray
    states: np.ndarray
    pulses: np.ndarray

    def rates_from(self, start_s):
        return self.rates[self.times_s >= start_s]

    def states_between(self, start_s, end_s):
        return set(self.states[(self.times_s >= start_s) & (self.times_s <= end_s)].tolist())


def listen(*pieces, block=10, **settings):
    """A piece is a synthetic trace, samples, or a number of lost samples."""
    detector = Detector(**settings)
    log = []
    for piece in pieces:
        if isinstance(piece, int):
            detector.gap(piece)
            continue
        samples = as_samples(getattr(piece, "samples", piece))
        for at in range(0, len(samples), block):
            part = samples[at : at + block]
            detector.feed(part, len(part))
            log.append(
                (detector.samples() / 250, detector.rate_bpm, detector.signal, detector.pulses)
            )
    detector.finish()
    live = [beat.rejected for beat in detector.beats]
    concluded = judged(detector.beats).conclude(detector.samples() / 250)
    return Heard(detector.beats, live, *concluded, *np.array(log).T)


def as_samples(levels):
    return array("H", np.clip(levels, 0, 65535).astype(np.uint16).tobytes())


def rmssd(ppi_ms):
    return float(np.sqrt(np.mean(np.diff(ppi_ms) ** 2)))


def bells(ppi_ms, bump=0.0, bump_after_s=0.3):
    """A pulse unlike the synthetic one: a bell curve, with a smaller copy as its second bump."""
    beats_s = 0.5 + np.cumsum([0, *ppi_ms]) / 1000
    since_s = np.arange(0, beats_s[-1] + 0.7, 0.004)[:, None] - beats_s
    pulses = np.exp(-((since_s / 0.08) ** 2))
    bumps = np.exp(-(((since_s - bump_after_s) / 0.08) ** 2))
    return 20_000 + 20_000 * (pulses + bump * bumps).sum(axis=1)


def missed(scores, targets):
    """Of F1 and the shares reported or right, a target is the least. Of the rest it is the most."""
    return {
        key: (scores[key], target)
        for key, target in targets.items()
        if (
            scores[key] < target
            if key.endswith(("f1_pct", "reported_pct", "right_pct"))
            else abs(scores[key]) > target
        )
    }
