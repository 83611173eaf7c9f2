import json
import signal
import subprocess
import sys
import time
import zlib
from array import array
from pathlib import Path

import pytest
from rich.console import Console
from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.capture.sources import PULSE, parse
from picohrv.capture.stored import PATH, collect
from picohrv.capture.trace_file import TraceFile
from picohrv.capture.view import View
from picohrv.cli import app
from picohrv.device import Folder
from picohrv.errors import UserError
from picohrv.reading import read_trace
from tests.support.systems import posix_only

SAMPLE = (Path(__file__).parents[1] / "formats" / "recording-v1.bin").read_bytes()


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("flash").mkdir()


@pytest.fixture
def simulator(new_meter):
    """Skips where there is none."""


def picohrv(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def record(*options, config=None):
    Path("flash/config.json").write_text(json.dumps(config or {}), encoding="utf-8")
    return picohrv("record", "out.txt", "--flash", "flash", *options)


def samples():
    return [int(line) for line in Path("out.txt").read_text(encoding="utf-8").splitlines()[1:]]


def line(position, *values):
    text = f"pulse {position} {array('H', values).tobytes().hex()}"
    return f"{text} {zlib.crc32(text.encode())}"


def test_a_recording_replays_in_analyze_and_sim(simulator):
    assert record("--seconds", "40").output == "Wrote out.txt: 40.0 s, no samples lost.\n"
    assert len(samples()) == 10_000
    analysed = picohrv("analyze", "out.txt", "--json")
    assert analysed.stderr == (
        "note: out.txt: Read as a trace from column 1, at 250 Hz as the file states;"
        " rows left out: none\n"
    )
    assert json.loads(analysed.stdout)["result"]["mean_hr_bpm"] == pytest.approx(66, abs=1)
    script = "select Measure HR; press; wait 8; until bpm"
    assert picohrv("sim", "--trace", "out.txt", "--script", script).exit_code == 0


def test_an_inverted_sensor_is_turned_over_and_only_force_replaces_a_file(simulator):
    record("--seconds", "1")
    plain = samples()
    inverted = {"sensor": {"invert": True}}
    refused = record("--seconds", "1", config=inverted)
    assert refused.exit_code == 2 and "--force" in refused.output
    assert samples() == plain
    record("--seconds", "1", "--force", config=inverted)
    assert samples() == [65535 - sample for sample in plain]


def test_light_comes_from_a_digital_sensor_only(simulator):
    refused = record("--seconds", "8", "--light")
    assert refused.exit_code == 2 and "analog" in refused.output
    assert not Path("out.txt").exists()
    record("--seconds", "8", "--light", config={"sensor": {"type": "max30102"}})
    assert json.loads(picohrv("analyze", "out.txt", "--json").stdout)["spo2"]["percent"] >= 94


@posix_only
def test_ctrl_c_keeps_what_was_recorded(simulator):
    command = [sys.executable, "-m", "picohrv", "record", "out.txt", "--flash", "flash"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (Path("out.txt").exists() and len(samples()) > 50):
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=30)[0].startswith("Wrote out.txt: ")
    assert process.returncode == 0 and len(samples()) > 50


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["flash"], "is a folder"),
        (["no/out.txt"], "there is no folder"),
        (["out.txt", "--seconds", "0"], "--seconds"),
        (["out.txt", "--seconds", "nan"], "--seconds"),
        (["out.txt", "--flash", "missing"], "not a folder"),
    ],
)
def test_bad_arguments_are_named_and_leave_no_file(arguments, words):
    result = picohrv("record", "--flash", "flash", *arguments)
    assert result.exit_code == 2 and words in result.output
    assert [path.name for path in Path().iterdir()] == ["flash"]


def test_losses_on_the_board_and_on_the_line_become_gaps():
    lines = [line(1, 1, 2), line(6, 3), line(7, 4, 5)[:13] + line(9, 6), "", line(10, 7, 8, 9)]
    with TraceFile(Path("out.txt"), 11 / 250, replace=False, light=False) as trace:
        for stream, block in parse(lines, invert=False):
            assert stream == PULSE
            trace.add(block)
    assert (
        Path("out.txt")
        .read_text(encoding="utf-8")
        .endswith("Hz\n1\n2\n# gap 3\n3\n# gap 3\n7\n8\n")
    )
    assert trace.full and trace.summary.endswith("6 samples lost in 2 gaps")


@pytest.mark.parametrize("width", [30, 120])
def test_the_view_shows_the_rate_and_leaves_a_gap_blank(width):
    pulse = synthetic.pulse(12, bpm=60, rmssd_ms=5).samples
    view = View()
    console = Console(width=width, height=24, color_system=None)

    def shown():
        return ["".join(part.text for part in row) for row in console.render_lines(view)]

    view.add(pulse)
    assert "Good signal  60 bpm" in shown()[0]
    assert all(row.strip() for row in shown()[1:9])
    view.add(750)
    assert not any(row[width // 2 + 1 :].strip() for row in shown()[1:9])


def test_the_first_format_of_the_meters_recording_opens():
    assert collect(Folder(Path("flash"))) is None
    Path("flash", PATH).write_bytes(SAMPLE)
    found = collect(Folder(Path("flash")))
    assert (found.name, found.duration_s) == ("recording-2026-12-21_070211Z.txt", 2.044)
    Path(found.name).write_text(found.text, encoding="utf-8")
    before, lost, after = read_trace(Path(found.name)).blocks()
    assert (len(before), lost, len(after)) == (300, 11, 200)
    assert (before + after).tobytes() == SAMPLE[-1000:]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "damaged"),
        (SAMPLE[:-1], "damaged"),
        (SAMPLE[:-2], "damaged"),
        (SAMPLE.replace(b"[300,", b"[900,"), "damaged"),
        (SAMPLE.replace(b"2026-12", b"../../x"), "damaged"),
        (SAMPLE.replace(b'"v":1', b'"v":2'), "newer"),
    ],
    ids=range(6),
)
def test_a_recording_that_cannot_be_read_is_named(content, words):
    Path("flash", PATH).write_bytes(content)
    with pytest.raises(UserError, match=words):
        collect(Folder(Path("flash")))
