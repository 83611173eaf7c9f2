"""The reference recordings as the fit uses them, each in one fold with all of the same person."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from picohrv.errors import UserError
from picohrv.hearts import ECTOPIC, NORMAL, OTHER, Floats, Heart
from picohrv.reading import read_trace
from picohrv.validation.reference import Reference, read_heart, read_reference
from picohrv.validation.scores import near_median

FOLDS = 3
# How many times each set is heard: once as it is, and then at another pace and spoilt.
TRACE_SETS = {
    "young": 3,
    "young-hobby": 2,
    "students": 3,
    "camera": 5,
    "pulsesensor": 2,
    "healthy": 2,
    "capnobase": 2,
    "capnobase-hobby": 1,
    "bidmc": 2,
    "treadmill": 2,
    "made-still": 1,
    "made-moving": 3,
}
LIST_SETS = ("rhythms-healthy", "rhythms-clinic")
CLIP_SET = "af-clips"
_PATIENTS = ("capnobase", "bidmc", "treadmill", "pulsesensor", "healthy")


@dataclass(frozen=True)
class Record:
    path: Path
    fold: int

    @property
    def set(self) -> str:
        return self.path.parent.name

    def wave(self) -> Floats:
        blocks = read_trace(self.path).blocks()
        return np.concatenate([np.array(block, float) for block in blocks])

    def heart(self) -> tuple[Heart, float]:
        """With the time of its first beat."""
        if self.set in LIST_SETS:
            return read_heart(self.path), 0
        reference = read_reference(self.path)
        ppi_ms = np.diff(reference.beats_s) * 1000
        return Heart(ppi_ms, _labels(reference, ppi_ms)), reference.beats_s[0]


def find_records(data: Path) -> list[Record]:
    return [record for name in (*TRACE_SETS, *LIST_SETS, CLIP_SET) for record in _set(data / name)]


def _set(folder: Path) -> Iterator[Record]:
    paths = sorted(folder.glob("*.rr" if folder.name in LIST_SETS else "*.txt"))
    if not paths:
        raise UserError(
            f"{folder}: no recordings. docs/accuracy.md lists the sets that a fit needs"
        )
    people = sorted(set(map(_person, paths)))
    for path in paths:
        yield Record(path, people.index(_person(path)) % FOLDS)


def _person(path: Path) -> str:
    if path.parent.name.startswith("young"):
        return path.stem[0]
    return path.stem.split("_")[path.parent.name == CLIP_SET]


def _labels(reference: Reference, ppi_ms: Floats) -> str:
    """No rater has labelled these. In patients' steady hearts, a plainly early beat is ectopic."""
    labels = np.full(len(ppi_ms), NORMAL)
    if reference.trace.parent.name.startswith(_PATIENTS):
        steps = np.diff(np.log(ppi_ms), prepend=np.log(ppi_ms[0]))
        regular = near_median(ppi_ms, 0.2)
        early = ~regular & (steps < -0.2) & (np.roll(steps, -1) > 0.2)
        odd = ~regular | (np.abs(steps) > max(0.08, 8 * np.median(np.abs(steps))))
        labels[odd & ~np.roll(early, 1) & ~np.roll(early, 2)] = OTHER
        labels[early] = ECTOPIC
    for start_s, end_s in reference.skips_s:
        labels[(reference.beats_s[1:] >= start_s) & (reference.beats_s[:-1] <= end_s)] = OTHER
    labels[(ppi_ms > 2200) | (ppi_ms < 250)] = OTHER
    return NORMAL + "".join(labels)
