"""Whether a table holds samples or intervals, or neither."""

from enum import StrEnum

import numpy as np

from picohrv.errors import UserError
from picohrv.reading import clock
from picohrv.reading.agreement import pace
from picohrv.reading.layout import Field
from picohrv.reading.resemblance import (
    SAMPLE_SIZE,
    could_be_heart_rates,
    could_be_intervals,
    is_padding,
    is_short,
    looks_like_samples,
    swings_like_a_pulse,
)
from picohrv.reading.roles import HEART_RATES, is_beat_times
from picohrv.reading.spool import Floats
from picohrv.reading.table import Table
from picohrv.reading.units import titles_counts

_SHORTEST_USEFUL_S = 10
_FASTEST_BPM = 250
_SAMPLE_STEPS_S = (0.0009, 0.045)
_BEAT_STEPS_S = (0.045, 2.5)
_AS_SAMPLES = "read as samples; if these are intervals, use --kind intervals"


class Kind(StrEnum):
    TRACE = "trace"
    INTERVALS = "intervals"


def find_kind(table: Table, rate: float | None) -> tuple[Kind, list[str]]:
    """With a note if the choice is in doubt. `rate` is one that the user or the file gave."""
    signal, time = table.roles.signal, table.roles.time
    values = table[signal][:SAMPLE_SIZE]
    if not len(values):
        raise UserError("has no rows of numbers")
    fits_the_rate = rate and len(table) >= _SHORTEST_USEFUL_S * rate
    # A name can mislead, since it may be a title such as `Interval training`.
    if fits_the_rate and not time and signal.is_named("intervals") and looks_like_samples(values):
        return Kind.TRACE, [_AS_SAMPLES]
    is_named = signal.is_named("intervals") and not signal.is_named("pulse")
    if is_named or is_beat_times(signal) or titles_counts(table):
        return Kind.INTERVALS, []
    between = clock.steps(time, table[time][:SAMPLE_SIZE]) if time else values[:0]
    if time and values.min() > 0 and pace(between, values):
        return Kind.INTERVALS, []
    by_pace = _by_pace(time, between) if time else None
    if rate and rate * _SAMPLE_STEPS_S[1] < 1:
        by_pace = Kind.INTERVALS
    elif fits_the_rate and by_pace is Kind.INTERVALS:
        by_pace = None  # The rate and the clock disagree, so the values must tell.
    _refuse_heart_rates(signal, values, rate, by_pace)
    values = values[~is_padding(values) & (values != -1)]
    if not len(values) or not could_be_intervals(values):
        return Kind.TRACE, []
    if by_pace is Kind.TRACE or signal.is_named("red", "infrared", "green"):
        return Kind.TRACE, []
    if signal.is_named("intervals") or (by_pace and not signal.is_named("pulse")):
        return Kind.INTERVALS, []
    if not is_short(values) and (fits_the_rate or signal.is_named("pulse")):
        return Kind.TRACE, []
    if fits_the_rate or looks_like_samples(values):
        return Kind.TRACE, [_AS_SAMPLES]
    if rate or not is_short(values):
        return Kind.INTERVALS, ["read as intervals; if these are samples, use --kind trace"]
    return Kind.INTERVALS, []


def _by_pace(field: Field, between: Floats) -> Kind | None:
    """Samples come many to a beat. None if the times do not tell: 2 may be ms or s."""
    step = clock.usual_step(between) if len(between) > 1 else 0
    if step <= 0:
        return None
    if unit := clock.named_unit_s(field):
        return Kind.TRACE if step * unit < _SAMPLE_STEPS_S[1] else Kind.INTERVALS
    as_samples, as_beats = (
        any(low <= step * unit < high for unit in clock.UNITS_S)
        for low, high in (_SAMPLE_STEPS_S, _BEAT_STEPS_S)
    )
    return None if as_samples == as_beats else Kind.TRACE if as_samples else Kind.INTERVALS


def _refuse_heart_rates(
    signal: Field, values: Floats, rate: float | None, by_pace: Kind | None
) -> None:
    is_named = signal.is_named("heart rate")
    if is_named and values.min() >= -1 and 20 < values.max() <= _FASTEST_BPM + 5:
        raise UserError(
            f"column {signal} holds {HEART_RATES}; export the RR intervals, "
            "or see --column and --kind"
        )
    if by_pace is Kind.TRACE or not could_be_heart_rates(values):
        return
    if by_pace or not (rate or swings_like_a_pulse(values)):
        raise UserError(
            f"values like {np.median(values):g} in column {signal} seem to be {HEART_RATES}; "
            "export the RR intervals or, if these are samples, give their --rate"
        )
