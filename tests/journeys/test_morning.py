"""The verdict on a result, and what can be done with the result afterwards."""

from datetime import timedelta

import pytest

from picohrv import synthetic
from tests.support.results import FIRST_MORNING, lines, record, window

DAY = 31  # Saturday, 31 January 2026


def month(**changes):
    """The built-in pulse has an RMSSD of 41 ms, at 66 bpm."""
    usual = {"mean_hr_bpm": 64} | changes
    return [record(day, **{"rmssd_ms": 80 + day % 2 * 10} | usual) for day in range(1, DAY)]


@pytest.fixture
def morning(new_meter):
    def after(records, config=None, **options):
        meter = new_meter(config, files={"history.txt": lines(records)}, **options)
        meter.call("set_time", int((FIRST_MORNING + timedelta(DAY - 1)).timestamp()))
        return meter

    return after


def turn_and_press(meter, detents):
    meter.turn(detents)
    meter.press()


def test_one_press_gives_the_verdict_and_the_adult_range_does_not_contradict_it(morning):
    meter = morning(month())
    meter.analyse()
    assert meter.text.splitlines()[1:] == [
        "RMSSD 41 ms",
        "Well below your usual range",
        "Usual for you: 77-94 ms",
        "Mean HR 66 bpm",
    ]
    meter.turn(1)
    assert "SDNN" in meter.text
    meter.turn(1)
    assert meter.text == "Your usual range\nRMSSD 41 ms\n77 94\nMost adults: 19-75 ms"


def test_until_there_is_a_baseline_the_figures_stand_over_what_it_needs(morning):
    meter = morning(month()[-4:])
    meter.analyse()
    for words in ("Mean HR 66 bpm", "Mean PPI", "SDNN", "Baseline needs 3 more days"):
        assert words in meter.text
    meter.turn(1)
    assert "Within the adult range" in meter.text


def test_low_days_and_a_high_rate_are_noted_on_the_result_and_in_trends(morning):
    records = month(mean_hr_bpm=55)
    for each in records[-2:]:
        each["rmssd_ms"] = 50
    meter = morning(records)
    meter.analyse()
    said = "Well below your usual range\nLow for 3 days in a row\nRest HR 11 bpm above usual"
    assert meter.text.endswith(said)
    meter.press()
    meter.select("Trends")
    assert meter.text == f"Today\nRMSSD 41 ms\n{said}"


def test_a_second_reading_has_its_own_verdict_and_names_the_first(morning):
    meter = morning([*month(), record(DAY, rmssd_ms=88)])
    meter.analyse()
    assert "Well below" in meter.text and "Day's first result: 88 ms" in meter.text


def test_tags_take_a_turn_and_a_press_and_history_changes_them(morning):
    meter = morning(month(), {"analysis": {"tags": "sauna,, <b>, sauna"}})
    meter.analyse()
    turn_and_press(meter, -4)
    assert meter.screen.highlighted == "sauna [x]"
    turn_and_press(meter, -9)
    assert meter.history()[-1]["tags"] == ["sauna", "<b>"]
    meter.turn(5)
    assert "Well below" in meter.text
    meter.restart()
    meter.select("History")
    meter.press()
    turn_and_press(meter, 12)
    meter.select("Tags and guest")
    meter.select("sauna")
    assert [each.get("tags") for each in meter.history()] == [None] * 30 + [["<b>"]]
    meter.select("Back")
    meter.select("30 Jan")
    turn_and_press(meter, -3)
    assert [each.get("tags") for each in meter.history()[-2:]] == [["sauna"], ["<b>"]]


def test_a_guests_result_has_no_verdict_and_is_not_the_days(morning):
    meter = morning(month())
    meter.analyse()
    turn_and_press(meter, -2)
    meter.select("Back")
    assert "Guest: not in your trends" in meter.text and "Well below" not in meter.text
    meter.press()
    meter.select("Trends")
    assert "No result yet today\nYesterday: 80 ms\nWithin your usual range" in meter.text
    meter.press()
    meter.select("History")
    meter.select("guest")
    turn_and_press(meter, -2)
    meter.turn(2)
    assert "Well below" in meter.text
    assert "guest" not in meter.history()[-1]


@pytest.mark.parametrize("entry", ["Analysis", "Kubios"])
def test_a_discarded_result_goes_and_the_prompt_comes_back(morning, entry):
    meter = morning(month())
    meter.start(entry)
    meter.until("RMSSD")
    turn_and_press(meter, -3)
    meter.until("Press to start", 1)
    assert len(meter.history()) == 30
    meter.press()
    meter.until("Well below")
    assert [each["id"] for each in meter.history()[-2:]] == [30, 32]


def test_a_quick_turn_back_stops_at_the_first_page(meter):
    meter.analyse()
    first = meter.text
    meter.turn(3)
    meter.turn(-9)
    assert meter.text == first


@pytest.mark.parametrize(("answer", "saved"), [("Keep", 1), ("Discard", 0)])
def test_a_long_measurement_that_is_stopped_can_be_kept(new_meter, answer, saved):
    trace = synthetic.pulse(90, rmssd_ms=40, movement=[(20, 30)])
    meter = new_meter({"analysis": {"seconds": 300}}, trace=trace)
    meter.start("Analysis")
    meter.wait(80)
    meter.press()
    assert "You have 1 min" in meter.text
    meter.select(answer)
    meter.until("RMSSD" if saved else "Measure HR", 5)
    assert len(meter.history()) == saved
    for each in meter.history():
        assert each["duration_s"] == pytest.approx(sum(each["ppi_ms"]) / 1000, abs=4)
        assert each["rmssd_ms"] == pytest.approx(40, abs=6)


def test_the_meters_days_are_the_hosts_in_any_file(new_meter):
    from picohrv.device import Folder
    from picohrv.saved.days import daily
    from picohrv.saved.history import load_history

    def at(number, time, **changes):
        return record(number, **{"rmssd_ms": number, "time": time} | changes)

    def hours(first, count):
        start = FIRST_MORNING.replace(month=3, day=5)
        times = (start + timedelta(hours=5 * step) for step in range(count))
        return [at(n, f"{time:%Y-%m-%dT%H:%M:%SZ}") for n, time in enumerate(times, first)]

    text = lines([at(1, "2026-03-20T15:00:00Z"), at(2, None, day="2026-03-21")])
    text += lines([at(3, "2026-03-06T15:00:00Z") | {"guest": True}, window(4, 4), at(5, None)])
    text += lines([at(6, "2026-03-01T23:00:00-08:00", seconds=600), at(7, 5, day=["x"])])
    text += lines([at(8, "2026-03-03T15:00:00Z")]).replace("}\n", ', "guest": true}\n')
    text += lines(hours(10, 40)) + "x" * 5000 + '\n{"v":1,"id":8,"time":"2026-03-25T12:00:00Z"\n'
    text += lines([at(9, None, day="2026-02-27")]).replace('":', '": ').rstrip()
    meter = new_meter({"clock": {"zone": "PST8PDT,M3.2.0,M11.1.0"}}, files={"history.txt": text})
    found = meter.run("from firmware import days", "days.up_to(ctx.local_time, 20540)")
    on_host = daily(load_history(Folder(meter.flash)).records)
    assert len(on_host) == 14
    assert {int(day): each[0] for day, each in found.items()} == {
        day.date.toordinal() - 719163: day.rmssd_ms for day in on_host
    }
