"""Seeded synthetic rhythms with labelled beats: healthy swings, premature beats, fibrillation."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Floats = NDArray[np.float64]

NORMAL, ECTOPIC, FIBRILLATING, OTHER = "NEFO"
_STEP_S = 0.1


@dataclass(frozen=True)
class Heart:
    ppi_ms: Floats
    labels: str  # a letter for each beat, so one more than there are intervals

    @classmethod
    def normal(cls, ppi_ms: Floats) -> "Heart":
        return cls(np.asarray(ppi_ms, float), NORMAL * (len(ppi_ms) + 1))

    @property
    def beats_s(self) -> Floats:
        return np.asarray(np.append(0, np.cumsum(self.ppi_ms)) / 1000)

    def are(self, label: str) -> NDArray[np.bool_]:
        """Which intervals have that label at both ends."""
        beats = np.array(list(self.labels)) == label
        return np.asarray(beats[1:] & beats[:-1])

    def part(self, first: int, end: int) -> "Heart":
        return Heart(self.ppi_ms[first:end], self.labels[first : end + 1])


def spread(random: Generator, low: float, high: float) -> float:
    """A draw in which each doubling is as likely as any other."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def healthy(
    seconds: float,
    random: Generator,
    bpm: float = 62,
    swing: float = 0.2,
    breaths_per_min: float = 14,
    sighs: float = 0.05,
) -> Heart:
    """Each breath in lifts the vagal brake by degrees, and the breath out puts it back at once.

    `swing` is the log of the longest interval over the shortest in a usual breath, and `sighs` the
    share of breaths that are slow and deep. How even the breaths are is left to `random`.
    """
    count = int((seconds + 5) / _STEP_S)
    lifted = _breaths(count, random, 60 / breaths_per_min, sighs)
    lifting, braking = _STEP_S / spread(random, 0.2, 1.5), _STEP_S / spread(random, 0.1, 0.8)
    now = 0.0
    for at, target in enumerate(lifted.tolist()):
        now += (target - now) * (lifting if target > now else braking)
        lifted[at] = now
    # In some hearts the brake is all but on or off.
    lifted = np.tanh(
        (lifted / np.percentile(lifted, 90) - random.uniform(0.2, 0.7)) * spread(random, 0.3, 4)
    )
    lifted *= swing / np.ptp(np.percentile(lifted, [5, 90]))
    time_s = np.arange(count) * _STEP_S
    # Blood pressure's waves come about every 10 s, and the mood drifts more slowly still.
    hertz = np.append(random.uniform(0.06, 0.13, 4), random.uniform(0.005, 0.04, 3))
    waves = np.sin(2 * np.pi * (np.outer(time_s, hertz) + random.random(7))).sum(axis=1)
    logs = waves * min(0.045, swing * spread(random, 0.03, 0.35)) - lifted
    logs += (
        random.standard_normal(count) * swing * spread(random, 0.02, 0.2 if swing < 0.25 else 0.1)
    )
    wanted_ms = 60_000 / bpm * np.exp(logs - logs.mean())
    ppi_ms, now = [], 0.0
    while now < seconds:
        ppi_ms.append(float(np.clip(wanted_ms[int(now / _STEP_S)], 265, 2300)))
        now += ppi_ms[-1] / 1000
    return Heart.normal(np.array(ppi_ms))


def _breaths(count: int, random: Generator, period_s: float, sighs: float) -> Floats:
    uneven, inward = spread(random, 0.03, 0.35), random.uniform(0.35, 1)
    breaths: list[float] = []
    while len(breaths) < count + 100:
        depth, length = np.exp(random.standard_normal(2) * uneven * [1.3, 0.8])
        if random.random() < sighs:
            depth, length = depth * random.uniform(1.8, 3.5), length * random.uniform(1.2, 2)
        phase = np.linspace(0, 1 / inward, max(12, int(period_s * length / _STEP_S)))
        breaths += (depth * np.sin(np.pi * np.minimum(phase, 1)) ** 2).tolist()
    return np.array(breaths[random.integers(100) :][:count])


def with_premature(
    heart: Heart,
    random: Generator,
    early: float = 0.3,
    share: float = 0.05,
    every: int = 0,
    full_pause: bool = True,
    couplets: float = 0,
) -> Heart:
    """About `share` of the beats, or one in `every`, come sooner by `early` of an interval.

    A beat from the ventricles leaves a `full_pause`: the next comes when it would have anyway. One
    from the atria restarts the rhythm. `couplets` is the share that bring a second with them.
    """
    due_ms, ppi_ms, labels = heart.ppi_ms, heart.ppi_ms.copy(), list(heart.labels)
    at = int(random.integers(every or 1))
    while at < len(ppi_ms) - 2:
        if not every and random.random() >= share:
            at += 1
            continue
        run = 2 if random.random() < couplets else 1
        usual_ms = min(due_ms[at], sorted(due_ms[max(0, at - 5) : at + 5])[2])
        ppi_ms[at : at + run] = np.maximum(
            270, usual_ms * (1 - early * random.uniform(0.88, 1.12, run))
        )
        if full_pause:
            ppi_ms[at + run] = due_ms[at : at + run + 1].sum() - ppi_ms[at : at + run].sum()
        else:
            ppi_ms[at + run] *= 1 + early * random.uniform(0, 0.6)
        labels[at + 1 : at + run + 1] = ECTOPIC * run
        at += max(run + 1, every)
    return Heart(ppi_ms, "".join(labels))


def fibrillation(seconds: float, random: Generator, bpm: float = 90, scatter: float = 0.2) -> Heart:
    """Intervals that owe next to nothing to the last. `scatter` is their SD over their mean."""
    count = int(seconds * bpm / 60 * 1.2) + 4
    shape = spread(random, 2, 40)
    draws = (random.gamma(shape, size=count + 1) - shape) / np.sqrt(shape)
    if random.random() < 0.3:
        draws = random.uniform(-1.73, 1.73, count + 1)
    draws = draws[1:] + random.uniform(-0.1, 0.2) * draws[:-1]
    ppi_ms = np.clip(60_000 / bpm * (1 + scatter * draws), 280, 2400)
    return Heart(ppi_ms, FIBRILLATING * (count + 1))


def pulse_heights(heart: Heart, random: Generator, filling: float = 0.6) -> Floats:
    """A heart that has filled for longer beats harder, and a premature beat is weaker still."""
    before = np.append(1, heart.ppi_ms / np.median(heart.ppi_ms))
    heights = np.minimum(before, 1.4) ** filling
    labels = np.array(list(heart.labels))
    heights[labels == ECTOPIC] *= random.uniform(0.4, 1) ** min(1, 2 * filling)
    heights[labels == FIBRILLATING] *= np.minimum(before, 1)[labels == FIBRILLATING] ** filling
    return np.asarray(heights * np.exp(random.standard_normal(len(heights)) * 0.06 * filling))
