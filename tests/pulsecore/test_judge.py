"""The judging at the end, with the whole window in view."""

import numpy as np
import pytest

from picohrv import hearts, synthetic
from picohrv.analysis import analyse
from picohrv.analysis.judges import QuickJudge
from picohrv.reading import Intervals
from picohrv.validation.scores import rmssd as rmssd_of_accepted
from pulsecore import beat, refusal
from pulsecore.judge import Judge
from pulsecore.listed import unjudged, window_of
from pulsecore.rhythm import beats_from_intervals
from tests.pulsecore.listening import listen, rmssd

# From 650 to 1150 ms and back within three beats, in breaths of uneven length.
BREATHS = [[1130, 860, 660], [1150, 1110, 800, 650], [1100, 1160, 900, 690, 720], [1120, 930, 700]]


def wide(seed, seconds=32):
    random = np.random.default_rng(seed)
    ppi_ms = np.concatenate([BREATHS[at] for at in random.integers(4, size=seconds // 2)])
    ppi_ms = ppi_ms * random.normal(1, 0.025, len(ppi_ms))
    return hearts.Heart.normal(ppi_ms[np.cumsum(ppi_ms) < seconds * 1000])


def as_pulse(heart):
    heights = hearts.pulse_heights(heart, np.random.default_rng(0)).tolist()
    ppi_ms = heart.ppi_ms.tolist()
    return listen(synthetic.pulse(heart.beats_s[-1] + 1, ppi_ms=ppi_ms, heights=heights))


def as_list(heart):
    return analyse(Intervals(heart.ppi_ms.tolist(), [], []))


def is_right(heard, heart):
    true_ms = rmssd_of_accepted(heart.ppi_ms, heart.are("N"))
    return bool(heard.result) and heard.result["rmssd_ms"] == pytest.approx(true_ms, 0.15, 2)


both_ways = pytest.mark.parametrize("hear", [as_pulse, as_list])


# In a list, a run of three-beat breaths is just what every third beat early would give.
@pytest.mark.parametrize(("hear", "least"), [(as_pulse, 9), (as_list, 7)])
def test_the_widest_healthy_swings_give_their_true_rmssd_or_none(hear, least):
    assert rmssd(wide(0).ppi_ms) > 250
    heard = [(hear(wide(seed)), wide(seed)) for seed in range(10)]
    assert all(is_right(*pair) for pair in heard if pair[0].result)
    assert sum(is_right(*pair) for pair in heard) >= least


def test_the_widest_swings_pass_while_live_too():
    verdicts = [one for seed in range(5) for one in as_pulse(wide(seed)).live_verdicts[1:]]
    assert verdicts.count(None) >= 0.95 * len(verdicts)


@both_ways
def test_sighs_stay_in(hear):
    sighing = [hearts.healthy(32, np.random.default_rng(n), 66, 0.12, sighs=0.2) for n in range(10)]
    assert sum(is_right(hear(heart), heart) for heart in sighing) >= 9


@both_ways
@pytest.mark.parametrize("full_pause", [True, False])
def test_premature_beats_stay_out_of_a_swinging_heart(hear, full_pause):
    right = 0
    for seed in range(10):
        random = np.random.default_rng(seed)
        heart = hearts.healthy(32, random, 65, 0.12, sighs=0)
        heart = hearts.with_premature(heart, random, 0.33, every=12, full_pause=full_pause)
        right += is_right(hear(heart), heart)
    assert right >= 9


@pytest.mark.parametrize("seed", range(3))
def test_beats_a_mere_9_percent_early_stay_out_of_a_steady_heart(seed):
    random = np.random.default_rng(seed)
    heart = hearts.with_premature(hearts.healthy(60, random, 107, 0.025), random, 0.09, every=9)
    assert is_right(as_list(heart), heart)
    # A pulse's timing is less sure than a list's, so there the figure may be refused.
    heard = as_pulse(heart)
    assert is_right(heard, heart) or heard.refused == refusal.IRREGULAR


def test_a_figure_that_hangs_on_one_slightly_early_pulse_is_refused():
    ppi_ms = synthetic.intervals(30, bpm=75, rmssd_ms=8)
    ppi_ms[20:22] = ppi_ms[20] - 110, ppi_ms[21] + 110
    assert listen(synthetic.pulse(32, ppi_ms=ppi_ms)).refused == refusal.IRREGULAR


@both_ways
@pytest.mark.parametrize("bpm", [70, 95, 130])
def test_fibrillation_is_refused(hear, bpm):
    for seed in range(4):
        heart = hearts.fibrillation(35, np.random.default_rng(seed), bpm)
        assert hear(heart).refused == refusal.IRREGULAR


def test_a_bout_of_fibrillation_is_left_out_of_a_long_list():
    calm = synthetic.intervals(130, rmssd_ms=30)
    bout = hearts.fibrillation(50, np.random.default_rng(0)).ppi_ms.tolist()
    result = analyse(Intervals(calm + bout + calm, [], [])).result
    assert result["rmssd_ms"] == pytest.approx(30, abs=5)
    assert 60 <= result["quality_pct"] <= 85


def test_a_live_verdict_is_overruled_but_a_callers_own_is_not():
    beats = unjudged(synthetic.intervals(30))
    beats[10].rejected, beats[20].rejected = beat.EARLY, "my own reason"
    ppi_ms, gaps = window_of(beats).intervals()
    assert ppi_ms == [one.ppi_ms for one in beats[1:20] + beats[21:]]
    assert gaps == [[19, round(beats[20].ppi_ms)]]


@pytest.mark.parametrize("screen", [True, False])
def test_flagged_intervals_never_count(screen):
    ppi_ms = synthetic.intervals(30)
    beats = analyse(Intervals(ppi_ms, [[5, 900]], [], frozenset({7, 8})), screen=screen).beats
    rejected = [(one.ppi_ms, one.rejected) for one in beats if one.ppi_ms and not one.ok]
    assert rejected == [(round(ppi, 1), beat.FLAGGED) for ppi in ppi_ms[7:9]]


@pytest.mark.parametrize("ppi_ms", [[], [800], [800, 810], [100] * 50, [9000] * 5, [800, 0, 800]])
def test_lists_that_are_no_rhythm_are_refused(ppi_ms):
    beats = beats_from_intervals(ppi_ms)
    assert window_of(beats).conclude(30)[0] is None


def test_numpy_gives_the_very_odds_that_the_meters_code_does():
    from pulsecore.pulse_weights import NETWORKS

    window = window_of(listen(synthetic.pulse(30, movement=[(9, 12)], noise=0.01)).beats)
    [stretch] = Judge().stretches(window)
    odds = Judge().weigh(window, stretch, NETWORKS[0])
    assert len(set(odds)) > 15 and min(odds) < 0 < max(odds)
    assert QuickJudge().weigh(window, stretch, NETWORKS[0]) == odds


@pytest.mark.parametrize("seed", range(6))
def test_jolts_that_look_alike_do_not_make_up_for_too_short_a_pulse(seed):
    jolts = [(at, at + 3.8) for at in range(14, 62, 4)]
    beats = listen(synthetic.pulse(62, bpm=66, movement=jolts, seed=seed)).beats
    assert window_of(beats).conclude(62, wanted_s=30) == (None, refusal.POOR_SIGNAL)


@pytest.mark.parametrize("seed", [254, 351, 1001, 1064, 1121])
def test_a_stretch_that_moves_throughout_adds_nothing_to_a_clean_start(seed):
    random = np.random.default_rng(seed)
    bpm, moves_at = random.uniform(55, 80), random.uniform(12, 24)
    beats = listen(synthetic.pulse(62, bpm=bpm, movement=[(moves_at, 62)], seed=seed)).beats
    result, _ = window_of(beats).conclude(62, wanted_s=30)
    assert result is None or result["rmssd_ms"] == pytest.approx(35, abs=10)


@pytest.mark.parametrize("seed", range(12))
def test_premature_beats_with_no_pause_are_left_out_of_a_list(seed):
    ppi_ms = np.array(synthetic.intervals(60, rmssd_ms=40, seed=seed))
    true_ms = rmssd(ppi_ms.tolist())
    ppi_ms[10 + seed :: 17] *= 0.75
    assert as_list(hearts.Heart.normal(ppi_ms)).result["rmssd_ms"] == pytest.approx(true_ms, 0.15)
