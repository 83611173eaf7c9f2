"""What a file says of its own beats: a sensor's flags, and a label for each beat."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from picohrv.reading import cells
from picohrv.reading.layout import Column, Field
from picohrv.reading.names import is_name_of
from picohrv.reading.spool import Floats

SOUND, SPOILT, ECTOPIC, NO_BEAT = range(4)

_YES = {"1", "true", "yes", "y", "t", "x", "*"}
_NO = {"0", "false", "no", "n", "f"}
# The single characters are PhysioNet's.
_LABELS = {
    word: meaning
    for meaning, words in {
        SOUND: "n,l,r,.,nn,normal,sinus,ok,good,valid,high,contact",
        ECTOPIC: "v,a,s,f,j,e,q,/,?,x,pvc,pac,apc,ves,sves,veb,sveb,ectopic,premature,abnormal"
        ",ventricular,supraventricular,atrial,fusion,paced,unknown",
        SPOILT: "artifact,artefact,noise,noisy,motion,bad,poor,low,invalid,missed,extra,long,short"
        ",no contact,nocontact,no_contact",
        NO_BEAT: "+,~,|,[,],!",
    }.items()
    for word in words.split(",")
}
_MOST_CODES = 6


@dataclass(frozen=True, kw_only=True)
class Mark(Field):
    """A column whose cells are read as SOUND, SPOILT, ECTOPIC or NO_BEAT."""

    meanings: Mapping[str, int]
    otherwise: int

    def parse(self, cell: str) -> float:
        return SOUND if cells.is_missing(cell) else self.meanings.get(_word(cell), self.otherwise)


def find_marks(columns: Sequence[Column]) -> list[Mark]:
    return [
        Mark(
            column.index,
            column.name,
            False,
            False,
            np.zeros(0),
            meanings=told[0],
            otherwise=told[1],
        )
        for column in columns
        if (told := _meanings(column))
    ]


def flagged_by(marks: Floats, ms: Floats) -> NDArray[np.bool_]:
    """The intervals that do not count. An ectopic beat spoils the one on each side of it."""
    flagged: NDArray[np.bool_] = marks != SOUND
    beats = np.flatnonzero(marks == ECTOPIC)
    inner = beats[beats > 0]
    # A label stands by the interval that its beat ends or, if that is the pause, starts.
    starts = len(inner) and np.mean(ms[inner] > 1.05 * ms[inner - 1]) > 0.7
    flagged[np.clip(beats + (-1 if starts else 1), 0, len(ms) - 1)] = True
    return flagged


def _meanings(column: Column) -> tuple[Mapping[str, int], int] | None:
    """What the words of a column mean, and what any other does. None if it marks nothing."""
    name = column.name
    words = Counter(_word(cell) for cell in column.cells if not cells.is_missing(cell))
    is_switch = words.keys() <= _YES | _NO
    is_code = len(words) <= _MOST_CODES and all(len(word) < 3 and word.isdigit() for word in words)
    if is_name_of(name, "spoilt", "ectopic") and (is_switch or (is_code and "0" in words)):
        return dict.fromkeys(_NO, SOUND), ECTOPIC if is_name_of(name, "ectopic") else SPOILT
    if is_name_of(name, "sound") and is_switch:
        # A sensor that cannot tell contact writes 0 throughout.
        is_idle = "contact" in name.lower() and not words.keys() & _YES
        return None if is_idle else (dict.fromkeys(_NO, SPOILT), SOUND)
    meanings = Counter(_LABELS.get(word) for word in words.elements())
    is_sparse = words.total() < len(column.cells) / 2
    if meanings[None] < words.total() / 10 and (meanings[SOUND] or is_sparse):
        return _LABELS, ECTOPIC
    if is_name_of(name, "verdict") and is_code and words:
        usual, count = words.most_common(1)[0]
        if count >= 0.75 * len(column.cells):
            return {usual: SOUND}, ECTOPIC
    return None


def _word(cell: str) -> str:
    return cell.lower().removesuffix(".0")
