"""Real recordings: HeartPy's on every machine, and the reference sets where they are present."""

import numpy as np
import pytest

from picohrv.analysis import analyse
from picohrv.reading import read_trace
from picohrv.validation.methods import our_methods
from picohrv.validation.reference import find_sets
from picohrv.validation.study import as_rows, run_study
from pulsecore import refusal
from tests.pulsecore.listening import listen

TARGETS = {  # F1, limits, error, wrong, reported
    "capnobase": (99.75, 16.5, 9.0, 2, 95),
    "capnobase-hobby": (99.0, 17.5, 10, 3, 90),
    "bidmc": (99.0, 11, 3.5, 1, 80),
    "treadmill": (None, None, None, 3, None),
    "made-still": (99.9, 1.0, 0.3, 0, 100),
    "made-moving": (96, 2.0, 3.0, 15, 80),
}
AT_LEAST = {"f1_pct": 1, "limits_ms": -1, "error_ms": -1, "wrong_pct": -1, "reported_pct": 1}


@pytest.mark.parametrize("name", TARGETS)
def test_the_targets_hold(name, data):
    study = run_study(find_sets([data / name]), our_methods([]), lambda one: read_trace(one.trace))
    [scores] = as_rows(study)
    missed = {
        key: (scores[key], target)
        for (key, sign), target in zip(AT_LEAST.items(), TARGETS[name], strict=True)
        if target is not None and sign * scores[key] < sign * target
    }
    assert not missed
    if name == "capnobase":
        assert scores["breaths_error"] <= 1.5 and scores["breaths_reported_pct"] >= 60


def test_the_course_recording_gives_what_the_desktop_tools_give(data):
    lines = (data / "crowtail" / "capture01_250Hz.txt").read_text(encoding="utf-8").split()
    result = listen(np.array(lines[9000:17_000], int)).result
    assert result["mean_hr_bpm"] == pytest.approx(65.4, abs=0.5)
    assert result["rmssd_ms"] == pytest.approx(12.7, abs=1)


def test_heartpys_clean_trace_gives_what_heartpy_gives(heartpy_data):
    result = analyse(read_trace(heartpy_data / "data.csv", 100)).result
    assert result["mean_hr_bpm"] == pytest.approx(58.9, abs=0.2)
    assert result["rmssd_ms"] == pytest.approx(64.7, abs=2)


def test_heartpys_trace_with_no_finger_at_first_has_beats_only_later(heartpy_data):
    analysis = analyse(read_trace(heartpy_data / "data2.csv"), 30)
    assert analysis.windows[0].refused == refusal.NO_PULSE
    assert analysis.beats[0].t_s > 40
    assert analysis.result["mean_hr_bpm"] == pytest.approx(62.4, abs=1)


def test_heartpys_long_trace_is_read_through_its_second_bumps_and_dropouts(heartpy_data):
    analysis = analyse(read_trace(heartpy_data / "data3.csv"), 30)
    rates = [window.result["mean_hr_bpm"] for window in analysis.windows if window.result]
    assert len(rates) >= 18
    assert rates == pytest.approx([97] * len(rates), abs=12)
    assert analysis.result["mean_hr_bpm"] == pytest.approx(97, abs=1)
