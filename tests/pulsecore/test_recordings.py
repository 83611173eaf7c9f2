"""Real recordings: HeartPy's on every machine, and the reference sets where they are present."""

from functools import cache

import numpy as np
import pytest

from picohrv.analysis import analyse
from picohrv.reading import read_trace
from picohrv.validation.collection import collect, tally_rows
from picohrv.validation.methods import our_list_methods, our_methods
from picohrv.validation.reference import find_sets
from picohrv.validation.study import as_rows, run_study
from picohrv.validation.waiting import analysis_case
from pulsecore import refusal
from tests.pulsecore.listening import listen, missed

HEALTHY = {
    "error_ms": 7,
    "rmssd_bias_ms": 5,
    "wrong_pct": 2,
    "reported_pct": 92,
    "wide_right_pct": 85,
}
CLINICAL = ("f1_pct", "limits_ms", "error_ms", "wrong_pct", "reported_pct")
TARGETS = {
    "young": {"f1_pct": 99.5} | HEALTHY,
    "young-hobby": {"f1_pct": 99.3} | HEALTHY,
    "students": {"reported_pct": 90},
    "camera": {"wrong_pct": 5, "reported_pct": 55},
    "pulsesensor": {"wrong_pct": 3, "reported_pct": 92},
    "capnobase": dict(zip(CLINICAL, (99.75, 16.5, 9.0, 2, 95), strict=True))
    | {"breaths_error": 1.5, "breaths_reported_pct": 60},
    "capnobase-hobby": dict(zip(CLINICAL, (99.0, 17.5, 10, 3, 90), strict=True)),
    "bidmc": dict(zip(CLINICAL, (99.0, 11, 3.5, 1, 80), strict=True)),
    "treadmill": {"wrong_pct": 3},
    "made-still": dict(zip(CLINICAL, (99.9, 1.0, 0.3, 0, 100), strict=True)),
    "made-moving": dict(zip(CLINICAL, (96, 2.0, 3.0, 15, 80), strict=True)),
}
TALLY_TARGETS = {
    "rhythms-healthy": {"healthy": {"wrong_pct": 1.5, "reported_pct": 97}},
    "rhythms-clinic": {
        "healthy": {"wrong_pct": 1.5, "reported_pct": 98},
        "ectopic": {"wrong_pct": 10, "reported_pct": 75},
        "AF": {"wrong_pct": 3},
    },
    "af-clips": {"AF": {"wrong_pct": 5}, "sinus": {"reported_pct": 92}},
}


@cache
def scores_of(folder):
    study = run_study(find_sets([folder]), our_methods([]), lambda one: read_trace(one.trace))
    return as_rows(study)[0]


@pytest.mark.parametrize("name", TARGETS)
def test_the_targets_hold(name, data):
    assert not missed(scores_of(data / name), TARGETS[name])


@pytest.mark.xfail(strict=True, reason="its reference counts premature and missed beats as normal")
def test_the_targets_for_the_error_hold_on_students(data):
    targets = {"error_ms": 5, "rmssd_bias_ms": 5, "wrong_pct": 4}
    assert not missed(scores_of(data / "students"), targets)


@pytest.mark.parametrize("name", TALLY_TARGETS)
def test_the_targets_for_rhythms_hold(name, data):
    cases = collect([data / name]).tally(our_methods([]), our_list_methods([]), read_trace)
    rows = {row["kind"]: row for row in tally_rows(cases)}
    for kind, targets in TALLY_TARGETS[name].items():
        assert not missed(rows[kind], targets), kind


def test_cheap_sensors_mostly_have_a_result_45_s_after_the_press(data):
    traces = collect([data / "pulsesensor", data / "dfrobot"]).timed
    assert len(traces) > 10
    assert np.mean([analysis_case(read_trace(trace)).reported for trace in traces]) >= 0.8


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
