"""Scores by kind of window: of labelled rhythms, and of clips whose names give their rhythm."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from picohrv.hearts import ECTOPIC, FIBRILLATING, NORMAL, Heart
from picohrv.reading import Intervals, Trace
from picohrv.validation.methods import WINDOW_S, ListMethod, Method
from picohrv.validation.reference import read_heart, read_labels, read_reference
from picohrv.validation.scores import align, mean, rmssd

HEALTHY, WITH_ECTOPIC, AF, SINUS = "healthy", "ectopic", "AF", "sinus"
CLIP_KINDS = {"af_": AF, "sinus_": SINUS}
_LEAST_DIFFERENCES = 10
_WRONG_MS, _WRONG_SHARE = 10, 0.25


@dataclass(frozen=True)
class Case:
    """One window or clip, as one method saw it."""

    kind: str
    method: str
    reported: bool
    true_ms: float | None = None
    measured_ms: float | None = None

    @property
    def wrong(self) -> bool:
        if self.true_ms is None or self.measured_ms is None:
            return self.reported and self.kind == AF
        return abs(self.measured_ms - self.true_ms) > max(_WRONG_MS, _WRONG_SHARE * self.true_ms)


def list_cases(path: Path, methods: dict[str, ListMethod]) -> Iterator[Case]:
    heart = read_heart(path)
    for label, method in methods.items():
        yield from _cases(heart, 0, label, method(Intervals(heart.ppi_ms.tolist(), [], [])))


def trace_cases(
    path: Path, methods: dict[str, Method], read: Callable[[Path], Trace]
) -> Iterator[Case]:
    true_s = read_reference(path).beats_s
    heart = Heart(np.diff(true_s) * 1000, read_labels(path, len(true_s)))
    trace = read(path)
    for label, method in methods.items():
        found = method(trace)
        lag_s, _, _ = align(found.beats_s, true_s)
        yield from _cases(heart, true_s[0] + lag_s, label, found.rmssd_ms)


def clip_cases(
    path: Path, methods: dict[str, Method], read: Callable[[Path], Trace]
) -> Iterator[Case]:
    kind = CLIP_KINDS[path.name.partition("_")[0] + "_"]
    trace = read(path)
    for label, method in methods.items():
        yield Case(kind, label, method(trace).has_result)


def _cases(heart: Heart, start_s: float, method: str, found: list[float | None]) -> Iterator[Case]:
    numbers = (start_s + heart.beats_s[1:]) // WINDOW_S
    normal = heart.are(NORMAL)
    for number, measured_ms in enumerate(found):
        inside = np.flatnonzero(numbers == number)
        if not len(inside):
            continue
        labels = set(heart.labels[inside[0] : inside[-1] + 2])
        differences = np.sum(normal[inside][1:] & normal[inside][:-1])
        if labels == {FIBRILLATING}:
            yield Case(AF, method, measured_ms is not None)
        elif labels <= {NORMAL, ECTOPIC} and differences >= _LEAST_DIFFERENCES:
            true_ms = rmssd(heart.ppi_ms[inside], normal[inside])
            kind = WITH_ECTOPIC if ECTOPIC in labels else HEALTHY
            yield Case(kind, method, measured_ms is not None, true_ms, measured_ms)


def tally(name: str, cases: Iterable[Case]) -> list[dict[str, Any]]:
    """A row for each kind of window and method."""
    groups: dict[str, dict[str, list[Case]]] = {}
    for case in cases:
        groups.setdefault(case.kind, {}).setdefault(case.method, []).append(case)
    return [
        {"set": name, "kind": kind, "method": method, "windows": len(group)} | _scores(group)
        for kind in sorted(groups, key=lambda kind: (kind == AF, kind != HEALTHY))
        for method, group in groups[kind].items()
    ]


def _scores(cases: list[Case]) -> dict[str, float | None]:
    errors = [
        abs(case.measured_ms - case.true_ms)
        for case in cases
        if case.true_ms is not None and case.measured_ms is not None
    ]
    known = [case for case in cases if case.true_ms is not None or case.kind == AF]
    scores = {
        "error_ms": mean(errors),
        "wrong_pct": mean([100.0 * case.wrong for case in known]),
        "reported_pct": mean([100.0 * case.reported for case in cases]),
    }
    return {key: value and round(value, 4) for key, value in scores.items()}
