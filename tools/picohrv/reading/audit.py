"""Holds intervals against their clock: repairs what has one sure reading, and refuses the rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from picohrv.errors import UserError
from picohrv.reading import clock
from picohrv.reading.agreement import Agreement, compare, pace
from picohrv.reading.layout import Field
from picohrv.reading.roles import RESULTS
from picohrv.reading.spool import Floats
from picohrv.reading.table import Table
from picohrv.reading.units import BLUETOOTH_MS, GIVEN, GUESSED, Unit

Indexes = NDArray[np.intp]

IGNORE = "if each row really is the next beat, use --no-clock"
_MOST_MISFIT = 0.03  # With that share of beats lost unseen, RMSSD is off by 5 % at worst.
_LONGEST_SLIP_MS = 15_000
_LEAST_HELD = 0.08
_EVEN_ROWS = 60
_DIARY_MS = 20_000


class Audit(NamedTuple):
    rows: Indexes  # those that are beats
    unit: Unit
    agreement: Agreement


def audit(table: Table, field: Field, rows: Indexes, unit: Unit, blank_ms: float) -> Audit:
    """`rows` hold a value. `blank_ms` is the time that the others stand for, if each is a beat."""
    values = table[table.roles.signal][:][rows]
    times = _times_ms(table, field, rows, values * unit.ms)

    def attempt(kept: Indexes) -> Audit:
        between = np.diff(times[kept])
        found, scale = _unit_by_clock(table, field, between, values[kept], unit)
        return Audit(rows[kept], found, compare(between * scale, values[kept] * found.ms))

    best = whole = attempt(np.arange(len(rows)))
    if whole.agreement.surplus:
        best = min(
            [whole, *map(attempt, _repairs(times, values))], key=lambda a: a.agreement.misfit
        )
    times, ms = (column[np.isin(rows, best.rows)] for column in (times, values * best.unit.ms))
    fault = _fault(best.agreement, np.diff(times), ms, blank_ms, best is not whole)
    if fault:
        raise UserError(f"by the time in column {field}, {fault}; {IGNORE}")
    table.account.leave_out(len(rows) - len(best.rows), "that repeat a beat")
    return best


def _times_ms(table: Table, field: Field, rows: Indexes, ms: Floats) -> Floats:
    between = np.diff(np.cumsum(np.append(0, clock.steps(field, table[field][:])))[rows])
    # An interval may be logged many times over, so the clock's unit goes by those that are new.
    step = abs(clock.usual_step(between)) * len(ms) / (np.count_nonzero(np.diff(ms)) + 1)
    if step:
        between *= 1000 * clock.unit_s(field, step, float(np.median(ms)) / 1000)
    if between.min() < -_LONGEST_SLIP_MS or np.mean(between < 0) > 0.5:
        fault = clock.backwards(table, int(rows[between.argmin() + 1]))
        raise UserError(f"{fault}, as where rows repeat or recordings are joined; {IGNORE}")
    return np.cumsum(np.append(0, between))


def _unit_by_clock(
    table: Table, field: Field, between: Floats, values: Floats, unit: Unit
) -> tuple[Unit, float]:
    """The intervals' unit, and a factor for the clock if it is that whose unit was mistaken."""
    ms = values * unit.ms
    ratio = pace(between, ms)
    is_given = unit.source == GIVEN
    may_count = unit.ms == 1 and not is_given and np.all(values == np.rint(values))
    if not ratio and may_count and not _is_even(between, values):
        drift = compare(between, ms).drift  # Even a rough clock shows 2.4 % in time.
        ratio = BLUETOOTH_MS if drift and abs(drift + 0.024) < 0.005 else None
    if not ratio or abs(ratio - 1) < 0.01:
        return unit, 1
    if not is_given and abs(ratio / BLUETOOTH_MS - 1) < 0.005:
        return Unit(unit.ms * BLUETOOTH_MS, "by the clock"), 1
    stamps = table[field][:]
    is_timed = clock.named_unit_s(field) or stamps[0] > 1e9 or np.any(stamps != np.rint(stamps))
    could_count = may_count and unit.source == GUESSED and 300 < ratio * np.median(ms) < 2000
    if could_count and is_timed:
        return Unit(1000 / round(1000 / ratio), "as samples, by the clock"), 1
    if is_given or not (could_count or clock.named_unit_s(field)):
        return unit, 1 / ratio
    raise UserError(
        f"the time in column {field} runs {ratio:.3g} times as fast as the intervals add up, so "
        "one of them may count samples; give the intervals' unit, as in --unit ms or --unit 1/250"
    )


def _repairs(times: Floats, values: Floats) -> Iterator[Indexes]:
    """The rows that are left without those stored twice, and without those that hold the last."""
    firsts = np.sort(np.unique(times + 1j * values, return_index=True)[1])
    changes = np.flatnonzero(np.diff(values, prepend=0))
    if 2 < len(firsts) < len(values):
        yield firsts
    if 2 < len(changes) < (1 - _LEAST_HELD) * len(values):
        yield changes


def _is_even(between: Floats, values: Floats) -> bool:
    """Whether rows come by a timer, and not by the beat."""
    step = np.median(between)
    if len(between) < _EVEN_ROWS or step <= 0 or np.any(np.abs(between / step - 1) > 0.3):
        return False
    return bool(between.std() / step < values.std() / values.mean() / 3)


def _fault(
    found: Agreement, between: Floats, ms: Floats, blank_ms: float, is_repaired: bool
) -> str | None:
    total, elapsed = ms.sum(), between.sum() + ms[0]
    gaps = np.count_nonzero(found.missing) / len(ms)
    is_even = _is_even(between, ms)
    # A phone's stamps may step back between batches; two hearts would do so by half of the time.
    slips = -between[between < 0]
    surplus = found.surplus - min(slips.sum() + len(slips) * ms.mean(), 0.4 * total)
    lost = found.lost - blank_ms - slips.max(initial=0)
    if gaps > 1 / 3 and np.median(between) > _DIARY_MS:
        return f"rows lie far apart, so the file {RESULTS}"
    sums = f"the intervals add up to {total / 1000:.0f} s in {elapsed / 1000:.0f} s"
    if is_even and total > (1 - _MOST_MISFIT) * elapsed:
        return (
            f"rows come evenly and {sums}: they are resampled, averaged or repeated, "
            "not one row a beat"
        )
    if surplus > _MOST_MISFIT * total:
        return (
            f"{sums}: rows repeat, or more than one device or person is logged (--only picks "
            "one), or the unit is another (see --unit)"
        )
    most_gaps = 1 if found.is_exact else 2 * _MOST_MISFIT if is_repaired else 1 / 3
    if is_even or lost > _MOST_MISFIT * total or gaps > most_gaps:
        return (
            f"{sums}{' once repeats are left out' * is_repaired}: beats are lost, and the clock "
            "does not show where; log each beat, or see --unit if these count samples"
        )
    return None
