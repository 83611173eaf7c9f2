"""A trace's sample rate: from the user, a time column, the file's text or its name."""

from pathlib import Path
from typing import NamedTuple

from picohrv.errors import UserError
from picohrv.reading.clock import Clock, described, read_clock
from picohrv.reading.stated import sole_rate
from picohrv.reading.table import Table
from picohrv.reading.uneven import Uneven, find_uneven
from pulsecore.beat import RATE_HZ

SLOWEST_HZ, FASTEST_HZ = 25, 1000


class Timing(NamedTuple):
    rate: float
    gaps: dict[int, int]  # row: samples lost just before it
    notes: list[str]
    source: str = ""  # of the rate
    uneven: Uneven | None = None  # if the samples are yet to be brought to that rate


def find_timing(table: Table, given: float | None, path: Path) -> Timing:
    """--rate wins, then the time column, the file's text and its name."""
    time = table.roles.time
    by_clock = f"by {described(table, time)}" if time else ""
    uneven = find_uneven(time, table[time], table[table.roles.signal]) if time else None
    # A rate that is only the clock's nominal one does not make the samples even.
    if uneven and (not given or 0.95 * uneven.rates[0] < given < 1.05 * uneven.rates[1]):
        rate = check_rate(uneven.rate, f"the time in column {time}")
        return Timing(rate, {}, [], f"{by_clock}, which is uneven, so resampled by it", uneven)
    notes: list[str] = []
    stated = claimed_rate(table, path)
    clock = _clock(table, notes, needed=not (given or table.stated_rate))
    if clock and clock.may_count_rows and (known := given or stated):
        clock = clock._replace(rate=known)
    elif clock and clock.may_count_rows:
        notes.append("the time goes up by 1, taken as ms; if it counts samples, use --rate")
    if given:
        rate, source = given, "by --rate"
    elif clock and not (clock.is_coarse and stated):
        rate = check_rate(clock.rate, f"the time in column {time}")
        source = by_clock
    elif stated:
        rate = check_rate(stated, "the file or its name")
        is_named = not table.stated_rate and sole_rate(path.name)
        source = "by the file's name" if is_named else "as the file states"
        if not table.stated_rate and not is_named:
            notes.append(f"taking the title's {rate:g} Hz as the rate; if wrong, use --rate")
    else:
        rate, source = RATE_HZ, "by default"
        notes.append(f"assuming {RATE_HZ} Hz; if that is wrong, use --rate")
    for teller, other in (("time column", clock and clock.rate), ("file", stated)):
        if other and abs(other / rate - 1) > 0.02:
            notes.append(f"using {rate:.4g} Hz, though the {teller} says {other:.4g} Hz")
    return Timing(rate, table.gaps | (clock.gaps if clock else {}), notes, source)


def claimed_rate(table: Table, path: Path) -> float | None:
    return table.stated_rate or sole_rate(path.name) or sole_rate("\n".join(table.titles))


def check_rate(rate: float, source: str) -> float:
    if not 0.98 * SLOWEST_HZ <= rate <= 1.02 * FASTEST_HZ:
        advice = "" if source == "--rate" else ", and --rate sets it"
        if advice and rate < SLOWEST_HZ / 2:
            advice += ". If each row is an event, --only picks those that are intervals"
        raise UserError(
            f"{source} gives {rate:.5g} Hz; "
            f"the rate must be {SLOWEST_HZ} to {FASTEST_HZ} Hz{advice}"
        )
    return rate


def _clock(table: Table, notes: list[str], needed: bool) -> Clock | None:
    if not table.roles.time:
        return None
    try:
        return read_clock(table, table.roles.time)
    except UserError as fault:
        if needed:
            raise UserError(f"{fault}; use --rate to ignore the time column") from None
        notes.append(f"{fault}; the time column is ignored")
        return None
