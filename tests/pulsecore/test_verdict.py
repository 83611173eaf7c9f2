import pytest

from pulsecore.trends import counts, tags_of
from pulsecore.verdict import DAYS_NEEDED, Verdict

# Usually 81 to 100 ms, at 54 and 56 bpm.
MONTH = {day: (85 + day % 2 * 10, 54 + day % 2 * 2) for day in range(60, 100)}


def after(*rmssd_ms):
    """The verdict on the last of these days, which follow the month. None is a day left out."""
    days = MONTH | {100 + at: (ms, 55) for at, ms in enumerate(rmssd_ms) if ms}
    return Verdict(days, 99 + len(rmssd_ms))


@pytest.mark.parametrize(
    ("rmssd_ms", "words"),
    [(41, "Well below"), (78, "Below"), (90, "Within"), (104, "Above"), (150, "Well above")],
)
def test_the_words(rmssd_ms, words):
    verdict = after(rmssd_ms)
    assert (verdict.words, verdict.notes) == (f"{words} your usual range", [])
    assert verdict.usual_ms == (81, 99)


@pytest.mark.parametrize(("days", "words"), [(0, "7 more days"), (6, "1 more day")])
def test_without_a_baseline_it_says_what_that_needs(days, words):
    verdict = Verdict(dict.fromkeys(range(days), (50, 60)), days, (10, 99))
    assert (verdict.words, verdict.notes) == (f"Baseline needs {words}", [])
    assert verdict.standing is verdict.usual_ms is None


def test_a_later_reading_has_its_own_verdict_and_a_day_without_any_has_none():
    assert Verdict(MONTH, 99, (41, 55)).standing == "Well below"
    assert Verdict(MONTH, 99).standing == "Within"
    assert Verdict(MONTH, 100).words == "No result yet today"


@pytest.mark.parametrize(
    ("days", "notes"),
    [
        ((70, 70), []),
        ((70, 70, 70), ["Low for 3 days in a row"]),
        ((70, 70, 70, 90), []),
        ((70, 70, None, 70), []),
        ((70, 90, 70, 70, 70, 70), ["Low for 4 days in a row"]),
        ((50,) * 9, ["Low for 7+ days in a row"]),
    ],
)
def test_a_run_of_low_days(days, notes):
    assert after(*days).notes == notes


@pytest.mark.parametrize(
    ("bpm", "notes"), [(60, []), (61, ["Rest HR 6 bpm above usual"]), (40, [])]
)
def test_a_high_resting_rate(bpm, notes):
    assert Verdict(MONTH, 100, (90, bpm)).notes == notes


def test_a_rate_that_often_swings_is_not_called_high():
    swinging = {day: (90, 50 + day % 2 * 10) for day in MONTH}
    assert [Verdict(swinging, 100, (90, bpm)).rate_above_bpm for bpm in (64, 67)] == [0, 12]


def test_it_looks_no_further_back_than_it_says():
    days = MONTH | dict.fromkeys(range(100, 107), (50, 55))
    assert Verdict(days | {106 - DAYS_NEEDED - 1: (0.01, 55)}, 106).low_days == 7
    assert Verdict(days | {106 - DAYS_NEEDED: (0.01, 55)}, 106).low_days == 6


def test_a_guest_does_not_count_and_tags_are_text():
    assert not counts({"rmssd_ms": 40, "mean_hr_bpm": 60, "guest": True})
    found = [tags_of({"tags": tags}) for tags in (["ill", 3, ""], "ill", None)]
    assert found == [["ill"], [], []]
