import ast
import os
from pathlib import Path

import pytest

from picohrv import tree

Kit = pytest.importorskip("picohrv.chip.kit").Kit


class Idle(Kit):
    def send(self, keys, reply, within_s=5):
        self.console.output.clear()
        self.console.input += keys
        self.run_until(lambda: self.console.output.endswith(reply), within_s)
        return self.console.output.decode()

    def execute(self, code, within_s=30):
        """The literal that `code` prints, if any."""
        reply = self.send(code.encode() + b"\x04", b"\x04>", within_s)
        printed, error, _ = reply.removeprefix("OK").split("\x04")
        assert not error, error
        return ast.literal_eval(printed) if printed else None


@pytest.fixture(scope="session")
def image():
    path = os.environ.get("PICOHRV_UF2")
    if not path:
        pytest.skip("PICOHRV_UF2 does not name a MicroPython image for the Pico W")
    return Path(path)


@pytest.fixture
def meter(image):
    """The installed meter, just powered on."""
    return Kit(image, tree.installed())


@pytest.fixture
def idle(image):
    """A chip with everything installed but `main.py`, waiting at the raw REPL."""
    files = tree.installed()
    del files["main.py"]
    chip = Idle(image, files)
    chip.send(b"\r\x01", b"to exit\r\n>")
    return chip
