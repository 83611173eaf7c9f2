from datetime import UTC, datetime

import pytest

from tests.support.results import lines, record, window


def result(day, rmssd_ms=40, bpm=60, **changes):
    """Day 1 is Thursday, 1 January 2026."""
    return record(day) | {"rmssd_ms": rmssd_ms, "mean_hr_bpm": bpm} | changes


def noon(day):
    return int(datetime(2026, 1, 1, 12, tzinfo=UTC).timestamp()) + (day - 1) * 86400


@pytest.fixture
def trends(new_meter):
    def open_on(day, records, config=None, **options):
        meter = new_meter(config, files={"history.txt": lines(records)}, **options)
        meter.call("set_time", noon(day))
        meter.select("Trends")
        return meter

    return open_on


def test_every_page_of_a_month_of_mornings(trends):
    earlier = [result(day, 40 if day % 2 else 62.5, 56) for day in range(1, 41)]
    meter = trends(41, [*earlier, result(41, 28, 70)], {"person": {"age": 34, "sex": "female"}})
    pages = [meter.text]
    for _ in range(5):
        meter.turn(1)
        pages.append(meter.text)
    assert pages == [
        "Today\nRMSSD 28 ms\nWell below your usual range\n"
        "Rest HR 14 bpm above usual\nBaseline 50 (40-63)",
        "RMSSD, 7 days avg 48\n63\nms\n28\nWe Th Fr Sa Su Mo Tu",
        "RMSSD, 30 days avg 51\n63\nms\n28\n29 days ago today",
        "Rest HR, 7 days avg 58\n70\nbpm\n56\nWe Th Fr Sa Su Mo Tu",
        "Rest HR, 30 days avg 56\n70\nbpm\n56\n29 days ago today",
        "Among women 20-39\nRest HR 56 bpm\n57 66 82 95\nIn the lowest 5%",
    ]
    meter.press()
    meter.until("Measure HR", 1)


def test_a_day_is_its_first_spot_check_and_the_rest_stay_out(trends):
    later = "2026-01-05T10:00:00Z"
    records = [
        result(4),
        window(5, run=2),
        result(5, 90, kind="breathe"),
        result(5, 91, time=None),
        result(5, 0),
        result(5, 44),
        result(5, 92, time=later),
        result(900, 93),  # this and the next are from a clock that was wrong
        result(-90, 94),
    ]
    meter = trends(5, records)
    assert "RMSSD 44 ms\nBaseline needs 6 more days" in meter.text
    meter.turn(1)
    assert "avg 42" in meter.text


@pytest.mark.parametrize(("zone", "shown"), [("UTC0", "No result yet today"), ("EET-2", "40 ms")])
def test_days_are_local(trends, zone, shown):
    meter = trends(5, [result(4, time="2026-01-04T23:00:00Z")], {"clock": {"zone": zone}})
    assert shown in meter.text


def test_an_idle_week_and_an_unset_age(trends):
    meter = trends(20, [result(day) for day in range(1, 8)], {"person": {"sex": "male"}})
    assert "No result yet today\nTake one with Analysis\nBaseline 40 (36-44)" in meter.text
    meter.turn(1)
    assert "No results in these days" in meter.text
    meter.turn(4)
    meter.until("Set your age in Settings to compare your rate with published norms.", 0)


def test_no_clock_then_no_results_then_the_first(new_meter):
    meter = new_meter(files={"history.txt": lines([result(1)])}, clock_set=False)
    meter.select("Trends")
    assert meter.text.startswith("Thu 1 Jan\nRMSSD 40 ms")
    meter.press()
    meter.call("set_time", noon(31))
    meter.select("Trends")
    meter.until("No dated results in the last 30 days", 0)
    meter.press()
    meter.analyse()
    meter.press()
    meter.select("Trends")
    assert f"RMSSD {round(meter.history()[-1]['rmssd_ms'])} ms" in meter.text


def test_a_year_of_mornings_is_parsed_no_further_than_a_month_is(trends):
    parsed = []
    for days in (40, 365):
        meter = trends(days, [result(day) for day in range(1, days + 1)])
        meter.press()
        meter.run("""
            from firmware.store import records
            lines = []
            def counting(line, decode=records.decode):
                lines.append(1)
                return decode(line)
            records.decode = counting
        """)
        meter.select("Trends")
        assert "Within" in meter.text
        parsed.append(meter.probe("len(lines)"))
    assert 30 < parsed[0] == parsed[1] < 40
