"""Files that were copied by hand onto a MicroPython that cannot run them."""

import ast

import pytest

from picohrv import images, tree
from picohrv.sources import FIRMWARE_ROOT
from tests.support.meters import needs_micropython

PLAIN = ("boot.py", "main.py", "lib/wrong_image.py")
DRAW = """
import framebuf
pixels = bytearray(1024)
picture = framebuf.FrameBuffer(pixels, 128, 64, framebuf.MONO_VLSB)
picture.text("Wrong firmware", 0, 0, 1)
"""


@pytest.mark.parametrize(
    ("image", "advice"),
    [
        ({"version": (1, 25, 0)}, ("has MicroPython 1.25.0", "RPI_PICO_W", "Your files stay")),
        ({"version": (1, 27, 0), "board": "pico2_w"}, ("RPI_PICO2_W", "the drive RP2350")),
        ({"version": (1, 19, 1), "mpy": (6, 0), "board": "pico"}, ("ERASES", "picohrv export")),
        ({"version": (2, 0, 0), "mpy": (7, 0)}, ("Upgrade picohrv",)),
        ({"board": "pico2_riscv"}, ("for Arm",)),
    ],
)
def test_the_console_says_what_to_install_and_nothing_else_runs(new_meter, image, advice):
    image = {"board": "pico_w"} | image
    meter = new_meter(boot=False, **image)
    meter.wait(30)
    assert all(words in meter.console for words in advice)
    assert ("Your files stay" in meter.console) == image["board"].endswith("_w")
    assert not meter.run("import sys", "{'packfs', 'firmware.app'} & set(sys.modules) != set()")


@pytest.mark.parametrize(
    "config",
    [None, {"pins": {"sda": 4, "scl": 5}, "display": {"controller": "sh1106", "address": 0x3D}}],
)
def test_the_display_says_so_too(new_meter, config):
    needs_micropython("its own font")
    meter = new_meter(config, boot=False, version=(1, 22, 2))
    if not meter.run("import framebuf", "hasattr(framebuf.FrameBuffer, 'text')"):
        pytest.skip("only MicroPython has its own font")
    meter.wait(1)
    assert meter.screen.frame[:128] == bytes(meter.run(DRAW, "list(pixels[:128])"))
    assert any(meter.screen.frame[-128:])


def test_with_no_display_the_console_still_says_it(new_meter):
    meter = new_meter(boot=False, version=(1, 22, 2))
    meter.call("plug_display", None)
    meter.wait(1)
    assert "the meter needs 1.28" in meter.console


@pytest.mark.parametrize("board", ["pico_w", "pico2_w", "pico", "pico2"])
def test_an_image_that_boots_is_one_that_flash_takes_and_the_check_leaves_nothing(new_meter, board):
    meter = new_meter(board=board, version=(1, 29, 0))
    about = "[getattr(sys.implementation, name) for name in ('version', '_machine', '_mpy')]"
    version, machine, mpy_format = meter.run("import sys", about)
    assert not images.complaint(tuple(version), machine, mpy_format)
    assert not meter.probe("'wrong_image' in sys.modules")


def test_the_check_is_installed_as_source_that_the_first_pico_could_parse():
    installed = tree.installed()
    for path in PLAIN:
        assert installed[path] == (FIRMWARE_ROOT / path).read_bytes()
        kinds = {type(node) for node in ast.walk(ast.parse(installed[path]))}
        assert not kinds & {ast.JoinedStr, ast.NamedExpr, ast.Match}
