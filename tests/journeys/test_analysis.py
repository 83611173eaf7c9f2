import json
import random
import re
from datetime import UTC, datetime

import numpy as np
import pytest
from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.cli import app
from picohrv.reading import read_trace


def figure(meter, label):
    return float(re.search(rf"{label} (-?[\d.]+)", meter.text)[1])


def test_a_result_is_right_and_is_saved_before_it_shows(new_meter):
    trace = synthetic.pulse(60, bpm=64, rmssd_ms=45)
    meter = new_meter(trace=trace)
    meter.analyse()

    [saved] = meter.history()
    true = np.array(trace.ppi_ms)
    count = len(saved["ppi_ms"])
    start = min(range(8), key=lambda at: abs(true[at : at + count] - saved["ppi_ms"]).sum())
    true = true[start : start + count]
    assert 30_000 <= true.sum() < 31_500
    assert figure(meter, "RMSSD") == pytest.approx(np.sqrt(np.mean(np.diff(true) ** 2)), abs=0.5)
    assert figure(meter, "SDNN") == pytest.approx(true.std(ddof=1), abs=0.5)
    assert figure(meter, "Mean PPI") == pytest.approx(true.mean(), abs=1)
    assert figure(meter, "Mean HR") == pytest.approx(60000 / true.mean(), abs=0.6)
    when = datetime.fromisoformat(saved["time"])
    assert abs((when - datetime.now(UTC)).total_seconds()) < 300
    assert meter.text.startswith(f"{when.day} {when:%b %Y %H:%M}")
    meter.press()
    assert meter.screen.highlighted == "Analysis"


def test_the_meter_and_analyze_find_the_same_intervals(new_meter, tmp_path):
    trace = synthetic.pulse(45, noise=0.004, seed=3)
    as_read_u16 = (sample | sample >> 12 for sample in trace.samples)
    (tmp_path / "trace.txt").write_text(
        "".join(f"{sample}\n" for sample in as_read_u16), encoding="utf-8"
    )
    meter = new_meter(trace=trace)
    meter.analyse()
    output = CliRunner().invoke(app, ["analyze", "--json", str(tmp_path / "trace.txt")]).stdout
    on_host = [beat["ppi_ms"] for beat in json.loads(output)["beats"] if beat["ok"]]
    on_meter = meter.history()[0]["ppi_ms"]
    start = on_host.index(on_meter[0])
    assert on_meter == on_host[start : start + len(on_meter)]


def test_a_real_hobby_sensor(new_meter, heartpy_data):
    meter = new_meter(trace=read_trace(heartpy_data / "data.csv", rate=100).blocks())
    meter.start("Measure HR")
    meter.wait(15)
    assert int(re.search(r"(\d+) bpm", meter.text)[1]) == pytest.approx(59, abs=5)  # HeartPy: 58.9


def test_the_course_recording(new_meter, data, tmp_path):
    samples = (data / "crowtail" / "capture01_250Hz.txt").read_text(encoding="utf-8").splitlines()
    (tmp_path / "course.txt").write_text("\n".join(samples[9000:]), encoding="utf-8")
    meter = new_meter(trace=read_trace(tmp_path / "course.txt").blocks())
    meter.analyse()
    assert figure(meter, "Mean HR") == pytest.approx(65.4, abs=1)
    assert figure(meter, "RMSSD") == pytest.approx(12.7, abs=1.5)


@pytest.mark.parametrize("leave", ["press", "hold"])
def test_a_cancelled_measurement_saves_nothing_and_stops_sampling(meter, leave):
    meter.start("Analysis")
    meter.wait(10)
    getattr(meter, leave)()
    assert meter.screen.highlighted == "Analysis"
    assert meter.history() == []
    assert meter.probe("ctx.pulse.running, ctx.pulse.listeners") == [False, []]


def test_the_countdown_waits_for_a_good_signal(meter):
    meter.finger("off")
    meter.start("Analysis")
    meter.wait(20)
    assert "No finger" in meter.text and "30 s" in meter.text
    meter.finger("on")
    meter.until("RMSSD", 40)
    assert meter.history()[0]["quality_pct"] >= 90


def test_the_countdown_runs_evenly_from_its_start(meter):
    meter.start("Analysis")
    meter.until("Good signal")
    for elapsed in range(2, 28, 2):
        meter.wait(2)
        left = int(re.search(r"(\d+) s$", meter.text, re.MULTILINE)[1])
        assert abs(left - (30 - elapsed)) <= 2


def test_a_spoilt_stretch_is_made_up_for(new_meter):
    meter = new_meter(trace=synthetic.pulse(80, rmssd_ms=30, movement=[(14, 21)]))
    meter.analyse()
    [saved] = meter.history()
    assert sum(saved["ppi_ms"]) >= 30_000
    assert sum(missing for _, missing in saved["gaps"]) >= 5000
    assert saved["quality_pct"] < 90
    assert saved["rmssd_ms"] == pytest.approx(30, abs=6)


@pytest.mark.parametrize(
    ("finger", "advice"), [("off", "Rest a fingertip"), ("moving", "try again")]
)
def test_too_little_good_signal_gives_advice_and_no_figures(meter, finger, advice):
    meter.start("Analysis")
    meter.wait(8 if finger == "moving" else 0)
    meter.finger(finger)
    meter.until("No result", 70)
    meter.until(advice, 0)
    assert not re.search(r"\d", meter.text)
    assert meter.history() == []


def test_an_irregular_rhythm_gives_the_rate_and_no_hrv(new_meter):
    chance = random.Random(1)
    meter = new_meter(
        trace=synthetic.pulse(130, ppi_ms=[chance.uniform(450, 1150) for _ in range(190)])
    )
    meter.start("Analysis")
    meter.until("too irregular for HRV", 125)
    assert figure(meter, "Heart rate:") == pytest.approx(75, abs=7)
    assert meter.history() == []


def test_a_longer_duration_is_kept_over_a_restart_and_adds_the_bands(meter):
    meter.select("Settings")
    meter.select("Duration")
    meter.select("2 min")
    meter.restart()
    meter.analyse()
    meter.turn(9)
    [saved] = meter.history()
    assert sum(saved["ppi_ms"]) >= 120_000
    assert figure(meter, "LF/HF") == saved["lf_hf"]


def test_a_clock_that_was_never_set_gives_no_date(new_meter):
    meter = new_meter(clock_set=False)
    assert not re.search(r"\d", meter.text)
    meter.select("Analysis")
    meter.turn(-2)
    meter.press()
    meter.press()
    meter.until("RMSSD")
    assert meter.text.startswith("No date")
    assert meter.history()[0]["time"] is None
    meter.press()
    meter.select("History")
    assert "no date" in meter.screen.highlighted
