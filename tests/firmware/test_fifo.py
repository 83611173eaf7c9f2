"""The FIFO's own code in MicroPython, with ticks and a clock that the test makes."""

import pytest

from picohrv import tree
from picohrv.device import open_board
from tests.support.fake_board import fake_board

SETUP = """
import sys
from array import array
class time:
    now = 0
    ticks_us = lambda: time.now & 0x3FFFFFFF
    ticks_add = lambda ticks, delta: (ticks + delta) & 0x3FFFFFFF
sys.modules["time"] = time
from fifo import Fifo

def run(*steps, start=0):
    "A step is the time of a tick, whose sample is its number, or None to drain. Gaps are negative."
    time.now = start
    fifo = Fifo()
    registers = array("I", bytes(0x802C))  # from the ADC to the low word of the timer
    registers[0] = 0x100  # ready
    fill = fifo.filler(registers, len(registers) - 1)
    block = array("H", range(7))
    stream = []
    for step in steps + (None,):
        if step is not None:
            registers[-1] = (start + step) & 0xFFFFFFFF
            fill(None)
            registers[1] += 1
            continue
        while True:
            count = fifo.take(block)
            lost = 0 if count else fifo.take_gap()
            stream += [-lost] if lost else [sample >> 4 for sample in block[:count]]
            if not count and not lost:
                break
    return stream, fifo.overflows
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    (folder / "fifo.py").write_bytes((tree.FIRMWARE_ROOT / "firmware/board/fifo.py").read_bytes())
    with fake_board(folder) as port, open_board(port) as board:
        board.run(SETUP)
        yield lambda steps: board.evaluate(f"run({steps})")


@pytest.mark.parametrize("start", [0, 2**30 - 9000, 2**32 - 9000])
@pytest.mark.parametrize(
    ("ticks", "stream"),
    [
        ("0, 4000, 8030, 12000, 16000", [0, 1, 2, 3, 4]),
        ("0, 4000, 11900, 12000, 16000", [0, 1, 2, 3, 4]),
        ("0, 4000, 12100, 16000, 20000", [0, 1, -1, 2, 3, 4]),
        ("0, 4000, 51500, 52000, 64000", [0, 1, -10, 2, 3, -2, 4]),
        ("3000, 4000, 8000, 16000", [0, 1, 2, -1, 3]),
    ],
)
def test_only_ticks_that_never_came_are_a_gap_also_across_the_wrap(run, ticks, stream, start):
    assert run(f"{ticks}, start={start}") == (stream, 0)


def test_it_holds_4_s_and_what_overflows_is_a_gap_in_its_place(run):
    stream, overflows = run("*range(0, 4_400_000, 4000), None, 4_400_000")
    kept = 1100 - overflows
    assert 1000 <= kept < 1100
    assert stream == [*range(kept), -overflows, 1100]
