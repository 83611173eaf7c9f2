"""However the simulator ends, the board's process goes with it."""

import json
import os
import signal
import socket
import subprocess
import sys

import pytest

from tests.support.brokers import HOST, eventually, free_port
from tests.support.systems import posix_only


@pytest.fixture
def simulator(tmp_path):
    """It runs while its board serves the meter's page, and must have stopped that afterwards."""
    port = free_port()

    def board_listens():
        with socket.socket() as probe:
            return probe.connect_ex((HOST, port)) == 0

    config, temporary = tmp_path / "config.json", tmp_path / "temporary"
    config.write_text(json.dumps({"web": {"enabled": True, "port": port}}), encoding="utf-8")
    temporary.mkdir()
    started = []

    def start(*options):
        process = subprocess.Popen(
            [sys.executable, "-m", "picohrv", "sim", "--config", config, *options],
            env=os.environ | {"TMPDIR": str(temporary)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            start_new_session=True,
            preexec_fn=_heed_ctrl_c if os.name == "posix" else None,
        )
        started.append(process)
        eventually(board_listens, 60)
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()
    eventually(lambda: not board_listens())


def _heed_ctrl_c():
    """Tests that run in the background would hand down that it is ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@posix_only
@pytest.mark.parametrize(
    ("options", "status"), [(("--port", "0", "--no-browser"), 0), (("--script", "wait 600"), 130)]
)
def test_ctrl_c_leaves_nothing_behind(simulator, tmp_path, options, status):
    process = simulator(*options)
    os.killpg(process.pid, signal.SIGINT)  # as a terminal does
    assert b"Traceback" not in process.communicate(timeout=30)[1]
    assert process.returncode == status
    assert not list((tmp_path / "temporary").iterdir())


def test_a_simulator_that_is_killed_leaves_no_board_running(simulator):
    process = simulator("--port", "0", "--no-browser")
    assert process.poll() is None
