"""Sets of synthetic hearts, for scoring with no recordings at hand."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.random import Generator

from picohrv import hearts, spoiling, synthetic
from picohrv.hearts import Heart

_SECONDS = 123
_EACH = 6  # hearts of a kind
_SEED = 2026  # not the fit's


def _wide(random: Generator) -> Heart:
    bpm, swing, per_min = random.uniform((52, 0.25, 10), (68, 0.5, 18))
    return hearts.healthy(_SECONDS, random, bpm, swing, per_min, sighs=0)


def _slow_breathing(random: Generator) -> Heart:
    bpm, swing, per_min = random.uniform((55, 0.3, 5), (72, 0.5, 7))
    return hearts.healthy(_SECONDS, random, bpm, swing, per_min, sighs=0)


def _sighing(random: Generator) -> Heart:
    bpm, swing, per_min = random.uniform((58, 0.08, 12), (80, 0.16, 18))
    return hearts.healthy(_SECONDS, random, bpm, swing, per_min, sighs=0.15)


def _premature(random: Generator) -> Heart:
    bpm, swing = random.uniform((55, 0.04), (85, 0.14))
    heart = hearts.healthy(_SECONDS, random, bpm, swing, sighs=0)
    early, pause = random.uniform(0.22, 0.4), random.random() < 0.5
    return hearts.with_premature(heart, random, early, 0.06, full_pause=pause)


def _barely_premature(random: Generator) -> Heart:
    heart = hearts.healthy(_SECONDS, random, random.uniform(80, 110), 0.025, sighs=0)
    return hearts.with_premature(heart, random, 0.09, 0.1)


def _fibrillating(random: Generator) -> Heart:
    return hearts.fibrillation(_SECONDS, random, *random.uniform((65, 0.15), (130, 0.28)))


Kinds = dict[str, Callable[[Generator], Heart]]
HEALTHY: Kinds = {"wide": _wide, "slow-breathing": _slow_breathing, "sighing": _sighing}
UNEVEN: Kinds = {
    "premature": _premature,
    "barely-premature": _barely_premature,
    "fibrillating": _fibrillating,
}


def write_sets(folder: Path) -> None:
    """Healthy pulses, clean and through a cheap sensor; uneven ones; and all of them as lists."""
    random = np.random.default_rng(_SEED)
    for kind, make in (HEALTHY | UNEVEN).items():
        for number in range(_EACH):
            heart, name = make(random), f"{kind}-{number}"
            _write(folder / "synthetic-lists" / f"{name}.rr", heart.ppi_ms, heart.labels)
            trace = synthetic.pulse(
                _SECONDS,
                ppi_ms=heart.ppi_ms.tolist(),
                heights=hearts.pulse_heights(heart, random).tolist(),
                seed=number,
            )
            wave, labels = np.array(trace.samples, float), heart.labels[: len(trace.beats_s)]
            cheap = spoiling.digitised(spoiling.cheaply_sensed(wave, random, 0.02))
            if kind in HEALTHY:
                waves = {"synthetic-healthy": wave, "synthetic-hobby": cheap}
            else:
                waves = {"synthetic-uneven": cheap if number % 2 else wave}
            for place, samples in waves.items():
                path = folder / place / f"{name}_250Hz.txt"
                _write(path, samples.astype(int), labels if kind in UNEVEN else "")
                _write(path.with_suffix(".beats"), np.array(trace.beats_s))


def _write(path: Path, values: np.ndarray, labels: str = "") -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f"{round(value, 4)}\n" for value in values.tolist()), "utf-8")
    if labels:
        path.with_suffix(".labels").write_text(labels, "utf-8")
