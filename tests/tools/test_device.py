import os
from contextlib import closing
from types import SimpleNamespace

import pytest
import serial

from picohrv.device import open_board, open_device, ports
from picohrv.errors import UserError
from tests.support.fake_board import fake_board
from tests.support.systems import posix_only


@pytest.fixture(params=["board", "folder"])
def device(request, tmp_path):
    if request.param == "folder":
        with open_device(None, tmp_path) as folder:
            yield folder
    else:
        with fake_board(tmp_path) as port, open_device(port, None) as board:
            yield board


@pytest.fixture
def board(tmp_path):
    with fake_board(tmp_path) as port, open_board(port) as board:
        yield board


def test_files_are_written_listed_read_and_removed(device, tmp_path):
    content = bytes(range(256)) * 5
    assert device.read("a/b/c.bin") is None
    assert device.names("a/b") == []
    device.write("a/b/c.bin", b"old")
    device.write("a/b/c.bin", content)
    assert (tmp_path / "a/b/c.bin").read_bytes() == device.read("a/b/c.bin") == content
    assert (device.names(), device.names("a/b")) == ([], ["c.bin"])
    device.remove("a/b/c.bin")
    device.remove("a/b/c.bin")
    assert device.names("a/b") == []


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_folder_keeps_a_files_permissions(tmp_path, mode):
    for name, its_mode in (("config.json", mode), ("config.json.part", 0o644)):
        (tmp_path / name).touch()
        (tmp_path / name).chmod(its_mode)
    with open_device(None, tmp_path) as folder:
        folder.write("config.json", b"{}")
    assert (tmp_path / "config.json").stat().st_mode & 0o777 == mode


def test_code_runs_and_an_exception_is_reported(board):
    assert board.run("x = 6\nprint('a', end='')") == "a\n"
    with pytest.raises(UserError, match=r"(?s)picohrv flash.*ImportError"):
        board.run("import firmware")
    assert board.evaluate("{'x': x * 7}") == {"x": 42}


def test_leaving_a_stream_interrupts_the_program(board):
    endless = "import time\nn = 0\nwhile True:\n print(n)\n n += 1\n time.sleep_ms(5)"
    with closing(board.stream(endless)) as lines:
        assert [next(lines), next(lines)] == ["0", "1"]
    assert board.evaluate("n") >= 1


def test_a_pulled_cable_leaves_the_old_file_whole(tmp_path):
    (tmp_path / "config.json").write_text("{}", encoding="utf-8")
    with (
        fake_board(tmp_path, unplug_after=3000) as port,
        pytest.raises(UserError, match="cable"),
        open_board(port) as board,
    ):
        board.write("config.json", b"x" * 9000)
    assert (tmp_path / "config.json").read_text(encoding="utf-8") == "{}"


@pytest.mark.parametrize(
    ("plugged", "outcome"),
    [
        ([], "no board found"),
        ([("modem", 0x1234)], "no board found"),
        ([("a", 0x2E8A), ("b", 0x2E8A)], "several boards found: a, b"),
    ],
)
def test_only_a_single_pico_is_picked(monkeypatch, plugged, outcome):
    found = [SimpleNamespace(device=name, vid=vendor, pid=5) for name, vendor in plugged]
    monkeypatch.setattr(ports, "comports", lambda: found)
    with pytest.raises(UserError, match=outcome):
        ports.find_port()
    found[:] = [SimpleNamespace(device="pico", vid=0x2E8A, pid=5)]
    assert ports.find_port() == "pico"


@posix_only
def test_a_missing_port_and_a_busy_port_are_told_apart(tmp_path):
    with pytest.raises(UserError, match="no board at"):
        ports.connect(str(tmp_path / "ttyACM9"))
    ends = os.openpty()
    name = os.ttyname(ends[1])
    with serial.Serial(name, exclusive=True), pytest.raises(UserError, match="is busy"):
        ports.connect(name)
    for end in ends:
        os.close(end)


def test_the_options_must_name_one_device(tmp_path):
    with pytest.raises(UserError, match="not both"), open_device("COM3", tmp_path):
        pass
    with pytest.raises(UserError, match="not a folder"), open_device(None, tmp_path / "absent"):
        pass
