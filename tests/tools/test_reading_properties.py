"""One heart in many forms gives the same figures or a named refusal, and never other figures."""

import random
import re

import numpy as np
import pytest

from picohrv.errors import UserError
from picohrv.reading import read
from tests.support import exports

HEARTS = [(48, 70), (57, 45), (60, 30), (63, 90), (72, 35), (85, 20), (100, 12), (140, 6)]
ROUNDS = 24


def beats(ppi, chance):
    return list(zip(np.cumsum(ppi), ppi, strict=True))


def stamped_at_the_start(ppi, chance):
    return [(end - ms, ms) for end, ms in beats(ppi, chance)]


def fillers(ppi, chance):
    filler = chance.choice([-1, 0, -999, 65535, "NaN", ""])
    return [(end, filler if chance.random() < 0.03 else ms) for end, ms in beats(ppi, chance)]


def dropout(ppi, chance):
    rows, at = beats(ppi, chance), chance.randrange(20, 80)
    return rows[:at] + rows[at + chance.randrange(6, 25) :]


def stamps_step_back(ppi, chance):
    back, every = chance.randrange(3000, 5000), chance.randrange(25, 70)
    rows = enumerate(beats(ppi, chance))
    return [(end + 5000 - back * (i // every % 2), ms) for i, (end, ms) in rows]


def doubled(ppi, chance):
    share = chance.choice([1, 1, 0.3, 0.1])
    return [row for row in beats(ppi, chance) for _ in range(1 + (chance.random() < share))]


def sent_again(ppi, chance):
    rows = beats(ppi, chance)
    return [row for at in range(0, len(rows), 5) for row in rows[max(0, at - 2) : at + 5]]


def polled(ppi, chance):
    ends = np.cumsum(ppi)
    ticks = np.arange(ends[0], ends[-1], chance.choice([40, 100, 250, 500, 1000, 1000, 2000, 5000]))
    return list(zip(ticks, ppi[np.searchsorted(ends, ticks, "right") - 1], strict=True))


def resampled(ppi, chance):
    ends = np.cumsum(ppi)
    ticks = np.arange(ends[0], ends[-1], chance.choice([100, 250, 500, 1000]))
    return list(zip(ticks, np.rint(np.interp(ticks, ends, ppi)).astype(int), strict=True))


def two_straps(ppi, chance):
    other = exports.heart(chance.randrange(55, 95), 40, seed=99)
    return sorted(beats(ppi, chance) + beats(other, chance))


def lost_beats(ppi, chance):
    share = chance.choice([0.02, 0.1, 0.2, 0.4])
    return [row for row in beats(ppi, chance) if chance.random() > share]


def in_1024ths(ppi, chance):
    return [(end, round(ms * 1.024)) for end, ms in beats(ppi, chance)]


def in_samples(ppi, chance):
    rate = chance.choice([360, 500, 512, 2000])
    return [(end, round(ms * rate / 1000)) for end, ms in beats(ppi, chance)]


SOUND = [beats, stamped_at_the_start, fillers, dropout, stamps_step_back]
FAULTY = [doubled, sent_again, polled, resampled, two_straps, lost_beats, in_1024ths, in_samples]
CAUSES = "repeat|resampled|more than one|beats are lost|count samples|are not intervals"


def attempt(logger, seed, path):
    """The heart, what was read of it or why not, and the form for a failure's message."""
    chance = random.Random(f"{logger.__name__}{seed}")
    ppi = exports.heart(*chance.choice(HEARTS), seed=seed)
    clock, stamp = chance.choice(exports.EXACT_CLOCKS + exports.ROUGH_CLOCKS)
    in_seconds = chance.random() < 0.3 and logger not in (in_1024ths, in_samples, fillers)
    names = [clock, chance.choice(exports.NAMES), "HR"]
    rows = [
        [stamp(end), f"{ms / 1000:.3f}" if in_seconds else ms, 60 + i % 7]
        for i, (end, ms) in enumerate(logger(ppi, chance))
    ]
    container = chance.choice(sorted(exports.CONTAINERS))
    path.write_text(exports.CONTAINERS[container](names, rows), encoding="utf-8")
    form = f"seed {seed}: {container}, {names}, {rows[:3]}, {60_000 / ppi.mean():.0f} bpm"
    try:
        return ppi, read(path), form
    except UserError as error:
        return ppi, str(error), form


def assert_same_heart(ppi, found, form):
    """Of a part of the heart's beats, the figures are near those of all."""
    whole = len(found.ppi_ms) == len(ppi)
    assert np.mean(found.ppi_ms) == pytest.approx(ppi.mean(), rel=0.002 if whole else 0.015), form
    share = 0.03 if whole else 0.08 if len(found.ppi_ms) > 0.9 * len(ppi) else 0.25
    rmssd = exports.rmssd(found.ppi_ms, found.gaps)
    assert rmssd == pytest.approx(exports.rmssd(ppi), rel=share, abs=0.5), form


@pytest.mark.parametrize("logger", SOUND)
def test_a_sound_log_is_read(logger, tmp_path):
    for seed in range(ROUNDS):
        ppi, found, form = attempt(logger, seed, tmp_path / "log")
        assert not isinstance(found, str), form
        assert_same_heart(ppi, found, form)
        if logger in (beats, stamped_at_the_start):
            assert (found.ppi_ms, found.gaps) == (list(ppi), []), form
        if logger is dropout:
            [[_, missing_ms]] = found.gaps
            assert missing_ms == pytest.approx(ppi.sum() - sum(found.ppi_ms), abs=1500), form


@pytest.mark.parametrize("logger", FAULTY)
def test_a_faulty_log_is_repaired_or_refused_with_the_cause(logger, tmp_path):
    repaired = 0
    for seed in range(ROUNDS):
        ppi, found, form = attempt(logger, seed, tmp_path / "log")
        if isinstance(found, str):
            assert re.search(CAUSES, found), form
        else:
            assert_same_heart(ppi, found, form)
            repaired += 1
    least = {doubled: 0.9, in_1024ths: 1, resampled: 0, two_straps: 0}.get(logger, 0.25)
    assert repaired >= least * ROUNDS
