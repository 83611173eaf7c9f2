import time

import pytest
from typer.testing import CliRunner

from picohrv import install, tree
from picohrv.cli import app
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
"""


@pytest.fixture
def flash(tmp_path, monkeypatch):
    monkeypatch.setattr(install, "judge_micropython", lambda *_: PICO_W)

    def run(files, prelude="", **faults):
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
    nearly_full = """
class small_os:
    statvfs = lambda path: (4096, 4096, 212, 2)
    remove, ilistdir, stat = os.remove, os.ilistdir, os.stat
sys.modules["os"] = small_os
"""
    result = flash(FILES, nearly_full)
    assert (result.exit_code, contents(tmp_path)) == (2, {})
    assert "flash is full" in result.output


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
        (((1, 28, 0), "Raspberry Pi Pico 2 W with RP2350", 0x1F06), "needs a Pico W"),
        (((2, 0, 0), PICO_W, 0x1007), "Upgrade picohrv"),
    ],
)
def test_a_board_that_cannot_run_the_meter_is_refused(board, advice):
    with pytest.raises(UserError, match=advice):
        install.judge_micropython(*board)


def test_build_writes_the_same_tree_and_clears_out_an_older_one(tmp_path):
    tree.write({"firmware.old.pack": b"", "notes.txt": b"mine"}, tmp_path)
    assert CliRunner().invoke(app, ["build", "--out", str(tmp_path)]).exit_code == 0
    assert contents(tmp_path) == tree.installed() | {"notes.txt": b"mine"}


def test_build_does_not_write_over_a_checkout(tmp_path):
    tree.write({"firmware/app.py": b"", "main.py": b"mine"}, tmp_path)
    assert CliRunner().invoke(app, ["build", "--out", str(tmp_path)]).exit_code == 2
    assert (tmp_path / "main.py").read_bytes() == b"mine"
