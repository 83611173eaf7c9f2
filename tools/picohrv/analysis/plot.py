"""A picture of a recording: its wave, its beats and what was rejected."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from typer import format_filename

from picohrv.analysis.findings import Findings
from picohrv.errors import UserError
from picohrv.reading import Trace
from picohrv.reading.spool import Floats
from pulsecore.beat import (
    AFTER,
    DISTORTED,
    DOUBTFUL,
    EARLY,
    FIRST,
    FLAGGED,
    LATE,
    RATE_HZ,
    STRAY,
    Beat,
)

FORMATS = (".png", ".svg", ".pdf")
_ROW_S = 30
_MOST_ROWS = 12
_MOST_POINTS = 200_000
_MOST_MARKS = 300  # More accepted beats in a row would hide the wave.
_WAVE, _ACCEPTED, _OTHER = "#44546a", "#1a8f6a", "#222222"
_VERDICTS: dict[str | None, tuple[str, str]] = {
    None: ("accepted", _ACCEPTED),
    FIRST: ("no beat before it", "#888888"),
    DISTORTED: ("distorted pulse", "#e09f1f"),
    EARLY: ("early or extra", "#d1495b"),
    LATE: ("late or missed", "#7a5cc7"),
    AFTER: ("follows an early or late one", "#3c8dcf"),
    DOUBTFUL: ("in a doubtful stretch", "#b0739b"),
    FLAGGED: ("flagged in the file", "#5b6b2f"),
    STRAY: ("out of a steady rhythm", "#a0622d"),
}


def save_plot(findings: Findings, path: Path) -> None:
    analysis, recording = findings.analysis, findings.recording
    reasons = sorted({beat.rejected for beat in analysis.beats if beat.rejected})
    verdicts = {key: _VERDICTS.get(key, (key, _OTHER)) for key in (None, *reasons)}
    colours = {reason: colour for reason, (_, colour) in verdicts.items()}
    row_s = _ROW_S * max(1, math.ceil(analysis.duration_s / _ROW_S / _MOST_ROWS))
    rows = math.ceil(analysis.duration_s / row_s - 0.01) or 1 if isinstance(recording, Trace) else 0

    figure = Figure(figsize=(13, 3.6 + 1.3 * rows), layout="constrained")
    axes = figure.subplots(rows + 1, squeeze=False, height_ratios=[2.2] + [1] * rows)[:, 0]
    _draw_intervals(axes[0], analysis.beats, colours, analysis.duration_s)
    if isinstance(recording, Trace):
        times, wave = _outline(recording)
        for row, strip in enumerate(axes[1:]):
            span = (row * row_s, (row + 1) * row_s)
            _draw_wave(strip, times, wave, analysis.beats, colours, span)
    axes[-1].set_xlabel("Time (s)")

    result = analysis.result
    verdict = (
        f"{result['mean_hr_bpm']:.0f} bpm, RMSSD {result['rmssd_ms']:.1f} ms"
        if result
        else f"no HRV: {analysis.refused}"
    )
    name = format_filename(findings.path.name)
    axes[0].set_title(f"{name}: {verdict}", loc="left", parse_math=False)
    keys = [
        Line2D([], [], ls="", marker=_marker(reason), color=colour, label=label)
        for reason, (label, colour) in verdicts.items()
    ]
    figure.legend(
        handles=keys, ncols=len(keys), loc="outside upper right", frameon=False, handletextpad=0
    )
    try:
        figure.savefig(path, dpi=110)
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from None


def _marker(reason: str | None) -> str:
    return "x" if reason else "."


def _draw_intervals(
    axes: Axes, beats: list[Beat], colours: dict[str | None, str], duration_s: float
) -> None:
    is_crowded = len(beats) > 10 * _MOST_MARKS
    if not is_crowded:
        line = [beat.ppi_ms if beat.ok and beat.ppi_ms else math.nan for beat in beats]
        axes.plot([beat.t_s for beat in beats], line, color=_ACCEPTED, lw=0.7)
    for reason, colour in colours.items():
        size = 1 if is_crowded and not reason else 5
        points = [(b.t_s, b.ppi_ms) for b in beats if b.rejected == reason and b.ppi_ms]
        axes.plot(*np.reshape(points, (-1, 2)).T, _marker(reason), color=colour, ms=size)
    axes.set(xlim=(0, max(duration_s, 1)), ylabel="Interval (ms)")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", alpha=0.25)


def _draw_wave(
    axes: Axes,
    times: Floats,
    wave: Floats,
    beats: list[Beat],
    colours: dict[str | None, str],
    span: tuple[float, float],
) -> None:
    inside = slice(*np.searchsorted(times, span))
    axes.plot(times[inside], wave[inside], color=_WAVE, lw=0.7)
    beats = [beat for beat in beats if span[0] <= beat.t_s < span[1]]
    for reason, colour in colours.items():
        at = [beat.t_s for beat in beats if beat.rejected == reason]
        if reason or len(at) <= _MOST_MARKS:
            axes.plot(at, np.interp(at, times, wave), _marker(reason), color=colour, ms=7)
    axes.set(xlim=span, yticks=[])
    axes.spines[["top", "right", "left"]].set_visible(False)


def _outline(trace: Trace) -> tuple[Floats, Floats]:
    """The wave, broken at gaps. A long one is thinned to each stretch's lowest and highest."""
    stride = 2 * int(trace.duration_s * RATE_HZ / _MOST_POINTS) or 1
    times, values = [], []
    now = 0
    for block in trace.blocks():
        if isinstance(block, int):
            times.append(np.array([now]))
            values.append(np.array([math.nan]))
            now += block
            continue
        starts = np.arange(0, len(block), stride)
        extremes = [edge.reduceat(np.array(block), starts) for edge in (np.minimum, np.maximum)]
        times.append(np.repeat(now + starts, 2))
        values.append(np.column_stack(extremes).ravel())
        now += len(block)
    return np.concatenate(times) / RATE_HZ, np.concatenate(values, dtype=float)
