"""The meter's detector as a method to score, with the settings that can be swept."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product

import numpy as np

from picohrv.analysis.hrv import Analysis, analyse
from picohrv.analysis.judges import QuickJudge
from picohrv.errors import UserError
from picohrv.reading import Intervals, Trace
from picohrv.validation.reference import Flags, Floats
from pulsecore.detector import Detector
from pulsecore.window import Window

OURS = "picohrv"
WINDOW_S = 30
BREATHING_WINDOW_S = 60
SETTINGS = {
    name: parameter.default
    for name, parameter in inspect.signature(Detector).parameters.items()
    if parameter.annotation is int
}


@dataclass(frozen=True)
class Detection:
    beats_s: Floats
    ok: Flags  # the interval that ends at the beat counts
    rmssd_ms: list[float | None]  # of each whole window
    breaths_per_min: list[float | None] = field(default_factory=list)
    has_result: bool = True  # for the recording as a whole


Method = Callable[[Trace], Detection]
ListMethod = Callable[[Intervals], list[float | None]]  # the RMSSD of each whole window
Networks = Sequence[bytes] | None  # in place of those that the meter has


def our_methods(sweeps: list[str], networks: Networks = None) -> dict[str, Method]:
    """One for every combination of the values in `sweeps`, each of which is NAME=A,B,C."""
    return {label: partial(_detect, one, networks) for label, one in _combinations(sweeps)}


def our_list_methods(sweeps: list[str], networks: Networks = None) -> dict[str, ListMethod]:
    return {label: partial(_screen, one, networks) for label, one in _combinations(sweeps)}


def _combinations(sweeps: list[str]) -> Iterator[tuple[str, dict[str, int]]]:
    values = dict(map(_parse_sweep, sweeps))
    for combination in product(*values.values()):
        settings = dict(zip(values, combination, strict=True))
        yield " ".join(f"{name}={value}" for name, value in settings.items()) or OURS, settings


def _parse_sweep(sweep: str) -> tuple[str, list[int]]:
    name, _, listed = sweep.partition("=")
    if name not in SETTINGS:
        known = ", ".join(f"{name} (now {value})" for name, value in SETTINGS.items())
        raise UserError(f"--set {sweep}: the detector's settings are {known}")
    cells = [cell.strip() for cell in listed.split(",")]
    if not all(cell.isdecimal() for cell in cells):
        raise UserError(f"--set {sweep}: give whole numbers, as in {name}={SETTINGS[name]},0")
    return name, [int(cell) for cell in cells]


def _screen(settings: dict[str, int], networks: Networks, rhythm: Intervals) -> list[float | None]:
    return _rmssds(analyse(rhythm, WINDOW_S, judge=QuickJudge(networks=networks, **settings)))


def _rmssds(analysis: Analysis) -> list[float | None]:
    return [window.result["rmssd_ms"] if window.result else None for window in analysis.windows]


def _detect(settings: dict[str, int], networks: Networks, trace: Trace) -> Detection:
    judge = QuickJudge(networks=networks, **settings)
    analysis = analyse(trace, WINDOW_S, Detector(False, **settings), judge=judge)
    minutes = [Window(judge) for _ in range(int(trace.duration_s // BREATHING_WINDOW_S) + 1)]
    for beat in analysis.beats:
        minutes[int(beat.t_s // BREATHING_WINDOW_S)].add(beat)
    results = [minute.conclude(BREATHING_WINDOW_S)[0] for minute in minutes[:-1]]
    return Detection(
        np.array([beat.t_s for beat in analysis.beats], float),
        np.array([beat.ok for beat in analysis.beats], bool),
        _rmssds(analysis),
        [result["breaths_per_min"] if result else None for result in results],
        analysis.result is not None,
    )
