"""A file's samples as the meter would have taken them: 250 Hz, 16 bits, the pulse pointing up."""

import math
from array import array
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from picohrv.errors import UserError
from picohrv.reading.rate import Timing
from picohrv.reading.resample import Resampler
from picohrv.reading.roles import is_light
from picohrv.reading.scale import FULL_SCALE, choose_scale, survey
from picohrv.reading.spool import Floats, Spool
from picohrv.reading.table import Table
from picohrv.reading.uneven import evened
from pulsecore.beat import RATE_HZ

_BLOCK = 1 << 13
_BRIGHTEST = (1 << 18) - 1


class Trace:
    """In both streams an int stands for that many lost samples. Each can be read again."""

    def __init__(self, table: Table, timing: Timing, invert: bool | None) -> None:
        rate, gaps = timing.rate, timing.gaps
        self.rate = rate  # the file's own
        self.notes = table.notes + timing.notes
        self._resampler = Resampler(rate / RATE_HZ)
        signal, red, infrared = table.roles.signal, table.roles.red, table.roles.infrared
        self._signal = table[signal]
        self._light = (table[red], table[infrared]) if red and infrared else None
        seen = survey(self._signal, rate)
        if seen.is_whole and not seen.is_meters and (rows := _mend_run_ons(self._signal)):
            self.notes.append(
                f"line {table.line_of(rows[0])}: two samples ran together, and their neighbours "
                f"stand in for them ({len(rows)} in all)"
            )
            seen = survey(self._signal, rate)
        if uneven := timing.uneven:
            self._signal, gaps = evened(self._signal, uneven, seen.is_whole)
            if self._light:
                reds, infrareds = (evened(light, uneven, seen.is_whole)[0] for light in self._light)
                self._light = reds, infrareds
            if not len(self._signal):
                raise UserError("has no two samples near in time; --no-clock ignores the times")
            seen = replace(survey(self._signal, rate), is_meters=seen.is_meters)
        self._gaps = gaps
        self.duration_s = (len(self._signal) + sum(gaps.values())) / rate
        self._scale = choose_scale(seen, is_light(signal))
        self._invert = is_light(signal) if invert is None else invert
        if seen.falls_faster and not self._invert:
            self.notes.append("the pulse seems to point down; if so, use --invert")
        if signal.is_named("ecg"):
            self.notes.append("this seems to be an ECG, and the detector is made for a pulse wave")
        table.account.say(
            f"a trace from column {signal}{', turned over' * self._invert}, "
            f"at {rate:.4g} Hz {timing.source}" + (f"; gaps: {len(gaps)}" if gaps else "")
        )
        self.account = str(table.account)  # how the file was read

    @property
    def has_light(self) -> bool:
        return self._light is not None

    def blocks(self) -> Iterator["array[int] | int"]:
        """Blocks for Detector.feed. A meter's own recording comes through unchanged."""
        for piece in self._pieces():
            if isinstance(piece, int):
                yield piece
                continue
            scaled = self._scale.apply(self._values(self._signal, *piece), piece[1])
            upright = FULL_SCALE - scaled if self._invert else scaled
            yield array("H", upright.astype(np.uint16).tobytes())

    def light_blocks(self) -> Iterator["tuple[array[int], array[int]] | int"]:
        """Blocks of raw red and infrared light, as an 18-bit sensor would count it."""
        if self._light is None:
            return
        seen = [survey(column, self.rate) for column in self._light]
        high = max(channel.high for channel in seen)
        is_counts = high <= _BRIGHTEST and all(channel.is_whole for channel in seen)
        gain = 1 if is_counts or high <= 0 else 0.8 * _BRIGHTEST / high
        for piece in self._pieces():
            if isinstance(piece, int):
                yield piece
                continue
            light = [self._values(column, *piece) * gain for column in self._light]
            red, infrared = np.clip(np.rint(light), 0, _BRIGHTEST).astype(np.intc)
            yield array("i", red.tobytes()), array("i", infrared.tobytes())

    def _values(self, column: Spool, rows: range, positions: Floats) -> Floats:
        if self.rate == RATE_HZ:
            return column[int(positions[0]) : int(positions[-1]) + 1]
        return self._resampler.at(column, rows, positions)

    def _pieces(self) -> Iterator[tuple[range, Floats] | int]:
        """Gaps, and for each block its unbroken run of rows and where its samples lie in it."""
        ratio = self.rate / RATE_HZ
        start = lost = done = 0
        for stop in sorted({*self._gaps, len(self._signal)}):
            end = max(done, math.ceil((stop + lost) / ratio))
            for first in range(done, end, _BLOCK):
                samples = np.arange(first, min(first + _BLOCK, end))
                yield range(start, stop), np.clip(samples * ratio - lost, start, stop - 1)
            if stop in self._gaps:
                lost += self._gaps[stop]
                done = max(end, math.ceil((stop + lost) / ratio))
                yield done - end
            start = stop


def _mend_run_ons(column: Spool) -> list[int]:
    """A serial line that loses a line end joins 512 and 514 into 512514, which upsets the scale."""
    rows = []
    for start, values in column.slices(_BLOCK, overlap=2):
        before, after = values[:-2], values[2:]
        around = (before + after) / 2
        is_wild = (np.minimum(before, after) >= 100) & (values[1:-1] > 50 * around)
        for place in np.flatnonzero(is_wild):
            rows.append(start + 1 + int(place))
            column[rows[-1]] = round(around[place])
    return rows
