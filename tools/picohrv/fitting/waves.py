"""Pulse waves to learn from: any rhythm, played through synthetic pulses or a real person's."""

import numpy as np
from numpy.random import Generator

from picohrv import hearts, spoiling, synthetic
from picohrv.hearts import Floats, Heart, spread
from picohrv.validation.reference import Flags
from pulsecore.beat import RATE_HZ

_FOOT_S = 0.14  # before the upstroke
_SYSTOLE = 110  # samples from the foot that keep their pace in a longer or shorter interval


def played(heart: Heart, random: Generator, donor: list[Floats] | None) -> tuple[Floats, Floats]:
    """The wave, and the times of its beats. `donor` is from `cut_up`."""
    filling = 0 if random.random() < 0.18 else random.uniform(0.2, 1.3)
    heights = hearts.pulse_heights(heart, random, filling)
    if random.random() < 0.04:  # strong and weak beats may take turns in a steady rhythm
        heights[::2] *= random.uniform(0.3, 0.9)
    # The pulse of a premature beat is slow to leave the heart.
    ectopic = np.array(list(heart.labels)) == hearts.ECTOPIC
    beats_s = heart.beats_s + ectopic * filling * random.uniform(0, 0.025)
    if donor:
        return _grafted(beats_s, heights, donor, random), heart.beats_s + _FOOT_S
    trace = synthetic.pulse(
        beats_s[-1] + 1,
        ppi_ms=(np.diff(beats_s) * 1000).tolist(),
        heights=heights.tolist(),
        breaths_per_min=spread(random, 6, 20),
        second_bump=random.uniform(0, 0.55),
        noise=spread(random, 0.0003, 0.004),
        seed=int(random.integers(1 << 30)),
    )
    return np.array(trace.samples, float), heart.beats_s + trace.beats_s[0]


def cut_up(wave: Floats, upstrokes_s: Floats, sound: Flags) -> list[Floats]:
    """The slopes of each pulse whose interval to the next is `sound`, from foot to foot."""
    feet = np.round((upstrokes_s - _FOOT_S) * RATE_HZ).astype(int)
    slopes = np.diff(wave)
    pulses = [slopes[max(0, feet[at]) : feet[at + 1]] for at in np.flatnonzero(sound)]
    return [pulse for pulse in pulses if len(pulse) > _SYSTOLE + 10]


def _grafted(beats_s: Floats, heights: Floats, donor: list[Floats], random: Generator) -> Floats:
    """The donor's pulses in turn, each cut off by the next beat or drawn out until it."""
    first = random.integers(len(donor))
    feet = beats_s * RATE_HZ
    slopes = np.zeros(int(feet[-1]))
    for at in range(len(feet) - 1):
        pulse = donor[(first + at) % len(donor)]
        places = np.arange(int(feet[at]), int(feet[at + 1]))
        since = places - feet[at]
        pace = min(1, (len(pulse) - _SYSTOLE) / max(1, len(places) - _SYSTOLE))
        late = since > _SYSTOLE
        since[late] = _SYSTOLE + (since[late] - _SYSTOLE) * pace
        slopes[places] = heights[at] * np.interp(since, np.arange(len(pulse)), pulse)
        slopes[places[late]] *= pace
    return spoiling.band_passed(np.cumsum(slopes - slopes.mean()), spread(random, 0.1, 0.4), 60)


def spoilt(wave: Floats, random: Generator) -> Floats:
    """Perhaps through a cheap sensor, perhaps with movement, perhaps clipped."""
    if random.random() < 0.5:
        wave = spoiling.cheaply_sensed(wave, random, spread(random, 0.002, 0.12))
    if random.random() < 0.3:
        wave = spoiling.moved(wave, random, spread(random, 8, 60))
    return spoiling.digitised(wave, spread(random, 0.05, 0.9))


def retimed(wave: Floats, pace: float) -> Floats:
    """Played that many times as fast."""
    return np.asarray(np.interp(np.arange(0, len(wave) - 1, pace), np.arange(len(wave)), wave))
