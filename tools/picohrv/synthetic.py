"""Seeded synthetic pulse waves with known beat times, as the meter's ADC would give them."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pulsecore.beat import RATE_HZ

Floats = NDArray[np.float64]

FULL_SCALE = 65535
ADC_STEP = 16
PULSE_S = 1.5


@dataclass(frozen=True)
class Trace:
    samples: "array[int]"
    beats_s: list[float]  # the middle of each upstroke

    @property
    def ppi_ms(self) -> list[float]:
        return [float(interval) for interval in np.diff(self.beats_s) * 1000]

    def text(self) -> str:
        """The trace as a file holds it, one sample a line."""
        return "".join(f"{sample}\n" for sample in self.samples)


def intervals(
    seconds: float,
    bpm: float = 68,
    rmssd_ms: float = 35,
    breaths_per_min: float = 14,
    seed: int = 0,
) -> list[float]:
    """Intervals in ms that last at least `seconds` and swing with the breath, as at rest."""
    random = np.random.default_rng(seed)
    mean_ms = 60000 / bpm
    time_s = np.arange(int(seconds * bpm / 60 * 1.1) + 4) * mean_ms / 1000
    swing = (
        np.sin(2 * np.pi * breaths_per_min / 60 * time_s)
        + 0.4 * np.sin(2 * np.pi * (0.09 * time_s + random.random()))
        + 0.15 * random.standard_normal(len(time_s))
    )
    swing *= rmssd_ms / np.sqrt(np.mean(np.diff(swing) ** 2))
    return [float(interval) for interval in mean_ms + swing]


def pulse(
    seconds: float,
    *,
    bpm: float = 68,
    rmssd_ms: float = 35,
    breaths_per_min: float = 14,
    ppi_ms: Sequence[float] | None = None,
    heights: Sequence[float] = (1,),
    second_bump: float = 0.3,
    amplitude: float = 0.3,
    level: float = 0.4,
    noise: float = 0.001,
    hum: float = 0,
    hum_hz: float = 50,
    movement: Sequence[tuple[float, float]] = (),
    seed: int = 0,
) -> Trace:
    """A finger's pulse wave at 250 Hz.

    `amplitude`, `level`, `noise` and `hum` are shares of the ADC's range; what passes its ends is
    clipped, and an amplitude of 0 is a sensor with no finger. `ppi_ms` replaces the made rhythm.
    `heights` repeats over the beats. `movement` lists (from, to) spans in seconds.
    """
    random = np.random.default_rng(seed)
    if ppi_ms is None:
        ppi_ms = intervals(seconds, bpm, rmssd_ms, breaths_per_min, seed)
    beats_s = 0.4 + np.cumsum([0, *ppi_ms]) / 1000
    beats_s = beats_s[beats_s < seconds]
    time_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    # A fast heart's pulse is narrower.
    width = min(1.0, float(np.sqrt(np.median(ppi_ms) / 800)))

    wave = np.zeros(len(time_s))
    for index, beat_s in enumerate(beats_s):
        span = slice(max(0, int((beat_s - 0.3) * RATE_HZ)), int((beat_s + PULSE_S) * RATE_HZ))
        shape = _one_pulse((time_s[span] - beat_s) / width, second_bump)
        wave[span] += heights[index % len(heights)] * shape
    breath = np.sin(2 * np.pi * breaths_per_min / 60 * time_s)
    wave = wave * (1 + 0.08 * breath) + 0.06 * breath
    for start_s, end_s in movement:
        inside = (time_s >= start_s) & (time_s < end_s)
        wave[inside] += jolts(int(inside.sum()), random)

    wave = level + amplitude * wave + noise * random.standard_normal(len(wave))
    wave += hum * np.sin(2 * np.pi * hum_hz * time_s)
    codes = np.clip(wave * FULL_SCALE, 0, FULL_SCALE).astype(np.uint16) // ADC_STEP * ADC_STEP
    return Trace(array("H", codes.tobytes()), [float(beat_s) for beat_s in beats_s])


def _one_pulse(time_s: Floats, second_bump: float) -> Floats:
    """The systolic wave, the reflected wave and the slow run-off under both."""
    systolic = np.exp(-0.5 * ((time_s - 0.06) / np.where(time_s < 0.06, 0.05, 0.08)) ** 2)
    reflected = np.exp(-0.5 * ((time_s - 0.35) / 0.07) ** 2)
    run_off = (1 + np.tanh(time_s / 0.04)) / 2 * np.exp(-time_s / 0.28)
    return np.asarray(0.8 * systolic + 0.8 * second_bump * reflected + 0.25 * run_off)


def jolts(count: int, random: np.random.Generator) -> Floats:
    """Random swings of 0.5 to 6 Hz, larger than the pulse, that fade in and out."""
    time_s = np.arange(count) / RATE_HZ
    cycles = np.outer(time_s, random.uniform(0.5, 6, 12)) + random.random(12)
    return np.asarray(0.4 * np.sin(2 * np.pi * cycles).sum(axis=1) * np.hanning(count) ** 0.25)
