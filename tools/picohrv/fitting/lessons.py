"""All the stretches to learn from. Each that owes anything to a record is in that record's fold."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from picohrv.fitting import examples, rhythms, waves
from picohrv.fitting.examples import Cut, Example
from picohrv.fitting.records import CLIP_SET, FOLDS, LIST_SETS, TRACE_SETS, Record
from picohrv.hearts import NORMAL, OTHER, Floats, Heart, spread

SYNTHETIC = "synthetic"
# The chance that a rhythm which is varied comes from each set.
_RHYTHMS = {
    "young": 0.3,
    "rhythms-clinic": 0.4,
    "rhythms-healthy": 0.17,
    "students": 0.04,
    "capnobase": 0.05,
    "camera": 0.04,
}
_DONORS = ("young", "young-hobby", "students", "camera", "capnobase", "bidmc")
_LISTS, _WAVES = 5000, 3300  # made up, of each kind


@dataclass(frozen=True)
class Lesson:
    cut: Cut
    fold: int | None  # None if it owes nothing to any record
    source: str


def list_lessons(records: list[Record], random: Generator) -> Iterator[Lesson]:
    real = _Rhythms(records)
    for record, heart in real.hearts.items():
        yield from _cut(examples.of_list(heart), record.fold, record.set, random, 3)
    for number in range(_LISTS):
        fold = number // 2 % FOLDS if number % 2 else None
        heart = rhythms.synthetic(random) if fold is None else real.varied(fold, random)
        heart = rhythms.miscounted(heart, random, 0.15)
        yield from _cut(examples.of_list(heart), fold, SYNTHETIC, random, 1)


def pulse_lessons(records: list[Record], random: Generator) -> Iterator[Lesson]:
    donors: list[dict[str, list[list[Floats]]]] = [{} for _ in range(FOLDS)]
    for record in records:
        if record.set == CLIP_SET:
            yield from _clip_lessons(record, random)
        elif record.set in TRACE_SETS:
            wave, (heart, start_s) = record.wave(), record.heart()
            true_s = start_s + heart.beats_s
            example = examples.of_wave(wave, true_s, heart.labels)
            yield from _cut(example, record.fold, record.set, random, 4)
            if record.set in _DONORS and len(example.beats) > len(true_s) * 0.9:
                pulses = waves.cut_up(wave, example.start_s + heart.beats_s, heart.are(NORMAL))
                if len(pulses) > 50:
                    donors[record.fold].setdefault(record.set, []).append(pulses)
            for _ in range(TRACE_SETS[record.set] - 1):
                pace = spread(random, 0.8, 1.25)
                again = waves.spoilt(waves.retimed(wave, pace), random)
                example = examples.of_wave(again, true_s / pace, heart.labels)
                yield from _cut(example, record.fold, record.set, random, 2)
    real = _Rhythms(records)
    for number in range(_WAVES):
        fold = number % FOLDS
        is_real, has_donor = random.random(2) < (0.4, 0.6)
        heart = real.varied(fold, random) if is_real else rhythms.synthetic(random)
        heart = rhythms.miscounted(heart, random, 0.1)
        sets = list(donors[fold].values())
        people = sets[random.integers(len(sets))]
        has_donor &= np.median(heart.ppi_ms) > 500  # their pulses are too wide for a faster heart
        donor = people[random.integers(len(people))] if has_donor else None
        wave, true_s = waves.played(heart, random, donor)
        example = examples.of_wave(waves.spoilt(wave, random), true_s, heart.labels)
        yield from _cut(example, fold if is_real or has_donor else None, SYNTHETIC, random, 2)


def _clip_lessons(record: Record, random: Generator) -> Iterator[Lesson]:
    wave = record.wave()
    others = [
        waves.spoilt(waves.retimed(wave, spread(random, 0.85, 1.1)), random) for _ in range(3)
    ]
    for one in (wave, *others):
        for cut in examples.of_clip(one, record.path.name.startswith("af")):
            yield Lesson(cut, record.fold, record.set)


def _cut(
    example: Example, fold: int | None, source: str, random: Generator, times: int
) -> Iterable[Lesson]:
    return [Lesson(cut, fold, source) for _ in range(times) for cut in example.cuts(random)]


class _Rhythms:
    def __init__(self, records: list[Record]) -> None:
        self.hearts = {one: one.heart()[0] for one in records if one.set in {*_RHYTHMS, *LIST_SETS}}

    def varied(self, fold: int, random: Generator) -> Heart:
        while True:
            name = random.choice(list(_RHYTHMS), p=list(_RHYTHMS.values()))
            found = [one for one in self.hearts if (one.set, one.fold) == (name, fold)]
            if found:
                heart = rhythms.varied(self.hearts[found[random.integers(len(found))]], random)
                if heart.labels.count(OTHER) < 5:
                    return heart
