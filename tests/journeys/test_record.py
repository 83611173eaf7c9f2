import json
import shutil
from itertools import count
from pathlib import Path

import pytest
from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.capture.stored import PATH, collect
from picohrv.cli import app
from picohrv.device import Folder
from picohrv.sim.process import Halted

SAMPLE = (Path(__file__).parents[1] / "formats" / "recording-v1.bin").read_bytes()
PULSE = synthetic.pulse(62)


def saved(meter):
    return bytes.fromhex(meter.probe(f"open({PATH!r}, 'rb').read().hex()"))


def collected(meter):
    """The lines of its trace, after the header."""
    (meter.scratch / PATH).write_bytes(saved(meter))
    return collect(Folder(meter.scratch)).text.splitlines()[1:]


def codes(samples):
    return [int(sample) >> 4 for sample in samples]


def start_anew(meter):
    meter.select("Record")
    meter.turn(1)
    meter.press()
    meter.until("Press to start", 1)
    meter.press()


def free_kb(meter):
    return meter.run("import os", "os.statvfs('/flash')[4] * 4")


def test_a_minute_is_kept_sample_for_sample_in_32_kb(new_meter, tmp_path):
    meter = new_meter(trace=PULSE, littlefs=True)
    free_before = free_kb(meter)
    meter.select("Record")
    assert "60 s, 30 KB" in meter.text
    meter.press()
    meter.wait(59)
    meter.until("Saved 60 s, 30 KB No samples lost", 3)
    assert free_before - free_kb(meter) == 32
    lines = collected(meter)
    assert codes(lines) in (codes(PULSE.samples[:15_000]), codes(PULSE.samples[1:15_001]))
    (tmp_path / "trace.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    found = CliRunner().invoke(app, ["analyze", str(tmp_path / "trace.txt"), "--json"]).stdout
    assert json.loads(found)["result"]["mean_hr_bpm"] == pytest.approx(68, abs=1)


def test_lost_samples_stay_marked_in_their_place(new_meter):
    meter = new_meter(trace=PULSE, littlefs=True)
    meter.start("Record")
    meter.wait(2)
    meter.run("from board import clock; clock.advance_with_interrupts_off(100_000)")
    meter.wait(2)
    meter.press()
    lines = collected(meter)
    (at,) = [at for at, line in enumerate(lines) if line.startswith("# gap ")]
    lost = int(lines[at].split()[-1])
    assert lost in (24, 25) and f"{lost} samples lost" in meter.text
    first = 0 if codes(lines[:at]) == codes(PULSE.samples[:at]) else 1
    assert codes(lines[at + 1 :]) == codes(
        PULSE.samples[first + at + lost :][: len(lines) - at - 1]
    )


def test_endless_gaps_end_it_within_its_size(new_meter):
    meter = new_meter(littlefs=True)
    meter.start("Record")
    meter.wait(50)
    meter.run("""
        from board import clock
        for _ in range(200):
            clock.advance_with_interrupts_off(8000)
            clock.advance(4000)
    """)
    meter.until("Saved", 10)
    assert sum(line.startswith("#") for line in collected(meter)) == 150
    assert len(saved(meter).partition(b"\n")[0]) + 1 + 30_000 <= 8 * (4096 - 8)


def test_the_old_one_stays_until_it_is_replaced_or_deleted(new_meter):
    meter = new_meter(files={PATH: SAMPLE})
    meter.select("Record")
    assert "21 Dec 2026 07:02" in meter.text and meter.screen.highlighted == "Keep"
    meter.press()
    start_anew(meter)
    meter.press()
    meter.until("Not saved", 1)
    meter.press()
    start_anew(meter)
    meter.wait(3)
    meter.hold()
    assert saved(meter) == SAMPLE
    start_anew(meter)
    meter.wait(3)
    meter.press()
    meter.until("Saved 3 s, 2 KB", 1)
    meter.press()
    meter.select("Record")
    meter.select("Delete")
    assert "cannot be undone" in meter.text and (meter.flash / PATH).exists()
    meter.select("Delete")
    assert not (meter.flash / PATH).exists()


def test_a_power_cut_in_a_save_leaves_the_old_one_and_no_draft(new_meter):
    meter = new_meter(files={PATH: SAMPLE}, littlefs=True)
    pristine = shutil.copy(meter.flash, meter.scratch / "pristine")
    for write in count(1, 2):
        start_anew(meter)
        meter.wait(2)
        meter.call("cut_power_at_write", write)
        try:
            meter.press()
            meter.until("Saved", 1)
        except Halted:
            meter.restart()
            assert saved(meter) == SAMPLE
            meter.select("Record")
            assert meter.run("import os", "os.listdir()") == [PATH]
            meter.power_off()
            shutil.copy(pristine, meter.flash)
            meter.restart()
        else:
            assert write > 3
            break


def test_a_flash_that_fills_up_is_named_and_the_old_one_stays(new_meter):
    meter = new_meter(files={PATH: SAMPLE, "filler": bytes(198 * 4088)}, littlefs=True)
    start_anew(meter)
    meter.wait(12)
    meter.run(
        f"with open('more', 'wb') as file: file.write(bytes({free_kb(meter) // 4 - 1} * 4080))"
    )
    meter.press()
    meter.until("Flash full This recording is not saved", 2)
    assert saved(meter) == SAMPLE
    meter.press()
    meter.select("Record")
    meter.select("New")
    meter.until("Flash full A recording needs 32 KB", 0)


@pytest.mark.parametrize(("free_kb", "shown"), [(36, "20 s, 10 KB"), (20, "Not enough memory")])
def test_with_little_heap_it_says_what_it_can_do(meter, free_kb, shown):
    meter.feign_free_heap(free_kb * 1024)
    meter.select("Record")
    assert shown in meter.text


def test_one_that_cannot_be_read_can_still_be_deleted(new_meter):
    meter = new_meter(files={PATH: b"\xff\x00"})
    meter.select("Record")
    assert "It cannot be read" in meter.text and "Delete" in meter.text


def test_a_digital_sensor_is_recorded_too_and_export_collects_it(new_meter, tmp_path):
    meter = new_meter({"sensor": {"type": "max30102"}})
    meter.start("Record")
    meter.wait(15)
    meter.press()
    assert "No samples lost" in meter.text
    CliRunner().invoke(app, ["export", "--flash", str(meter.flash), "--out", f"{tmp_path}/a.csv"])
    (trace,) = tmp_path.glob("recording-*.txt")
    found = CliRunner().invoke(app, ["analyze", str(trace), "--json"]).stdout
    assert json.loads(found)["result"]["mean_hr_bpm"] == pytest.approx(66, abs=2)
