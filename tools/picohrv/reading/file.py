"""Opens a file as a trace or as a list of intervals."""

from dataclasses import replace
from itertools import chain, compress
from pathlib import Path
from typing import NamedTuple

from picohrv.errors import UserError
from picohrv.reading.account import Account
from picohrv.reading.audit import IGNORE
from picohrv.reading.binary import decoded
from picohrv.reading.dialects import as_columns
from picohrv.reading.intervals import Intervals, check_count, read_intervals
from picohrv.reading.kind import Kind, find_kind
from picohrv.reading.layout import find_layout
from picohrv.reading.marks import find_marks
from picohrv.reading.rate import FASTEST_HZ, check_rate, claimed_rate, find_timing
from picohrv.reading.roles import RESULTS, assign_roles
from picohrv.reading.table import Table
from picohrv.reading.text import Chunk, chunks, count_lines
from picohrv.reading.trace import Trace
from picohrv.reading.units import given_unit

LONGEST_HOURS = 48
SCREENED_SUFFIX = ".nn.txt"  # NN, normal to normal, is the usual name for screened intervals.


class _Given(NamedTuple):
    rate: float | None
    column: str | None
    kind: Kind | None
    only: str | None
    clock: bool


def read(
    path: Path,
    rate: float | None = None,
    column: str | None = None,
    invert: bool | None = None,
    kind: Kind | None = None,
    unit: str | None = None,
    only: str | None = None,
    clock: bool = True,
) -> Trace | Intervals:
    """The whole file is checked before this returns. What is None is found from the file.

    The arguments are `picohrv analyze`'s options of the same names.
    """
    account = Account()
    try:
        if rate is not None:
            check_rate(rate, "--rate")
        in_unit = given_unit(unit) if unit else None
        if unit or path.name.endswith(SCREENED_SUFFIX):
            kind = kind or Kind.INTERVALS
        table = _read_table(path, _Given(rate, column, kind, only, clock), account)
        if not kind:
            kind, doubts = find_kind(table, rate or claimed_rate(table, path))
            table.notes += doubts
        if kind is Kind.INTERVALS:
            intervals = read_intervals(table, in_unit, rate, check=clock)
            _check_length(intervals.duration_s)
            return intervals
        timing = find_timing(table, rate, path)
        _check_length((len(table) + sum(timing.gaps.values())) / timing.rate)
        trace = Trace(table, timing, invert)
        _check_length(trace.duration_s)
        return trace
    except OSError as error:
        raise UserError(f"{path}: {error.strerror or error}") from None
    except UserError as error:
        raise UserError(f"{path}: {account.placed(str(error))}") from None


def read_trace(
    path: Path,
    rate: float | None = None,
    column: str | None = None,
    invert: bool | None = None,
    only: str | None = None,
    clock: bool = True,
) -> Trace:
    """Like read, for where a list of intervals will not do."""
    recording = read(path, rate, column, invert, only=only, clock=clock)
    if isinstance(recording, Intervals):
        raise UserError(f"{path}: holds intervals, and a trace of samples is needed")
    return recording


def _read_table(path: Path, given: _Given, account: Account) -> Table:
    if binary := decoded(path, given.column, account):
        head, rest, column = next(binary, Chunk([], [])), binary, None
    else:
        column = given.column
        head, rest = as_columns(chunks(path), column, given.only, account)
    layout = find_layout(head)
    if not column and any(each.names_results for each in layout.columns):
        raise UserError(RESULTS)
    roles = assign_roles(layout.fields, column, find_marks(layout.columns))
    if not given.clock:
        roles = replace(roles, time=None)
    elif any(each.is_diary for each in layout.columns):
        raise UserError(f"has a row for each day, so it {RESULTS}; {IGNORE}")
    table = Table(layout, roles, account)
    if following := next(rest, None):
        if path.is_file() and account.row_name == "line":
            rows_a_line = len(table) / max(1, len(set(compress(head.numbers, head.lines))))
            _check_outlook(table, round(count_lines(path) * rows_a_line), given, path)
        for chunk in chain([following], rest):
            table.add(chunk)
            _check_length(len(table) / FASTEST_HZ)
    table.finish()
    return table


def _check_outlook(start: Table, rows: int, given: _Given, path: Path) -> None:
    """Refuses a file of `rows` that is over a limit, going by its start, to spare the wait."""
    rate, kind = given.rate, given.kind
    try:
        kind = kind or find_kind(start, rate or claimed_rate(start, path))[0]
        rate = find_timing(start, rate, path).rate if kind is Kind.TRACE else None
    except UserError:
        rate = None  # The rest of the file may yet make sense of it.
    if kind is Kind.INTERVALS:
        check_count(rows)
    _check_length(rows / (rate or FASTEST_HZ))


def _check_length(seconds: float) -> None:
    if seconds > LONGEST_HOURS * 3600:
        hours = seconds / 3600
        raise UserError(f"lasts {hours:.1f} h, over the limit of {LONGEST_HOURS} h; split it")
