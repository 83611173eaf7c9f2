import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.cli import app
from tests.support.light import light_csv


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    idle = synthetic.pulse(35, amplitude=0).text()
    pulse = synthetic.pulse(60, bpm=72, rmssd_ms=30).text()
    ppi_ms = [800, 820, 790, 810] * 5
    contents = {
        "pulse.txt": pulse,
        "idle.txt": idle,
        "both.txt": pulse + idle,
        "rr.txt": "\n".join(map(str, [*ppi_ms, 450, 1150, *ppi_ms])),
        "short.txt": "800\n820\n790\n810\n",
        "broken.txt": "800\n820\nx\n810\n",
        "clip.csv": light_csv(0.6, seconds=4),
        "dark.csv": light_csv(0.6, depth=0),
        "config.json": '{"spo2": {"intercept": 112, "slope": -30}}',
    }
    for name, content in contents.items():
        (tmp_path / name).write_text(content, encoding="utf-8")


def run(*arguments):
    return CliRunner().invoke(app, ["analyze", *arguments], catch_exceptions=False)


def found(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def test_json_of_a_trace():
    line = found("pulse.txt")
    assert list(line) == ["file", "kind", "duration_s", "beats", "result", "refused", "reading"]
    assert [line[key] for key in ("file", "kind", "duration_s")] == ["pulse.txt", "trace", 60]
    assert line["beats"][0] == {"t_s": line["beats"][0]["t_s"], "ppi_ms": None, "ok": False}
    assert line["result"]["mean_hr_bpm"] == pytest.approx(72, abs=0.5)
    assert line["result"]["rmssd_ms"] == pytest.approx(30, abs=1.5)


def test_whole_windows_only():
    windows = found("both.txt", "--window", "30")["windows"]
    assert [(w["start_s"], w["refused"]) for w in windows] == [
        (0, None),
        (30, None),
        (60, "no pulse"),
    ]
    assert [w["result"] is None for w in windows] == [False, False, True]


def test_a_list_is_screened_unless_told_otherwise():
    line = found("rr.txt")
    assert line["kind"] == "intervals"
    assert {450, 1150} <= {beat["ppi_ms"] for beat in line["beats"] if not beat["ok"]}
    assert line["result"]["rmssd_ms"] == pytest.approx(21.5, abs=0.5)
    assert found("rr.txt", "--no-screen")["result"]["rmssd_ms"] > 100


@pytest.mark.parametrize(
    ("names", "status", "lines"),
    [
        (["rr.txt", "pulse.txt"], 0, 2),
        (["idle.txt", "rr.txt"], 1, 2),
        (["short.txt"], 1, 1),
        (["broken.txt", "idle.txt", "rr.txt"], 2, 2),
        (["absent.txt", "."], 2, 0),
    ],
)
def test_exit_status_and_only_json_on_stdout(names, status, lines):
    outcome = run(*names, "--json")
    assert outcome.exit_code == status
    assert len([json.loads(line) for line in outcome.stdout.splitlines()]) == lines
    assert ("error:" in outcome.stderr) == (status == 2)


def test_spo2_is_given_when_hrv_is_refused():
    line = found("clip.csv")
    assert line["result"] is None
    expected = {"ratio": 0.6, "percent": 95, "calibrated": False}
    assert line["spo2"] == pytest.approx(expected, rel=0.02)
    calibrated = found("clip.csv", "--config", "config.json")["spo2"]
    assert calibrated["percent"] == pytest.approx(112 - 30 * calibrated["ratio"], abs=0.06)
    assert calibrated["calibrated"]
    assert found("dark.csv")["spo2"] is None


def test_swaying_is_not_read_as_low_oxygen():
    time_s = np.arange(1500) / 250
    sway = (100_000 + 500 * np.sin(2 * np.pi * 1.3 * time_s)).astype(int)
    Path("sway.csv").write_text("red,ir\n" + "".join(f"{v},{v}\n" for v in sway), encoding="utf-8")
    assert found("sway.csv")["spo2"] is None


@pytest.mark.parametrize(("seconds", "bpm"), [(4, 70), (40, 170)])
def test_low_oxygen_is_read_from_a_pulse(seconds, bpm):
    Path("low.csv").write_text(light_csv(1, seconds=seconds, bpm=bpm), encoding="utf-8")
    assert found("low.csv")["spo2"]["ratio"] == pytest.approx(1, rel=0.03)


def test_a_name_that_is_not_utf_8_is_shown_and_plotted():
    try:
        Path("rr.txt").rename("r\udce4.txt")
    except OSError:
        pytest.skip("this file system takes only UTF-8 names")
    assert "r\ufffd.txt" in run("r\udce4.txt", "--plot", "plot.png").stdout


def test_the_table_gives_figures_reasons_and_assumptions():
    outcome = run("rr.txt", "idle.txt", "clip.csv", "--window", "15")
    for text in ("RMSSD", "No HRV: no pulse", "0:15", "uncalibrated"):
        assert text in outcome.stdout
    assert "idle.txt: assuming 250 Hz" in outcome.stderr


@pytest.mark.parametrize("name", ["both.txt", "rr.txt"])
def test_the_plot_marks_accepted_beats(name):
    run(name, "--plot", "plot.png")
    with Image.open("plot.png") as picture:
        colours = {colour: count for count, colour in picture.convert("RGB").getcolors(1 << 20)}
    assert colours[0x1A, 0x8F, 0x6A] > 200


@pytest.mark.parametrize(
    "options",
    [["--window", "0"], ["--plot", "a.doc"], ["--plot", "no/a.png"], ["--config", "rr.txt"]],
)
def test_bad_options_are_explained(options):
    outcome = run("rr.txt", *options)
    assert (outcome.exit_code, outcome.stderr[:6]) == (2, "error:")
