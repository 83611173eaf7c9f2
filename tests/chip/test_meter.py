import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from picohrv import synthetic, tree
from picohrv.chip import littlefs
from picohrv.chip.kit import Kit
from picohrv.chip.serve import serve
from picohrv.cli import app
from picohrv.device import open_board
from picohrv.errors import UserError
from picohrv.sim.board.panel import Panel


def picohrv(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def read(chip, path):
    flash = littlefs.mount(chip.files)  # an open file does not keep it alive
    with flash.open(path, "rb") as file:
        return file.read()


def test_plain_mpremote_installs_the_build_and_it_boots_to_the_menu(image, tmp_path):
    assert picohrv("build", "--out", tmp_path).exit_code == 0
    chip = Kit(image, {})
    chip.run(1)
    with serve(chip) as port:
        command = [sys.executable, "-m", "mpremote", "connect", port]
        subprocess.run([*command, "cp", "-r", f"{tmp_path}/.", ":", "+", "reset"], check=True)
    chip.wait_for_text("Measure HR", 5)
    assert chip.resets == 1


def test_flash_updates_a_running_meter_and_restarts_it_with_the_time(image):
    files = tree.installed()
    users = {"config.json": b'{"clock": {"zone": "CET-1"}}', "notes.txt": b"mine"}
    chip = Kit(image, files | users | {"lib/umqtt/simple.mpy": b"old", "firmware.old.pack": b""})
    chip.wait_for_text("Measure HR", 5)
    assert ":" not in chip.screen.text
    with serve(chip) as port:
        result = picohrv("flash", "--port", port)
    assert f"1 copied, {len(files) - 1} unchanged, 1 removed" in result.output
    chip.wait_for_text(":", 5)
    assert "Measure HR" in chip.screen.text
    assert {path: read(chip, path) for path in files | users} == files | users
    assert chip.resets == 0


def test_a_write_to_a_full_flash_says_so_and_keeps_the_old_file(image):
    chip = Kit(image, {"config.json": b"{}", "filler": bytes(208 * 4088)})
    chip.run(1)
    with serve(chip) as port, open_board(port) as board:
        with pytest.raises(UserError, match="flash is full"):
            board.write("config.json", b" " * 13_000)
        assert board.names() == ["config.json", "filler"]
    assert read(chip, "config.json") == b"{}"


def test_a_ctrl_c_that_is_dropped_is_sent_again(image):
    stubborn = b"try:\n while 1: pass\nexcept KeyboardInterrupt:\n while 1: pass"
    chip = Kit(image, {"main.py": stubborn})
    chip.run(1)
    with serve(chip) as port, open_board(port) as board:
        assert board.names() == ["main.py"]


def test_the_knob_moves_the_menu(meter):
    meter.wait_for_text("Measure HR", 5)
    assert meter.screen.highlighted == "Measure HR"
    meter.turn(2)
    meter.turn(-1)
    meter.run(0.1)
    assert meter.screen.highlighted == "Analysis"
    assert not meter.sampled_at


def test_twenty_edges_in_two_milliseconds_are_five_steps(meter):
    meter.wait_for_text("Measure HR", 5)
    meter.turn(5, quarter_s=0.0001)
    meter.run(0.1)
    assert meter.screen.highlighted == "Breathe"


def test_a_panel_that_was_briefly_without_power_is_set_up_again(meter):
    meter.wait_for_text("Measure HR", 5)
    meter.panel = Panel()
    meter.wait_for_text("Measure HR", 0.7)


def test_doctor_passes_what_works_and_names_what_does_not(meter):
    meter.wait_for_text("Measure HR", 5)
    meter.play(synthetic.pulse(5).samples)
    with serve(meter) as port:
        result = picohrv("doctor", "--port", port, "--wait", 1)
    for part in ("board", "config", "display", "sample rate: 250.0 Hz", "sensor"):
        assert f"ok    {part}" in result.output
    assert "FAULT knob: no turn seen" in result.output
    assert result.exit_code == 1


@pytest.mark.skipif(not os.environ.get("PICOHRV_SLOW"), reason="slow: set PICOHRV_SLOW=1")
def test_a_whole_analysis(meter):
    trace = synthetic.pulse(70, rmssd_ms=40)
    meter.wait_for_text("Measure HR", 5)
    meter.turn(1)
    meter.press()
    meter.wait_for_text("Today is", 3)
    meter.press()
    meter.wait_for_text("Press to start", 2)
    meter.play(trace.samples)
    meter.press()
    meter.wait_for_text("RMSSD", 70)

    record = json.loads(read(meter, "history.txt"))
    count = len(record["ppi_ms"])
    stretches = [trace.ppi_ms[at : at + count] for at in range(20)]
    assert any(record["ppi_ms"] == pytest.approx(stretch, abs=3) for stretch in stretches)
    assert (record["gaps"], meter.resets) == ([], 0)
    assert record["day"] and not record["time"]
    assert sum(record["ppi_ms"]) >= 30_000
    assert record["rmssd_ms"] == pytest.approx(40, abs=5)
