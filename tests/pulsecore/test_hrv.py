import json
import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pulsecore
from picohrv import synthetic
from pulsecore.hrv import figures

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
interval_lists = st.lists(st.integers(2700, 20_000).map(lambda t: t / 10), min_size=8, max_size=50)


def swinging(seconds, mean_ms, low_ms, high_ms):
    """Intervals that swing at 0.1 Hz and 0.25 Hz. A swing of size A has a power of A^2 / 2."""
    now, ppi_ms = 0, []
    while now < seconds:
        swing = low_ms * math.sin(0.2 * math.pi * now) + high_ms * math.sin(0.5 * math.pi * now)
        ppi_ms.append(round(mean_ms + swing, 1))
        now += ppi_ms[-1] / 1000
    return ppi_ms


def test_figures_worked_by_hand():
    # Differences 60, -80, 50, -20; sums 1660, 1640, 1610, 1640; deviations -16, 44, -36, 14, -6.
    result = figures([800, 860, 780, 830, 810], [])
    assert result == pytest.approx(
        result
        | {
            "mean_ppi_ms": 816,
            "mean_hr_bpm": 73.53,
            "sdnn_ms": math.sqrt(3720 / 4),
            "rmssd_ms": math.sqrt(12_900 / 4),
            "sdsd_ms": math.sqrt(12_875 / 3),
            "nn50": 2,
            "pnn50_pct": 50,
            "sd1_ms": math.sqrt(12_875 / 6),
            "sd2_ms": math.sqrt(1275 / 6),
        },
        abs=0.006,
    )


def test_no_difference_spans_a_gap():
    result = figures([800, 810, 800, 1100, 1110, 1100], [[3, 900]])
    assert (result["rmssd_ms"], result["nn50"]) == (10, 0)


def test_equal_intervals_all_count():
    assert figures([800, 800, 800, 800, 820], [])["rmssd_ms"] == 10


def test_a_paced_heart_has_finite_figures():
    result = figures([1000] * 130, [])
    assert result["rmssd_ms"] == result["lf_ms2"] == result["lf_hf"] == 0
    assert all(map(math.isfinite, result.values()))


def test_too_few_differences_are_an_error():
    with pytest.raises(ValueError, match="too few"):
        figures([800, 810, 820], [[1, 500]])


def test_estimates_are_near_kubios(data):
    source = data.parent / "kubios-reply.json"
    if not source.exists():
        pytest.skip("no kubios-reply.json beside the reference recordings")
    exchange = json.loads(source.read_text(encoding="utf-8"))
    ours, theirs = figures(exchange["request"]["data"], []), exchange["reply"]["analysis"]
    assert ours["pns_index"] == pytest.approx(theirs["pns_index"], abs=0.05)
    assert ours["sns_index"] == pytest.approx(theirs["sns_index"], abs=0.2)


@seeded
@given(interval_lists)
def test_figures_match_their_definitions(ppi_ms):
    ppi = np.delete(ppi_ms, 3)
    this, following = np.delete(ppi[:-1], 2), np.delete(ppi[1:], 2)
    result = figures(ppi.tolist(), [[3, round(ppi_ms[3])]])
    expected = {
        "mean_hr_bpm": 60_000 / ppi.mean(),
        "sdnn_ms": ppi.std(ddof=1),
        "rmssd_ms": np.sqrt(np.mean((following - this) ** 2)),
        "nn50": np.sum(np.abs(following - this) > 50.01),
        "sd1_ms": np.std(following - this, ddof=1) / np.sqrt(2),
        "sd2_ms": np.std(following + this, ddof=1) / np.sqrt(2),
    }
    assert {key: result[key] for key in expected} == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("count", [12, 40, 300])
def test_stress_index_matches_a_dense_solve_of_the_trend(count):
    ppi = np.round(800 + np.cumsum(np.random.default_rng(count).normal(0, 15, count)), 1)
    second = np.diff(np.eye(count), 2, axis=0)
    flat = ppi - np.linalg.solve(np.eye(count) + 2500 * second.T @ second, ppi) + ppi.mean()
    fullest = max(np.mean((flat >= edge) & (flat < edge + 50)) for edge in flat)
    expected = np.sqrt(100 * fullest / (2 * np.median(flat) * np.ptp(flat) / 1e6))
    assert figures(ppi.tolist(), [])["stress_index"] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("seconds", "mean_ms"), [(116, 1000), (300, 800), (300, 300), (3600, 900)])
def test_band_powers_of_known_swings(seconds, mean_ms):
    result = figures(swinging(seconds, mean_ms, 20, 10), [])
    found = result["lf_ms2"], result["hf_ms2"], result["lf_hf"]
    assert found == pytest.approx((200, 50, 4), rel=0.05)


@pytest.mark.parametrize("lost", [2, 5, 30])
def test_band_powers_survive_gaps(lost):
    ppi_ms, gaps = swinging(330, 850, 40, 30), []
    for index in (50, 120, 200, 260):
        gaps.append([index, round(sum(ppi_ms[index : index + lost]))])
        del ppi_ms[index : index + lost]
    result = figures(ppi_ms, gaps)
    assert (result["lf_ms2"], result["hf_ms2"]) == pytest.approx((800, 450), rel=0.1)


def test_a_minute_has_no_band_powers_however_long_it_took():
    assert "lf_hf" not in figures(swinging(60, 800, 20, 10), [[30, 60_000]])


@pytest.mark.filterwarnings("ignore")
def test_agrees_with_neurokit():
    neurokit = pytest.importorskip("neurokit2")
    ppi_ms = np.round(synthetic.intervals(300, rmssd_ms=45))
    peaks = np.cumsum([0, *ppi_ms]).astype(int)
    ours = figures(ppi_ms.tolist(), [])
    time = neurokit.hrv_time(peaks, sampling_rate=1000).iloc[0]
    for key, name in {
        "mean_ppi": "MeanNN",
        "sdnn": "SDNN",
        "rmssd": "RMSSD",
        "sdsd": "SDSD",
    }.items():
        assert ours[f"{key}_ms"] == pytest.approx(time[f"HRV_{name}"], abs=0.006)
    # NeuroKit2 divides NN50 by the number of intervals, not of differences.
    assert ours["nn50"] == round(time["HRV_pNN50"] * len(ppi_ms) / 100)
    bands = neurokit.hrv_frequency(peaks, sampling_rate=1000, normalize=False).iloc[0]
    assert ours["lf_ms2"] == pytest.approx(bands["HRV_LF"], rel=0.1)
    assert ours["hf_ms2"] == pytest.approx(bands["HRV_HF"], rel=0.1)


@pytest.mark.skipif(not shutil.which("micropython"), reason="no MicroPython for this platform")
def test_micropython_gives_the_same_figures():
    ppi_ms, gaps = swinging(150, 700, 30, 20), [[40, 1500]]
    code = f"import json, pulsecore.hrv as h; print(json.dumps(h.figures({ppi_ms}, {gaps})))"
    library = Path(pulsecore.__file__).parents[1]
    printed = subprocess.check_output(["micropython", "-c", code], cwd=library)
    assert json.loads(printed) == pytest.approx(figures(ppi_ms, gaps), abs=0.011)
