"""Labelled rhythms to learn from: real ones at other rates and widths, and synthetic ones."""

import numpy as np
from numpy.random import Generator

from picohrv import hearts
from picohrv.hearts import ECTOPIC, FIBRILLATING, NORMAL, Heart, spread
from picohrv.synthetic import intervals

SECONDS = 100
MISSED = "M"  # a normal beat, but the one before it is not in the list


def synthetic(random: Generator) -> Heart:
    if random.random() < 0.25:
        return hearts.fibrillation(
            SECONDS, random, spread(random, 62, 150), random.uniform(0.12, 0.3)
        )
    bpm = spread(random, 45, 100) if random.random() < 0.8 else spread(random, 32, 210)
    widest = 0.65 * min(1, (68 / bpm) ** 2)
    swing = widest * (
        random.uniform(0.35, 1) if random.random() < 0.55 else spread(random, 0.02, 1)
    )
    per_min = min(
        bpm / 2.6, spread(random, 9, 24) if random.random() < 0.75 else spread(random, 5, 9)
    )
    if random.random() < 0.1:
        rmssd_ms = swing * 60_000 / bpm * min(0.5, 2 * per_min / bpm)
        even = intervals(SECONDS, bpm, rmssd_ms, per_min, int(random.integers(1 << 30)))
        return upset(Heart.normal(np.clip(even, 265, 2400)), random)
    sighs = random.choice([0, 0.05, 0.15])
    return upset(hearts.healthy(SECONDS, random, bpm, swing, per_min, sighs), random)


def varied(heart: Heart, random: Generator) -> Heart:
    """A part of a real rhythm at another rate. If it is all normal, it swings more or less too."""
    count = int(SECONDS * 1000 / np.mean(heart.ppi_ms))
    first = int(random.integers(max(1, len(heart.ppi_ms) - count)))
    heart = heart.part(first, first + count)
    logs = np.log(heart.ppi_ms)
    if set(heart.labels) == {NORMAL}:
        widest = max(1, 0.6 / (np.ptp(np.percentile(logs, [5, 95])) + 0.01))
        logs = logs.mean() + (logs - logs.mean()) * min(widest, spread(random, 0.6, 2))
        heart = upset(Heart.normal(np.exp(logs)), random)
    return Heart(np.clip(heart.ppi_ms * spread(random, 0.8, 1.25), 265, 2900), heart.labels)


def upset(heart: Heart, random: Generator) -> Heart:
    """Sometimes with premature beats, if only such as stand out from the heart's own steps."""
    steps = np.std(np.diff(np.log(heart.ppi_ms)))
    if random.random() > (0.4 if steps < 0.1 else 0.15):
        return heart
    least = np.clip(4.5 * steps, 0.07, 0.28)
    return hearts.with_premature(
        heart,
        random,
        early=spread(random, least, 0.45),
        share=spread(random, 0.015, 0.2),
        every=int(random.choice([2, 2, 3, 3, 4, 5, 6])) if random.random() < 0.25 else 0,
        full_pause=random.random() < 0.6,
        couplets=random.choice([0, 0, 0.2]),
    )


def miscounted(heart: Heart, random: Generator, chance: float) -> Heart:
    """Perhaps with missed, false and misplaced beats, of which none is normal."""
    if random.random() > chance or FIBRILLATING in heart.labels:
        return heart
    share = spread(random, 0.01, 0.08)
    beats: list[tuple[float, str]] = []
    lost = False
    for at, (time_s, label) in enumerate(zip(heart.beats_s, heart.labels, strict=True)):
        fault = random.integers(3) if at > 0 and random.random() < share else None
        last_s = heart.ppi_ms[at - 1] / 1000
        if fault == 0:
            lost = True
            continue
        if fault == 1:
            beats.append((time_s - last_s * random.uniform(0.25, 0.75), ECTOPIC))
        elif fault == 2:
            time_s, label = (
                time_s + last_s * random.uniform(0.2, 0.4) * random.choice([-1, 1]),
                ECTOPIC,
            )
        beats.append((time_s, MISSED if lost and label == NORMAL else label))
        lost = False
    beats.sort()
    times_s, labels = zip(*beats, strict=True)
    return Heart(np.maximum(100, np.diff(times_s) * 1000), "".join(labels))
