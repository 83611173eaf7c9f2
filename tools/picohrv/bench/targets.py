"""What each figure is called, and what it should be."""

from dataclasses import dataclass
from typing import Any

from rich.table import Table

from picohrv.bench.measure import Figures

_SPEED_UP = 5


@dataclass(frozen=True)
class _Row:
    key: str
    label: str
    digits: int = 0
    most: float | None = None
    least: float | None = None


_ROWS = (
    _Row("us_per_sample", "us per sample", 1, most=25),
    _Row("interrupt_us", "  in the interrupt", 1),
    _Row("fifo_and_detector_us", "  in the FIFO and detector", 1),
    _Row("speed_up", "  times faster than the course's", 1, least=_SPEED_UP),
    _Row("bytes_per_sample", "bytes allocated per sample", 2, most=0),
    _Row("free_heap_bytes", "free heap at the menu", least=110_000),
    _Row("digital_free_heap_bytes", "  with a digital sensor", least=110_000),
    _Row("network_free_heap_bytes", "  with the network code", least=45_000),
    _Row("network_largest_block_bytes", "    in one block", least=17_000),
    _Row("all_services_free_heap_bytes", "  with page, MQTT, Bluetooth too"),
    _Row("all_services_largest_block_bytes", "    in one block"),
    _Row("boot_s", "s from power-on to the menu", 2, most=2.5),
    _Row("wave_fps", "live wave, frames a second", 1, least=25),
    _Row("wave_bytes_per_frame", "  bytes sent per frame"),
    _Row("knob_ms", "ms from knob to display", 1, most=50),
    _Row("short_result_s", "s for the result of 30 s", 2, most=1),
    _Row("results_s", "s for the results of 5 min", 2, most=2.5),
)


def summary(meter: Figures, course: Figures) -> dict[str, Any]:
    """The meter's figures, the course design's under `course`, and the keys `missed`."""
    meter = meter | {"speed_up": course["us_per_sample"] / meter["us_per_sample"]}
    missed = [
        row.key
        for row in _ROWS
        if (row.most is not None and meter[row.key] > row.most)
        or (row.least is not None and meter[row.key] < row.least)
    ]
    return {**_rounded(meter), "course": _rounded(course), "missed": missed}


def table(figures: dict[str, Any]) -> Table:
    """A `summary` for people."""
    shown = Table(box=None, pad_edge=False)
    shown.add_column()
    for heading in ("picohrv", "course", "target", ""):
        shown.add_column(heading, justify="right")
    for row in _ROWS:
        values = (figures[row.key], figures["course"].get(row.key))
        target = f"<= {row.most:,}" if row.most is not None else ""
        target = f">= {row.least:,}" if row.least is not None else target
        verdict = "[red]missed" if row.key in figures["missed"] else "[green]met"
        cells = ("" if value is None else f"{value:,.{row.digits}f}" for value in values)
        shown.add_row(row.label, *cells, target, verdict if target else "")
    return shown


def _rounded(figures: Figures) -> Figures:
    return {
        row.key: round(figures[row.key], row.digits or None) for row in _ROWS if row.key in figures
    }
