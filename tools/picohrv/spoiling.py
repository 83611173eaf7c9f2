"""What a cheap sensor and a restless hand do to a pulse wave."""

import numpy as np
from numpy.random import Generator

from picohrv.hearts import Floats, spread
from picohrv.synthetic import ADC_STEP, FULL_SCALE, jolts
from pulsecore.beat import RATE_HZ


def band_passed(wave: Floats, low_hz: float, high_hz: float, poles: int = 1) -> Floats:
    """As by an amplifier with that many RC stages at either end of the band."""
    size = 1 << len(wave).bit_length()
    turns = 1j * np.fft.rfftfreq(size, 1 / RATE_HZ)
    gain = (turns / (turns + low_hz) * high_hz / (turns + high_hz)) ** poles
    return np.fft.irfft(np.fft.rfft(wave - wave[0], size) * gain)[: len(wave)]


def cheaply_sensed(wave: Floats, random: Generator, noise: float = 0.01) -> Floats:
    """Through a narrow band and a drifting gain, with noise as a share of the pulse's size."""
    band_hz = spread(random, 0.1, 0.9), spread(random, 4, 15)
    wave = band_passed(wave, *band_hz, int(random.integers(1, 3)))
    wave = _sized(wave) * np.exp(random.uniform(0, 0.4) * _noise(len(wave), random, 0.005, 0.03))
    wave += noise * _noise(len(wave), random, spread(random, 0.2, 2), spread(random, 2, 30))
    return wave


def moved(wave: Floats, random: Generator, every_s: float, size: float = 1) -> Floats:
    """With a burst of movement about that often."""
    wave = _sized(wave)
    for _ in range(random.poisson(len(wave) / RATE_HZ / every_s)):
        part = wave[random.integers(len(wave)) :][: int(spread(random, 0.6, 5) * RATE_HZ)]
        burst = jolts(len(part), random)
        if random.random() < 0.5:
            burst = 2 * band_passed(burst, 0.05, 1.5, 2) * np.hanning(len(part))
        part += size * spread(random, 0.2, 2) * burst
    return wave


def digitised(wave: Floats, amplitude: float = 0.3) -> Floats:
    """The ADC's codes, from mid-scale and clipped at its ends."""
    codes = np.clip(0.5 + amplitude * _sized(wave), 0, 1) * FULL_SCALE
    return np.asarray(codes // ADC_STEP * ADC_STEP)


def _sized(wave: Floats) -> Floats:
    """About 1 from the foot of a pulse to its top."""
    seconds = wave[: len(wave) // (2 * RATE_HZ) * 2 * RATE_HZ].reshape(-1, 2 * RATE_HZ)
    return np.asarray((wave - np.median(wave)) / (np.median(np.ptp(seconds, axis=1)) or 1))


def _noise(count: int, random: Generator, low_hz: float, high_hz: float) -> Floats:
    noise = band_passed(np.append(0, random.standard_normal(count - 1)), low_hz, high_hz, 2)
    return np.asarray(noise / noise.std())
