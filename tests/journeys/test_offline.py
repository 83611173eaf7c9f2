"""Mornings with no clock, and one time zone for all."""

import csv
import json
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.cli import app
from picohrv.configuring.rules import zone_rule
from pulsecore.verdict import Verdict
from tests.support.network import WIFI
from tests.support.results import lines, mornings, record

SAMPLES = Path(__file__).parents[1] / "formats"


@pytest.fixture
def offline(new_meter):
    """The last result is of Saturday, 3 January 2026."""

    def make(config=None, history=None, **options):
        files = {"history.txt": history or mornings(3)}
        return new_meter(config, files=files, clock_set=False, **options)

    return make


def measure(meter):
    meter.until("Press to start", 1)
    meter.press()
    meter.until("RMSSD")


def dates(meter):
    return [(each["time"], each.get("day")) for each in meter.history()[3:]]


def test_forty_mornings_with_a_power_cut_each_night(offline, tmp_path):
    meter = offline(history=lines([record(1, rmssd_ms=60, mean_hr_bpm=60)]))
    day, by_day, said = date(2026, 1, 1), {}, []
    by_day[day.toordinal()] = 60, 60
    for morning in range(40):
        away = 2 if morning == 20 else 0
        ill = 33 <= morning < 36
        day += timedelta(1 + away)
        rmssd_ms = 30 if ill else 56 + morning % 3 * 4
        trace = synthetic.pulse(42, bpm=72 if ill else 60, rmssd_ms=rmssd_ms, seed=morning)
        meter.load_trace([trace.samples])
        meter.restart(clock_set=False)
        meter.select("Analysis")
        if away:
            meter.turn(away)
        assert meter.screen.shows(f"{day:%A} {day.day} {day:%b %Y}")
        meter.press()
        meter.press()
        meter.wait(29)
        meter.until("RMSSD", 12)
        saved = meter.history()[-1]
        assert (saved["time"], saved["day"]) == (None, day.isoformat())
        by_day[day.toordinal()] = saved["rmssd_ms"], saved["mean_hr_bpm"]
        verdict = Verdict(by_day, day.toordinal())
        said.append([verdict.words, *verdict.notes])
        assert all(words in meter.text for words in said[-1])
    assert [said[0], said[5]] == [["Baseline needs 6 more days"], ["Baseline needs 1 more day"]]
    assert said[35][:2] == ["Well below your usual range", "Low for 3 days in a row"]
    assert said[35][2].startswith("Rest HR 1") and said[39] == ["Within your usual range"]

    meter.restart(clock_set=False)
    meter.select("Trends")
    assert meter.text.startswith("Thu 12 Feb") and said[-1][0] in meter.text
    for command, name in (("report", "report.html"), ("export", "days.csv")):
        CliRunner().invoke(
            app, [command, "--flash", str(meter.flash), "--out", str(tmp_path / name)]
        )
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert said[-1][0] in report and "on 12 Feb" in report
    rows = csv.DictReader((tmp_path / "days.csv").read_text(encoding="utf-8").splitlines())
    assert [date.fromisoformat(row["day"]).toordinal() for row in rows] == list(by_day)


def test_it_asks_once_even_over_a_restart_and_again_after_a_night(offline):
    meter = offline()
    meter.select("Kubios")
    meter.turn(-1)
    assert meter.screen.shows("Saturday 3 Jan 2026")
    meter.press()
    meter.hold()
    meter.call("reset")
    meter.wait(3)
    meter.analyse()
    assert meter.text.startswith("Sat 3 Jan 2026")
    meter.press()
    meter.run("from firmware.board import system; system.uptime_s = lambda: 7 * 3600")
    meter.select("Analysis")
    assert meter.screen.shows("Sunday 4 Jan 2026")


def test_a_skipped_day_is_not_asked_again_and_history_can_give_it(offline):
    meter = offline()
    meter.select("Analysis")
    meter.turn(-3)
    assert meter.screen.shows("Friday 2 Jan")
    meter.turn(1)
    assert "Skip" in meter.text
    meter.press()
    measure(meter)
    assert "No date: not in your trends" in meter.text
    meter.press()
    meter.analyse()
    meter.press()
    meter.select("History")
    meter.select("#4")
    meter.turn(9)
    meter.press()
    meter.select("Set the day")
    assert meter.screen.shows("Sunday 4 Jan 2026")
    meter.turn(1)
    meter.press()
    assert meter.screen.highlighted.startswith("Mon 5 Jan")
    assert dates(meter) == [(None, "2026-01-05"), (None, None)]


def test_wifi_that_sets_the_clock_is_not_asked_about(offline):
    meter = offline(WIFI)
    meter.analyse()
    [(time, day)] = dates(meter)
    assert time and not day


def test_wifi_that_fails_brings_the_question_and_later_the_true_times(offline):
    meter = offline(WIFI, boot=False)
    meter.call("set_wifi", "out of range")
    meter.start("Analysis")
    meter.until("Today is", 45)
    assert dates(meter) == [(None, None)]
    meter.press()
    meter.until("Sun 4 Jan 2026", 1)
    first_s = meter.time_s
    meter.press()
    meter.wait(100)
    meter.analyse()
    second_s = meter.time_s
    meter.press()
    assert dates(meter) == [(None, "2026-01-04")] * 2

    meter.call("set_wifi", "up")
    meter.wait(90)
    now_s = meter.run("import time", "time.time()")
    assert [day for _, day in dates(meter)] == [None, None]
    ages = [now_s - datetime.fromisoformat(time).timestamp() for time, _ in dates(meter)]
    assert ages == pytest.approx([meter.time_s - first_s, meter.time_s - second_s], abs=3)


def test_the_question_goes_when_the_clock_comes(offline):
    meter = offline(history=lines([record(1, time=None)]))
    meter.select("Analysis")
    meter.until("Today is", 0)
    meter.call("set_time", 1_800_000_000)
    measure(meter)
    assert [each["time"] and each["time"][:10] for each in meter.history()] == [None, "2027-01-15"]


def choose_zone(meter, detents):
    meter.select("Time zone")
    meter.turn(detents)
    meter.press()


@pytest.mark.parametrize(
    ("detents", "offset", "shown"),
    [(8, "+05:30", "UTC+5:30"), (-5, "-03:30", "UTC-3:30"), (2, "+02:00", "UTC+2")],
)
def test_settings_choose_the_offset(new_meter, detents, offset, shown):
    meter = new_meter()
    meter.select("Settings")
    choose_zone(meter, detents)
    assert meter.screen.highlighted == f"Time zone {shown}"
    assert json.loads(meter.read("config.json"))["clock"]["zone"] == zone_rule(offset)
    meter.restart()
    meter.call("set_time", 1_800_000_000)
    local = datetime.fromtimestamp(1_800_000_000, datetime.strptime(offset, "%z").tzinfo)
    meter.until(f"{local:%H:%M}", 1)


def test_a_press_alone_keeps_summer_time(new_meter):
    config = {"clock": {"zone": zone_rule("Europe/Helsinki")}}
    meter = new_meter(config)
    meter.select("Settings")
    choose_zone(meter, 0)
    assert json.loads(meter.read("config.json")) == config


def test_a_clock_set_by_hand_shows_the_same_time_once_the_zone_is_chosen(offline):
    meter = offline()
    meter.select("Settings")
    meter.select("Clock")
    for _ in range(5):
        meter.press()
    choose_zone(meter, 19)
    assert "Clock 3 Jan 07:02\nTime zone UTC+11" in meter.text
    moment = datetime.fromtimestamp(meter.run("import time", "time.time()"), UTC)
    assert f"{moment:%d %H:%M}" == "02 20:02"


def test_the_sample_with_days_tags_and_a_guest_opens(offline):
    meter = offline(history=(SAMPLES / "history-v1-marked.txt").read_bytes())
    meter.select("History")
    assert meter.text.splitlines()[1:4] == [
        "Wed 23 Dec guest",
        "Wed 23 Dec # 41 ms",
        "22 Dec 07:02 41 ms",
    ]
