"""The chip has 31-bit small integers, 32-bit viper and single floats. CPython has none of them."""

import csv
from array import array

import numpy as np
import pytest

from picohrv import hearts, synthetic
from tests.pulsecore.listening import listen

ANALYSE = """
from array import array
from pulsecore.detector import Detector
from pulsecore.window import Window
def analyse(blocks):
    detector, window, count = Detector(), Window(), 0
    for block in blocks:
        detector.feed(block, len(block))
        count += len(block)
    detector.finish()
    for beat in detector.beats:
        window.add(beat)
    concluded = window.conclude(count / 250)
    both = zip(detector.beats, window.verdicts)
    return [(beat.t_s, beat.ppi_ms, beat.ok, final) for beat, final in both], concluded
"""
JUDGE = """
from array import array
from pulsecore.beat import Beat
from pulsecore.window import Window
def judge(words):
    window = Window()
    for at in range(0, len(words), 4):
        beat = Beat(*words[at : at + 3])
        beat.size = words[at + 3]
        window.add(beat)
    return window.conclude(30), list(window.verdicts)
"""
FIGURES = """
from pulsecore.hrv import figures
def work_out(tenths):
    return figures([tenth / 10 for tenth in tenths], [[40, 1650]])
"""


def on_host(code, name):
    names = {}
    exec(code, names)
    return names[name]


def assert_same_figures(chip, host):
    assert chip.keys() == host.keys()
    for key, value in host.items():
        close = {"rel": 0.005, "abs": 0.11} if key.endswith("ms2") else {"abs": 0.1001}
        assert chip[key] == pytest.approx(value, **close), key


def compare(chip, samples):
    """Returns the beats and the result, on which the chip and CPython agree."""
    samples = array("H", samples)
    chip.execute(ANALYSE + "blocks = []")
    for at in range(0, len(samples), 1000):
        block = samples[at : at + 1000].tobytes().hex()
        chip.execute(f"blocks.append(array('H', bytes.fromhex('{block}')))")
    beats, (result, refused) = chip.execute("print(analyse(blocks))")
    host_beats, (host_result, host_refused) = on_host(ANALYSE, "analyse")([samples])
    assert len(beats) == len(host_beats)
    for beat, host_beat in zip(beats, host_beats, strict=True):
        assert beat == pytest.approx(host_beat, abs=1e-3 if beat[1] else 1e-4)
    assert refused == host_refused
    assert_same_figures(result or {}, host_result or {})
    return beats, result


def test_a_real_trace_gives_the_same_beats_and_figures(idle, heartpy_data):
    with (heartpy_data / "data2.csv").open(encoding="utf-8") as file:
        time_ms, level = np.array(list(csv.reader(file))[1:], float).T
    samples = np.interp(np.arange(60_000, 120_000, 4), time_ms, level) * 64
    beats, result = compare(idle, samples.astype(int).tolist())
    assert len(beats) > 50
    assert result


def test_full_scale_inputs_give_the_same_beats(idle):
    square = ([0] * 100 + [65535] * 100) * 12
    fastest = [0, 65535] * 500
    noise = np.random.default_rng(1).choice([0, 65535], 1500).tolist()
    sawtooth = list(range(0, 65536, 257)) * 6
    clipped = synthetic.pulse(15, amplitude=1.5, level=0).samples
    beats, _ = compare(idle, [*square, *fastest, *noise, *sawtooth, *[65535] * 750, *clipped])
    assert len(beats) > 15


def test_wide_premature_and_fibrillating_hearts_get_the_same_verdicts(idle):
    random = np.random.default_rng(0)
    wide = hearts.healthy(40, random, 58, 0.5)
    premature = hearts.with_premature(hearts.healthy(40, random), random, every=9)
    idle.execute(JUDGE)
    verdicts, refusals = set(), []
    for heart in (wide, premature, hearts.fibrillation(40, random)):
        heights = hearts.pulse_heights(heart, random).tolist()
        trace = synthetic.pulse(
            35, ppi_ms=heart.ppi_ms.tolist(), heights=heights, noise=0.005, movement=[(20, 21)]
        )
        beats = listen(trace).beats
        words = [word for b in beats for word in (b.sample, b.detail, b.ppi_ticks, b.size)]
        (result, refused), found = idle.execute(f"print(judge({words}))")
        (host_result, host_refused), host_found = on_host(JUDGE, "judge")(words)
        assert (found, refused) == (host_found, host_refused)
        assert_same_figures(result or {}, host_result or {})
        verdicts.update(found)
        refusals.append(refused)
    assert len(verdicts) >= 5 and refusals == [None, None, "irregular rhythm"]


@pytest.mark.parametrize(("bpm", "rmssd_ms"), [(40, 150), (150, 4)])
def test_five_minutes_give_the_same_figures_in_single_precision(idle, bpm, rmssd_ms):
    tenths = [round(ppi * 10) for ppi in synthetic.intervals(270, bpm, rmssd_ms)]
    figures = idle.execute(f"{FIGURES}print(work_out({tenths}))")
    assert "lf_hf" in figures
    assert_same_figures(figures, on_host(FIGURES, "work_out")(tenths))
