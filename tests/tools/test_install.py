import json
import time

import pytest
from typer.testing import CliRunner

from picohrv import install, tree
from picohrv.cli import app
from picohrv.configuring import home_zone
from picohrv.errors import UserError
from tests.support.fake_board import fake_board

PICO_W = "Raspberry Pi Pico W with RP2040"
FILES = {
    "boot.py": b"from firmware import x",
    "main.py": b"from firmware import app",
    "firmware.pack": b"1" * 3000,
    "lib/pulsecore/hrv.mpy": b"M",
}
PRELUDE = """
class firmware:
    class system:
        def set_clock(seconds):
            with open("clock", "w") as file:
                file.write(str(seconds))
firmware.board = sys.modules["firmware"] = sys.modules["firmware.board"] = firmware
class network:
    WLAN = object
sys.modules["network"] = network
"""
NEARLY_FULL = """
class small_os:
    statvfs = lambda path: (4096, 4096, 212, 2)
    remove, ilistdir, stat, rename = os.remove, os.ilistdir, os.stat, os.rename
    mkdir, rmdir = os.mkdir, os.rmdir
sys.modules["os"] = small_os
"""


@pytest.fixture
def backups(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("backups")
    monkeypatch.setenv("PICOHRV_BACKUPS", str(folder))
    return folder


@pytest.fixture
def flash(tmp_path, monkeypatch, backups):
    monkeypatch.setattr(install, "judge_micropython", lambda *_: PICO_W)

    def run(files, prelude="", zone="UTC", **faults):
        monkeypatch.setattr(home_zone, "computers_zone", lambda: zone)
        monkeypatch.setattr(tree, "installed", lambda: files)
        with fake_board(tmp_path, PRELUDE + prelude, **faults) as port:
            return CliRunner().invoke(app, ["flash", "--port", port])

    return run


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file() and file.name != "clock")
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def test_an_update_copies_what_changed_and_leaves_the_users_files(flash, tmp_path):
    users = {"history.txt": b"{}\n", "config.json": b"{}", "lib/mine.py": b""}
    tree.write(FILES | users | {"firmware.old.pack": b"", "lib/pulsecore/old.mpy": b""}, tmp_path)
    newer = FILES | {"lib/pulsecore/hrv.mpy": b"N"}
    result = flash(newer)
    assert "1 copied, 3 unchanged, 2 removed" in result.output
    assert contents(tmp_path) == newer | users
    assert -1 <= time.time() - int((tmp_path / "clock").read_bytes()) < 60


def test_running_again_mends_an_interrupted_run(flash, tmp_path):
    interrupted = flash(FILES, unplug_after=4000)
    assert (interrupted.exit_code, "cable" in interrupted.output) == (2, True)
    assert "main.py" not in contents(tmp_path)
    assert flash(FILES).exit_code == 0
    assert contents(tmp_path) == FILES


def test_another_program_is_set_aside_and_not_lost(flash, tmp_path):
    tree.write({"main.py": b"blink()", "lib/ssd1306.py": b"mine"}, tmp_path)
    files = FILES | {"lib/ssd1306.mpy": b"M"}
    assert "main.py.bak" in flash(files).output
    assert contents(tmp_path) == files | {"main.py.bak": b"blink()", "lib/ssd1306.py.bak": b"mine"}


def test_libraries_at_the_top_are_set_aside_and_an_earlier_backup_is_kept(flash, tmp_path):
    theirs = {"ssd1306.py": b"new", "ssd1306.py.bak": b"old", "umqtt/simple.py": b"theirs"}
    tree.write(theirs, tmp_path)
    files = FILES | {"lib/ssd1306.mpy": b"M", "lib/umqtt/simple.mpy": b"M"}
    assert "Your umqtt is kept as umqtt.bak" in flash(files).output
    kept = {
        "ssd1306.py.bak.bak": b"new",
        "ssd1306.py.bak": b"old",
        "umqtt.bak/simple.py": b"theirs",
    }
    assert contents(tmp_path) == files | kept


def test_an_update_without_room_is_not_begun(flash, tmp_path):
    result = flash(FILES, NEARLY_FULL)
    assert (result.exit_code, contents(tmp_path)) == (2, {})
    assert "flash is full" in result.output


def test_an_older_version_s_files_go_and_their_room_counts(flash, tmp_path):
    old = ("microdot.pack", "pulsecore.old.pack", "lib/pulsecore/hrv.mpy")
    tree.write(dict.fromkeys(old, bytes(3000)), tmp_path)
    files = {"main.py": FILES["main.py"], "pulsecore.pack": bytes(5000)}
    assert "3 removed" in flash(files, NEARLY_FULL).output
    assert contents(tmp_path) == files
    assert not (tmp_path / "lib/pulsecore").exists()


def test_a_file_that_arrives_damaged_is_noticed(flash):
    lossy = """
import builtins
class Lossy:
    def __init__(self, file):
        self.write, self.close = lambda data: file.write(data[1:]), file.close
def lossy(path, mode, real=open):
    return Lossy(real(path, mode)) if mode == "wb" else real(path, mode)
builtins.open = lossy
"""
    result = flash({"firmware.pack": b"12"}, lossy)
    assert (result.exit_code, "did not arrive intact" in result.output) == (2, True)


@pytest.mark.parametrize(
    ("board", "advice"),
    [
        (((1, 19, 1), PICO_W, 0x1006), "has MicroPython 1.19.1.*BOOTSEL"),
        (((1, 28, 0), "Generic ESP32 module with ESP32", 0x2B06), "needs a Pico W"),
        (((1, 28, 0), "Raspberry Pi Pico 2 W with RP2350-RISCV", 0x2F06), "Arm.*RPI_PICO2_W"),
        (((1, 22, 0), "Raspberry Pi Pico with RP2040", 0x1206), "ERASES.*picohrv export"),
        (((2, 0, 0), PICO_W, 0x1007), "Upgrade picohrv"),
    ],
)
def test_a_board_that_cannot_run_the_meter_is_refused(board, advice):
    with pytest.raises(UserError, match=advice):
        install.judge_micropython(*board)


@pytest.mark.parametrize("mpy_format", [0x1706, 0x1F06])
def test_a_pico_2_w_is_taken(mpy_format):
    name = "Raspberry Pi Pico 2 W with RP2350"
    assert install.judge_micropython((1, 28, 0), name, mpy_format) == f"{name}, MicroPython 1.28.0"


def test_an_image_with_no_radio_is_flashed_and_named(flash, tmp_path, monkeypatch):
    assert "radio" not in flash(FILES).output
    monkeypatch.setattr(install, "judge_micropython", lambda *_: "Raspberry Pi Pico with RP2040")
    result = flash(FILES, "del network.WLAN")
    assert (result.exit_code, contents(tmp_path)) == (0, FILES)
    for words in ("no radio", "RPI_PICO_W", "ERASES", "picohrv export"):
        assert words in result.output
    assert "files stay" not in result.output


def test_history_and_config_are_copied_to_the_computer_before_any_change(
    flash, tmp_path, backups, monkeypatch
):
    def unplugged(*_):
        raise UserError("unplugged")

    users = {"history.txt": b"{}\n" * 900, "history.id": b"7", "config.json": b"{}"}
    tree.write(users, tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(install, "carry_out", unplugged)
        interrupted = flash(FILES)
    (folder,) = backups.iterdir()
    assert (interrupted.exit_code, contents(folder)) == (2, users)
    assert str(folder) in interrupted.output
    assert flash(FILES).exit_code == 0
    assert "A copy" not in flash(FILES).output  # there is nothing left to change
    assert len(list(backups.iterdir())) == 2


def test_without_a_copy_the_board_is_not_changed(flash, tmp_path, monkeypatch):
    users = {"history.txt": b"{}\n", "main.py": b"mine"}
    tree.write(users, tmp_path)
    monkeypatch.setenv("PICOHRV_BACKUPS", str(tmp_path / "main.py"))
    result = flash(FILES)
    assert (result.exit_code, contents(tmp_path)) == (2, users)
    assert "PICOHRV_BACKUPS" in result.output


@pytest.mark.parametrize("before", [None, {"pins": {"sensor": 27}, "clock": {"server": "a.lan"}}])
def test_a_meter_with_no_zone_gets_the_computer_s(flash, tmp_path, before):
    if before:
        (tmp_path / "config.json").write_bytes(json.dumps(before).encode())
    assert "this computer's: Australia/Sydney" in flash(FILES, zone="Australia/Sydney").output
    after = json.loads((tmp_path / "config.json").read_bytes())
    assert after["clock"].pop("zone") == "AEST-10AEDT,M10.1.0,M4.1.0/3"
    assert after == {"v": 1} | (before or {"clock": {}})


@pytest.mark.parametrize(
    ("config", "said"), [(b'{"clock": {"zone": "UTC0"}}', False), (b'{"wifi": ', True)]
)
def test_a_chosen_zone_or_a_broken_config_is_left_alone(flash, tmp_path, config, said):
    (tmp_path / "config.json").write_bytes(config)
    result = flash(FILES, zone="Australia/Sydney")
    assert (result.exit_code, (tmp_path / "config.json").read_bytes()) == (0, config)
    assert ("zone was not set" in result.output) == said


def test_build_writes_the_same_tree_and_clears_out_an_older_one(tmp_path):
    tree.write({"firmware.old.pack": b"", "notes.txt": b"mine"}, tmp_path)
    assert CliRunner().invoke(app, ["build", "--out", str(tmp_path)]).exit_code == 0
    assert contents(tmp_path) == tree.installed() | {"notes.txt": b"mine"}


def test_build_does_not_write_over_a_checkout(tmp_path):
    tree.write({"firmware/app.py": b"", "main.py": b"mine"}, tmp_path)
    assert CliRunner().invoke(app, ["build", "--out", str(tmp_path)]).exit_code == 2
    assert (tmp_path / "main.py").read_bytes() == b"mine"
