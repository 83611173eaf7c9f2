"""The same source must give the same beats in any blocks, on any Python, in 32 bits."""

import ast
import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

import pulsecore
from picohrv import synthetic
from tests.pulsecore.listening import as_samples, listen

SOURCE = Path(pulsecore.__file__).parent
RUN = """
import gc, json, sys
from array import array
from pulsecore.detector import Detector
from pulsecore.window import Window

def judged(samples):
    detector, window = Detector(), Window()
    detector.feed(samples, len(samples))
    detector.finish()
    for beat in detector.beats:
        window.add(beat)
    result = window.conclude(len(samples) / 250)[0]
    beats = [
        [b.sample, b.detail, b.ppi_ticks, b.size, b.rejected, final]
        for b, final in zip(detector.beats, window.verdicts)
    ]
    return [beats, result and [result["rmssd_ms"], result["breaths_per_min"]]]

def heap_after_each_round(samples, rounds):
    detector, used = Detector(), [0] * rounds
    for at in range(rounds):
        detector.feed(samples, len(samples))
        detector.gap(7)
        detector.beats.clear()
        gc.collect()
        used[at] = gc.mem_alloc()
    return used
"""


@pytest.fixture(scope="module")
def traces():
    random = np.random.default_rng(0)
    nasty = [
        *(np.tile(np.repeat([0, 65535], half), 1500 // half) for half in (1, 13, 26, 60, 200)),
        *(np.repeat(random.choice([0, 65535], 2500 // run), run) for run in (1, 6, 20)),
        np.arange(2500) * 257 % 65536,
        65535 - np.arange(2500) * 600 % 65536,
        np.tile([0] * 199 + [65535], 12),
        synthetic.pulse(20, amplitude=8, level=0, bpm=30).samples,
        synthetic.pulse(20, amplitude=0.003, movement=[(8, 12)]).samples,
    ]
    return {
        "nasty": as_samples(np.concatenate(nasty)),
        "moving": synthetic.pulse(70, movement=[(20, 24)], noise=0.004).samples,
        "fast": synthetic.pulse(89, bpm=220, rmssd_ms=4, amplitude=0.8, level=0.05).samples,
    }


def on_cpython(samples):
    names = {}
    exec(RUN, names)
    return names["judged"](samples)


def on_micropython(call, samples, folder):
    if not find_spec("micropython_unix"):
        pytest.skip("this machine has no MicroPython")
    (folder / "samples").write_bytes(samples.tobytes())
    code = (
        f"import sys; sys.path.insert(0, {str(SOURCE.parent)!r})\n"
        "if sys.platform == 'darwin': sys.exit(77)\n"
        f"{RUN}\nsamples = array('H', open('samples', 'rb').read())\nprint(json.dumps({call}))"
    )
    command = [sys.executable, "-P", "-m", "micropython_unix", "-c", code]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    if done.returncode == 77:
        pytest.skip("MicroPython has no viper on Apple silicon")
    assert not done.returncode, done.stdout + done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("block", [1, 7, 50, 100_000])
def test_the_size_of_the_blocks_changes_nothing(block, traces):
    def beats(block):
        heard = listen(traces["moving"][:9001], 33, traces["moving"][9034:], block=block)
        return [(beat.t_s, beat.ppi_ms, beat.rejected) for beat in heard.beats]

    assert len(beats(10)) > 70
    assert beats(block) == beats(10)


def test_starting_a_sample_later_gives_the_same_intervals(traces):
    even, odd = (listen(traces["fast"][start:5000]).beats[-50:] for start in (0, 1))
    assert [beat.ppi_ms for beat in even] == [beat.ppi_ms for beat in odd]


@pytest.mark.parametrize("name", ["nasty", "moving", "fast"])
def test_micropython_finds_the_same_beats(name, traces, tmp_path):
    beats, figures = on_cpython(traces[name])
    assert len(beats) > 30
    theirs = on_micropython("judged(samples)", traces[name], tmp_path)
    assert theirs == [beats, figures and pytest.approx(figures)]


def test_memory_does_not_grow(traces, tmp_path):
    samples = traces["nasty"] + traces["moving"]
    used = on_micropython("heap_after_each_round(samples, 40)", samples, tmp_path)
    assert max(used[20:]) <= max(used[:20])


class Watch(ast.NodeTransformer):
    """Passes every sum, product and shift in a viper function through `word`, and every store."""

    def __init__(self):
        self.inside = False
        self.functions = set()

    def visit_FunctionDef(self, node):
        self.inside = any("viper" in ast.unparse(line) for line in node.decorator_list)
        self.generic_visit(node)
        if self.inside:
            self.functions.add(node.name)
            node.body.insert(0, ast.parse(f"entered.add({node.name!r})").body[0])
        self.inside = False
        return node

    def visit_BinOp(self, node):
        self.generic_visit(node)
        return self._through("word", node)

    def visit_AugAssign(self, node):
        whole = f"{ast.unparse(node.target)} = {ast.unparse(node.target)} + 0"
        assignment = ast.parse(whole).body[0]
        assignment.value.op, assignment.value.right = node.op, node.value
        return self.visit(assignment) if self.inside else node

    def visit_Assign(self, node):
        self.generic_visit(node)
        if isinstance(node.targets[0], ast.Subscript):
            node.value = self._through("stored", node.value)
        return node

    def _through(self, check, node):
        return ast.Call(ast.Name(check, ast.Load()), [node], []) if self.inside else node


def test_every_value_in_the_viper_code_fits_32_bits(traces, monkeypatch):
    def word(value):
        assert -(2**31) <= value < 2**31
        return value

    def stored(value):
        assert value >= 0  # a 64-bit host would not read it back as negative
        return value

    watch, entered = Watch(), set()
    in_order = "recent shape wave upstroke rhythm lock picker detector breathing network judge"
    for name in in_order.split():
        tree = watch.visit(ast.parse((SOURCE / f"{name}.py").read_text(encoding="utf-8")))
        module = ModuleType(name)
        vars(module).update(word=word, stored=stored, entered=entered)
        exec(compile(ast.fix_missing_locations(tree), name, "exec"), vars(module))
        monkeypatch.setitem(sys.modules, f"pulsecore.{name}", module)
    for samples in traces.values():
        on_cpython(samples)
    assert entered == watch.functions >= {"feed", "outline", "_spectrum", "_run"}
