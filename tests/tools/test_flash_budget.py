"""The 848 KB, on real littlefs, with every file at its limit."""

import pytest

from picohrv import tree

littlefs = pytest.importorskip("picohrv.chip.littlefs")

KB = 1024
USER_FILES = {
    "history.txt": 256 * KB,
    "recording.bin": 32_000,
    "config.json": 4 * KB,
    "ca.der": 4500,
    "crash.log": 4000,
    "outbox.json": 2 * KB,
    "browsers.json": 600,
    "history.id": 30,
}


def test_a_full_history_can_be_rewritten_beside_everything_else():
    files = tree.installed() | {name: b"x" * size for name, size in USER_FILES.items()}
    flash = littlefs.mount(littlefs.image_of(files))
    rewritten = b"y" * USER_FILES["history.txt"]
    with flash.open("history.txt.new", "wb") as file:
        file.write(rewritten)
    flash.rename("history.txt.new", "history.txt")
    with flash.open("history.txt", "rb") as file:
        assert file.read() == rewritten
