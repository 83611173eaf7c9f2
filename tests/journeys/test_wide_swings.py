"""A healthy heart's widest swings, through the whole meter; and why a countdown waits."""

import re

import numpy as np
import pytest

from picohrv import hearts, synthetic
from tests.pulsecore.listening import rmssd
from tests.pulsecore.test_judge import wide


def played(heart, **more):
    heights = hearts.pulse_heights(heart, np.random.default_rng(0)).tolist()
    return synthetic.pulse(heart.beats_s[-1], ppi_ms=heart.ppi_ms.tolist(), heights=heights, **more)


def watch_the_countdown(meter, seconds):
    """The top line and the seconds left, every half second."""
    seen = []
    for _ in range(2 * seconds):
        meter.wait(0.5)
        if left := re.search(r"(\d+) s$", meter.text, re.MULTILINE):
            seen.append((meter.text.splitlines()[0], int(left[1])))
    return seen


def test_a_wide_swing_neither_stalls_the_countdown_nor_lowers_the_rmssd(new_meter):
    heart = wide(1, 60)
    meter = new_meter(trace=played(heart))
    meter.start("Analysis")
    meter.until("Good signal")
    meter.until("RMSSD", 35)
    [saved] = meter.history()
    assert saved["rmssd_ms"] == pytest.approx(rmssd(heart.ppi_ms[:36]), rel=0.06)
    assert saved["quality_pct"] >= 90


@pytest.mark.parametrize(
    ("trace", "reason"),
    [
        (lambda: synthetic.pulse(40, ppi_ms=([850] * 5 + [520, 1180] * 2) * 6), "Uneven beat"),
        (lambda: synthetic.pulse(40, movement=[(9, 10), (15, 16), (21, 22)]), "Pulse unclear"),
    ],
)
def test_the_display_says_why_the_countdown_stands_still(new_meter, trace, reason):
    meter = new_meter(trace=trace())
    meter.start("Analysis")
    seen = watch_the_countdown(meter, 28)
    assert any(reason in line for line, _ in seen)
    for at in range(5, len(seen)):
        if seen[at][1] == seen[at - 5][1] < 30:
            assert not all("Good signal" in line for line, _ in seen[at - 2 : at + 1])
