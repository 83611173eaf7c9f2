"""All that `analyze` finds in one file, and its line of JSON."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from picohrv.analysis.hrv import Analysis, analyse
from picohrv.reading import Intervals, Trace
from picohrv.spo2.curve import Curve
from picohrv.spo2.ratio import ratio_of
from pulsecore.oximetry import TEXTBOOK_CURVE, percent


@dataclass(frozen=True)
class Findings:
    path: Path
    recording: Trace | Intervals
    analysis: Analysis
    window_s: float | None
    spo2: dict[str, Any] | None

    @property
    def has_light(self) -> bool:
        return isinstance(self.recording, Trace) and self.recording.has_light

    @property
    def reading(self) -> str:
        """In one line: what is in doubt, and then how the file was read."""
        return ". ".join([*self.recording.notes, f"Read as {self.recording.account}"])

    def json_line(self) -> Iterator[str]:
        """In pieces, since a day's beats as one string would double the memory needed."""
        analysis = self.analysis
        head = {
            "file": str(self.path),
            "kind": "trace" if isinstance(self.recording, Trace) else "intervals",
            "duration_s": round(analysis.duration_s, 3),
        }
        tail: dict[str, Any] = {"result": analysis.result, "refused": analysis.refused}
        if self.window_s:
            tail["windows"] = [asdict(window) for window in analysis.windows]
        if self.has_light:
            tail["spo2"] = self.spo2
        tail["reading"] = self.reading
        yield json.dumps(head)[:-1] + ', "beats": ['
        for index, beat in enumerate(analysis.beats):
            entry = {"t_s": round(beat.t_s, 4), "ppi_ms": beat.ppi_ms, "ok": beat.ok}
            yield (", " if index else "") + json.dumps(entry)
        yield "], " + json.dumps(tail)[1:] + "\n"


def examine(
    path: Path,
    recording: Trace | Intervals,
    window_s: float | None,
    curve: Curve | None,
    screen: bool,
) -> Findings:
    spo2 = None
    if isinstance(recording, Trace) and recording.has_light and (ratio := ratio_of(recording)):
        spo2 = {
            "ratio": round(ratio, 4),
            "percent": round(percent(ratio, curve or TEXTBOOK_CURVE), 1),
            "calibrated": curve is not None,
        }
    return Findings(path, recording, analyse(recording, window_s, screen=screen), window_s, spo2)
