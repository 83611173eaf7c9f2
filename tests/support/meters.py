"""Fixtures that run the firmware: a whole simulated meter, and snippets on its board."""

import json
import os
from contextlib import ExitStack
from itertools import count
from textwrap import dedent

import pytest

from picohrv.sim.meter import Meter
from picohrv.sim.process import Runtime, choose_runtime

# The host's MicroPython has 64-bit words and compiles from source, and the simulated board shares
# its heap, so this is more than the chip has. It is still little enough for a leak to show.
HEAP_KB = 640
RP2350_EXTRA_KB = 256  # it has 520 KB of RAM, against 264
BOARD = os.environ.get("PICOHRV_BOARD", "pico_w")

_KEEP_CONTEXT = """
import sys
for name in ("config", "config_text", "addresses"):  # the board read the config to wire itself
    sys.modules.pop("firmware." + name, None)
    sys.modules["firmware"].__dict__.pop(name, None)
from firmware import context
def _keeping(self, *arguments, build=context.Context.__init__):
    global ctx
    ctx = self
    build(self, *arguments)
context.Context.__init__ = _keeping
"""


def tight_heap(free_bytes, paused_bytes=None):
    """Statements that feign it, since the simulator has more heap than the chip.

    There are `paused_bytes` instead once a service has paused.
    """
    return f"""
        import gc
        from firmware import memory
        class Tight:
            collect, threshold, most_running = gc.collect, gc.threshold, 0
            def mem_free():
                running = len(ctx.services.running)
                Tight.most_running = max(Tight.most_running, running)
                paused = running < Tight.most_running
                return {paused_bytes or free_bytes} if paused else {free_bytes}
        memory.gc = Tight
    """


class TestMeter(Meter):
    """`probe` can name the firmware's Context as `ctx`."""

    __test__ = False
    may_crash = False
    starts = 0
    after_restart = ""  # statements for each later start

    def power_on(self, clock_set=True):
        super().power_on(clock_set)
        self.starts += 1
        self.probe(before=_KEEP_CONTEXT + dedent(self.after_restart))

    def run(self, statements, expression="None"):
        return self.probe(expression, before=dedent(statements))

    def feign_free_heap(self, free_bytes, paused_bytes=None):
        self.run(tight_heap(free_bytes, paused_bytes))

    def restart(self, clock_set=True):
        self.power_on(clock_set)
        self.until("Measure HR", 30)

    def start(self, entry):
        """Open a measurement from the menu, and press at its prompt."""
        self.select(entry)
        self.until("Press to start", 5)
        self.press()

    def analyse(self):
        self.start("Analysis")
        self.until("RMSSD")

    def read(self, name):
        """A file on the board's flash, of either kind."""
        return (
            self.probe(f"open({name!r}).read()")
            if self.flash.is_file()
            else (self.flash / name).read_text(encoding="utf-8")
        )

    def history(self):
        if self.flash.is_dir() and not (self.flash / "history.txt").exists():
            return []
        return [json.loads(line) for line in self.read("history.txt").splitlines()]


def needs_micropython(reason):
    if choose_runtime() is not Runtime.MICROPYTHON:
        pytest.skip(f"needs real MicroPython, for {reason}")


@pytest.fixture
def new_meter(tmp_path):
    """Makes meters, each at its menu unless `boot=False`. A traceback on one fails the test."""
    numbers = count()
    made = []

    def make(config=None, *, files=None, trace=None, boot=True, clock_set=True, **options):
        if options.get("littlefs"):
            needs_micropython("littlefs")
        flash = options.pop("flash", None) or tmp_path / f"flash{next(numbers)}"
        files = dict(files or {})
        if config is not None:
            files["config.json"] = json.dumps(config, ensure_ascii=False)
        if files:
            _put(files, flash, options.get("littlefs"))
        board = options.setdefault("board", BOARD)
        options.setdefault("heap_kb", HEAP_KB + RP2350_EXTRA_KB * board.startswith("pico2"))
        meter = stack.enter_context(TestMeter(flash, **options))
        made.append(meter)
        if trace is not None:
            meter.load_trace([trace.samples] if hasattr(trace, "samples") else trace)
        if boot:
            meter.restart(clock_set)
        else:
            meter.power_on(clock_set)
        return meter

    with ExitStack() as stack:
        yield make
        for meter in made:
            assert meter.may_crash or not meter.crashed, meter.console


@pytest.fixture
def meter(new_meter):
    return new_meter()


def _put(files, flash, littlefs):
    contents = {n: c.encode() if isinstance(c, str) else c for n, c in files.items()}
    if not littlefs:
        flash.mkdir(exist_ok=True)
        for name, content in contents.items():
            (flash / name).write_bytes(content)
        return
    from littlefs import LittleFS

    image = LittleFS(block_size=4096, block_count=212, read_size=32, prog_size=256, cache_size=1024)
    for name, content in contents.items():
        with image.open(name, "wb") as file:
            file.write(content)
    flash.write_bytes(image.context.buffer)
