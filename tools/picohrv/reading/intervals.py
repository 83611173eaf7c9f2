"""A list of beat-to-beat intervals, from a column of them or of the beats' times."""

import re
from dataclasses import dataclass

import numpy as np

from picohrv.errors import UserError
from picohrv.reading import clock, marks
from picohrv.reading.agreement import Agreement, pace
from picohrv.reading.audit import IGNORE, Indexes, audit
from picohrv.reading.resemblance import SAMPLE_SIZE, is_filler, is_held, is_padding
from picohrv.reading.roles import is_beat_times
from picohrv.reading.spool import Floats
from picohrv.reading.table import Table
from picohrv.reading.units import Unit, find_unit

MOST_INTERVALS = 500_000
_HEARTBEAT_MS = (200, 3000)
_COARSEST_TIMES_MS = 20
_RARE_BLANKS = 0.05
_SLOWEST_TRACE_HZ = 20
_RESAMPLED = re.compile(r"(resampled|interpolated)\D{0,20}\d\d?(\.\d+)? ?hz", re.IGNORECASE)


@dataclass(frozen=True)
class Intervals:
    ppi_ms: list[float]
    gaps: list[list[int]]  # [index, missing_ms], as in a history line
    notes: list[str]
    flagged: frozenset[int] = frozenset()  # the indexes of those that the file says do not count
    account: str = ""  # how the file was read

    @property
    def duration_s(self) -> float:
        return (sum(self.ppi_ms) + sum(missing for _, missing in self.gaps)) / 1000


def check_count(rows: int) -> None:
    if rows > MOST_INTERVALS:
        raise UserError(f"is over the limit of {MOST_INTERVALS:,} intervals; split it")


def read_intervals(
    table: Table, unit: Unit | None = None, rate: float | None = None, check: bool = True
) -> Intervals:
    """`unit` and `rate` are the user's. Without `check`, each row is taken as the next beat."""
    check_count(len(table))
    field, time = table.roles.signal, table.roles.time
    are_times = is_beat_times(field)
    rows, values, blanks = _between_beats(table) if are_times else _filled(table)
    unit = unit or find_unit(table, values, rate)
    time = time if len(rows) > 2 else None
    # A clock that follows the values beat by beat may yet show what they count.
    if not (time and pace(np.diff(table[time][:][rows]), values)):
        _check_values(table, values * unit.ms, unit, are_times)
    beat_ms = float(np.median(values)) * unit.ms
    agreement = None
    if time:
        kept, unit, agreement = audit(table, time, rows, unit, blanks.sum() * beat_ms)
        rows, values = kept, values[np.isin(rows, kept)]
        _check_values(table, values * unit.ms, unit, are_times)
    if check and not are_times and not (agreement and agreement.is_exact):
        _check_rows(table, values)
    if are_times and not field.is_named("beat"):
        table.notes.append("the times are taken as those of beats; a logger's stamps would not do")
    table.account.say(f"{'beat times' if are_times else 'intervals'} from column {field}, {unit}")
    ms = values * unit.ms
    missing = _missing_ms(table, rows, np.diff(np.cumsum(blanks)[rows], prepend=0), ms, agreement)
    return _assemble(table, rows, ms, missing)


def _filled(table: Table) -> tuple[Indexes, Floats, Floats]:
    """The rows with an interval, their values, and for every row the blanks that it stands for."""
    values = table[table.roles.signal][:]
    fillers = is_filler(values)
    if np.any(wrong := (values < 0) & ~fillers):
        raise UserError(f"line {table.line_of(int(wrong.argmax()))}: an interval is negative")
    if fillers.all():
        raise UserError(f"column {table.roles.signal} holds no readings")
    table.account.leave_out(fillers.sum(), "with a filler for no reading")
    blanks = (fillers & ~is_padding(values)).astype(float)
    for row, count in (table.blanks | table.gaps).items():
        if row < len(blanks):
            blanks[row] += count
    return np.flatnonzero(~fillers), values[~fillers], blanks


def _between_beats(table: Table) -> tuple[Indexes, Floats, Floats]:
    """The same for a column of times. An interval's row is that of the beat that ends it."""
    field = table.roles.signal
    is_beat = np.ones(len(table), bool)
    for mark in table.roles.marks:
        is_beat &= table[mark][:] != marks.NO_BEAT
    between = clock.steps(field, table[field][:][is_beat])
    rows = np.flatnonzero(is_beat)[1:]
    if np.any(between < 0):
        raise clock.backwards(table, int(rows[between.argmin()]))
    if not between.any():
        raise UserError(f"the time in column {field} stands still")
    table.account.leave_out(np.count_nonzero(~is_beat), "labelled as no beat")
    table.account.leave_out(np.count_nonzero(between == 0), "that repeat a beat")
    return rows[between > 0], between[between > 0], np.zeros(len(table))


def _check_values(table: Table, ms: Floats, unit: Unit, are_times: bool) -> None:
    field, ms = table.roles.signal, ms[:SAMPLE_SIZE]
    if np.mean((ms >= 240) & (ms <= 2200)) < 0.7:
        what = "steps" if are_times else "values"
        raise UserError(
            f"line {table.line_of(0)}: {what} like {np.median(ms) / unit.ms:g} in column {field} "
            f"are not intervals {unit}; see --column, --kind and --unit"
        )
    if are_times and np.diff(np.unique(np.round(ms)), prepend=0).min() > _COARSEST_TIMES_MS:
        raise UserError(f"has times or a count in column {field}, too coarse to be those of beats")


def _check_rows(table: Table, values: Floats) -> None:
    """What shows even without a clock that rows are not beats."""
    if is_held(values):
        raise UserError(
            f"column {table.roles.signal} repeats each interval over several rows; keep one row "
            f"a beat, or pick the pulse wave with --column; {IGNORE}"
        )
    is_slow = (table.stated_rate or np.inf) < _SLOWEST_TRACE_HZ
    if not table.roles.time and (is_slow or any(map(_RESAMPLED.search, table.titles))):
        raise UserError(f"says that it is resampled evenly, and so not one row a beat; {IGNORE}")


def _missing_ms(
    table: Table, rows: Indexes, blanks: Floats, ms: Floats, agreement: Agreement | None
) -> Floats:
    """The time just before each interval that is lost, by the clock or else by the blanks."""
    by_blanks = blanks * np.median(ms) if table.gaps else np.minimum(blanks, 1)
    if not agreement or not table.roles.time:
        return by_blanks
    missing, clause = agreement.missing, f"held against {clock.described(table, table.roles.time)}"
    # Blanks are only ticks without a beat, if there are many and the list adds up all the same.
    is_sparse = np.count_nonzero(blanks) < _RARE_BLANKS * len(rows)
    if not agreement.is_exact and (is_sparse or agreement.lost or table.gaps):
        missing = np.where(missing, missing, by_blanks)
    if count := np.count_nonzero(agreement.missing):
        clause += (
            f", which shows lost beats (gaps: {count}, {agreement.missing.sum() / 1000:.1f} s)"
        )
    if (unplaced := agreement.lost - blanks.sum() * np.median(ms)) > np.median(ms):
        clause += f", by which {unplaced / 1000:.0f} s of beats may be missing at unknown places"
    table.account.say(clause)
    return missing


def _assemble(table: Table, rows: Indexes, ms: Floats, missing: Floats) -> Intervals:
    # A strap that loses contact may write all the time until it finds the heart again.
    is_beat = (ms >= _HEARTBEAT_MS[0]) & (ms <= _HEARTBEAT_MS[1])
    left_out = np.cumsum(missing + np.where(is_beat, 0, np.maximum(ms, 1)))[is_beat]
    gaps = [[i + 1, max(1, round(gap))] for i, gap in enumerate(np.diff(left_out).tolist()) if gap]
    notes = list(table.notes)
    if not is_beat.all():
        line = table.line_of(int(rows[is_beat.argmin()]))
        notes.append(f"line {line}: no heartbeat lasts so long or so short; such values are gaps")
        table.account.leave_out(np.count_nonzero(~is_beat), "too long or too short")
    flagged = np.zeros(len(ms), bool)
    for mark in table.roles.marks:
        new = marks.flagged_by(table[mark][:][rows], ms) & ~flagged
        table.account.leave_out(np.count_nonzero(new & is_beat), f"flagged in column {mark}")
        flagged |= new
    return Intervals(
        np.round(ms[is_beat], 1).tolist(),
        gaps,
        list(map(table.account.placed, notes)),
        frozenset(np.flatnonzero(flagged[is_beat]).tolist()),
        str(table.account),
    )
