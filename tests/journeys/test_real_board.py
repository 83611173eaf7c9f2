"""The meter on the boards that people have, and beside the tools that they use."""

from datetime import UTC, datetime

import pytest

MORNING = int(datetime(2026, 12, 21, 5, 0, tzinfo=UTC).timestamp())
SYDNEY_S = 11 * 3600
both_chips = pytest.mark.parametrize("board", ["pico_w", "pico2_w"])


def reset(meter):
    meter.call("reset")
    meter.wait(0.1)
    meter.until("Measure HR", 30)


def reset_to_the_repl(meter, soft=True):
    """`boot.py` runs, and the meter does not."""
    meter.call("reset", soft)
    meter.wait(0.1)
    meter.run("from firmware import app; app.run = lambda: None")
    meter.wait(0.1)


def stamp(meter):
    """To the minute."""
    whole = meter.run("from firmware import clock", "clock.stamp()")
    return whole and whole[:16]


def test_a_pico_2_w_gives_the_same_result(new_meter):
    results = []
    for board in ("pico_w", "pico2_w"):
        meter = new_meter(board=board)
        meter.call("set_time", MORNING)
        meter.analyse()
        results += meter.history()
    assert results[0]["rmssd_ms"] > 0
    assert results[0] == results[1]


@both_chips
def test_the_watchdog_is_fed_after_a_soft_reset_that_stops_at_the_repl(new_meter, board):
    meter = new_meter(board=board)
    reset_to_the_repl(meter)
    meter.wait(30)
    assert meter.text == ""


@both_chips
def test_thonny_does_not_move_a_clock_that_is_set(new_meter, board):
    meter = new_meter(board=board)
    meter.call("set_time", MORNING)
    meter.call("set_rtc", MORNING + SYDNEY_S)
    reset(meter)
    meter.analyse()
    assert meter.history()[0]["time"].startswith("2026-12-21T05:00")


def test_thonny_does_not_set_a_clock_that_is_not(new_meter):
    meter = new_meter(clock_set=False)
    meter.call("set_rtc", MORNING + SYDNEY_S)
    assert stamp(meter) is None
    reset(meter)
    assert stamp(meter) is None


@pytest.mark.parametrize("uptime_s", [3000, 2**32 // 10**6 - 30, 400 * 86400])
def test_a_restart_keeps_the_time_however_long_the_board_has_been_on(new_meter, uptime_s):
    meter = new_meter(boot=False)
    meter.call("after_reset", {"timer": uptime_s * 10**6})
    meter.call("set_time", MORNING)
    meter.wait(65)
    reset(meter)
    assert stamp(meter) == "2026-12-21T05:01"


def test_a_hard_reset_loses_the_time_and_thonny_does_not_bring_it_back(meter):
    reset_to_the_repl(meter, soft=False)
    meter.call("set_rtc", MORNING + SYDNEY_S)
    assert stamp(meter) is None
