"""The unit of a list of intervals or of beat times, and where that is known from."""

import re
from typing import NamedTuple

import numpy as np

from picohrv.errors import UserError
from picohrv.reading import clock
from picohrv.reading.names import is_name_of
from picohrv.reading.resemblance import interval_unit_ms
from picohrv.reading.roles import is_beat_times
from picohrv.reading.spool import Floats
from picohrv.reading.stated import sole_rate
from picohrv.reading.table import Table

BLUETOOTH_MS = 1000 / 1024
GIVEN, GUESSED = "by --unit", "by their size"
_NAMED_MS = {"ms": 1.0, "s": 1000.0, "us": 0.001, "ns": 1e-6}
_IN_1024THS = re.compile(r"/ ?1024|1024ths?|(?<=[a-z])_?1024(?! ?hz)", re.I)
_COUNTS = r"(samples|counts|ticks|frames)(?![a-z]| ?(/|per|a) ?s)"
_NAMED_COUNTS = re.compile(rf"(?<!\d )(?<![a-z\d]){_COUNTS}", re.I)  # but not `120 samples`
_TITLED_COUNTS = re.compile(rf"(\bin |units?\W+){_COUNTS}|(?<!\d )samples (at|@) ?\d", re.I)
_SAMPLE_NUMBER = re.compile(r"sample|index|idx|frame", re.I)
_FASTEST_SURE_MS = 400


class Unit(NamedTuple):
    ms: float
    source: str

    def __str__(self) -> str:
        name = next((name for name, ms in _NAMED_MS.items() if ms == self.ms), None)
        return f"in {name or f'units of 1/{1000 / self.ms:.5g} s'} {self.source}"


def given_unit(text: str) -> Unit:
    if fraction := re.fullmatch(r"1/([1-9]\d{0,8}(?:\.\d+)?) ?s?", text):
        return Unit(1000 / float(fraction[1]), GIVEN)
    if text not in _NAMED_MS:
        raise UserError("--unit must be ms, s, us, ns, or a part of a second such as 1/1024")
    return Unit(_NAMED_MS[text], GIVEN)


def find_unit(table: Table, lengths: Floats, rate: float | None) -> Unit:
    """`lengths` are the intervals in the column's unit, and `rate` is the user's."""
    field, header = table.roles.signal, "\n".join(table.header)
    named_s = clock.named_unit_s(field)
    if field.is_clock:
        return Unit(1000, "by their form")
    if _IN_1024THS.search(field.name) or (not named_s and "1/1024" in header):
        return Unit(BLUETOOTH_MS, "by the header")
    if named_s == 1e-6:
        return Unit(0.001, "by the header")
    usual = float(np.median(lengths))
    if usual > 20 and named_s != 0.001 and np.all(lengths == np.rint(lengths)):
        hz = rate or table.stated_rate or sole_rate(header)
        if _are_counts(table, usual, has_rate=bool(hz)):
            if hz:
                return Unit(1000 / hz, f"as samples, by {'--rate' if rate else 'the header'}")
            raise UserError(
                f"column {field} seems to count samples, at a rate that is not stated; "
                "give it with --rate, or use --unit ms"
            )
    by_size = 1e-6 if usual > 1e8 else 0.001 if usual > 1e5 else interval_unit_ms(lengths)
    if named_s and by_size == named_s * 1000:
        return Unit(by_size, "by the header")
    return Unit(by_size, GUESSED)


def titles_counts(table: Table) -> bool:
    """Whether a title says something like `RR intervals in samples`."""
    told = (title for title in table.titles if _TITLED_COUNTS.search(title))
    return any(is_name_of(part, "intervals") for title in told for part in title.split(","))


def _are_counts(table: Table, usual: float, has_rate: bool) -> bool:
    field, time = table.roles.signal, table.roles.time
    if time and clock.named_unit_s(time) and not has_rate:
        return False  # The clock will tell.
    if _NAMED_COUNTS.search(field.name) or any(map(_TITLED_COUNTS.search, table.titles)):
        return True
    if is_beat_times(field):
        return has_rate or usual < _FASTEST_SURE_MS or bool(_SAMPLE_NUMBER.search(field.name))
    if not time or not _SAMPLE_NUMBER.search(time.name) or clock.named_unit_s(time):
        return False
    return bool(abs(np.median(np.diff(time.sample)) / usual - 1) < 0.02)
