import json
from pathlib import Path

import pytest

from tests.support.results import lines, mornings, record, window

SAMPLES = Path(__file__).parents[1] / "formats"


def open_options(meter):
    meter.turn(9)
    meter.press()


def test_an_empty_history_says_so(meter):
    meter.select("History")
    assert "No results yet" in meter.text


def test_a_result_opens_the_same_after_a_restart(meter):
    meter.analyse()
    first_page = meter.text
    meter.restart()
    meter.select("History")
    meter.press()
    assert meter.text == first_page
    meter.press()
    meter.select("Back")
    assert meter.screen.highlighted == "History"


def test_newest_first_and_any_entry_opens(new_meter):
    history = lines(record(number, rmssd_ms=number) for number in range(1, 41))
    meter = new_meter(files={"history.txt": history})
    meter.select("History")
    assert meter.screen.highlighted == "9 Feb 07:02 40 ms"
    meter.turn(39)
    assert meter.screen.highlighted == "1 Jan 07:02 1 ms"
    meter.turn(-37)
    meter.press()
    assert meter.text.startswith("7 Feb 2026 07:02 < tag\nRMSSD 38 ms")


def test_deleting_asks_first_and_the_id_is_not_given_again(new_meter):
    meter = new_meter(files={"history.txt": mornings(3)})
    meter.select("History")
    for answer, left in (("Keep", [1, 2, 3]), ("Delete", [1, 2])):
        meter.press()
        open_options(meter)
        meter.select("Delete")
        meter.select(answer)
        assert [each["id"] for each in meter.history()] == left
    assert meter.screen.highlighted.startswith("2 Jan")
    meter.restart()
    meter.analyse()
    assert [each["id"] for each in meter.history()] == [1, 2, 4]


def test_a_monitor_run_is_one_row_that_opens_and_is_deleted_as_one(new_meter):
    run = [window(number, run=2, rmssd_ms=number * 10) for number in range(2, 5)]
    meter = new_meter(files={"history.txt": lines([record(1), *run, record(5)])})
    meter.select("History")
    assert len(meter.text.splitlines()) == 5 and meter.text.count("Monitor") == 1
    meter.select("Monitor")
    assert "RMSSD 30.0 ms" in meter.text
    open_options(meter)
    meter.select("Each result")
    meter.select("20 ms")
    assert "RMSSD 20.0 ms" in meter.text
    meter.press()
    meter.select("Back")
    open_options(meter)
    meter.select("Delete")
    meter.select("Delete")
    assert [each["id"] for each in meter.history()] == [1, 5]


def test_lines_it_cannot_read_are_passed_over_and_kept(new_meter):
    strange = (
        'not json\n[1]\n{"v":2,"id":9}\n{"v":1,"id":3,"rmssd_ms":"x"}\n\n' + "x" * 30_000 + "\n"
    )
    edited = "\ufeff" + json.dumps(record(1)) + "\r\n"
    meter = new_meter(files={"history.txt": edited + strange + lines([record(2)])})
    meter.select("History")
    assert [line[:5] for line in meter.text.splitlines()[1:]] == ["2 Jan", "1 Jan", "Back"]
    meter.run("ctx.history.delete('id', 2)")
    assert (meter.flash / "history.txt").read_bytes().decode() == edited + strange


def test_a_history_with_no_readable_line_is_not_called_empty(new_meter):
    meter = new_meter(files={"history.txt": lines([record(1, v=99)])})
    meter.select("History")
    assert meter.screen.shows("No results can be read")


@pytest.mark.parametrize("time", ["07:02:00Z", "12:32:00+05:30", "03:32:00.250-03:30"])
def test_a_time_with_an_offset_is_the_same_moment(new_meter, time):
    meter = new_meter(files={"history.txt": lines([record(1, time=f"2026-01-01T{time}")])})
    meter.select("History")
    assert "1 Jan 07:02" in meter.text


def test_every_page_of_the_version_1_sample_opens(new_meter):
    names = {"history.txt": "history-v1.txt", "history.id": "history-v1.id"}
    meter = new_meter(
        files={name: (SAMPLES / sample).read_bytes() for name, sample in names.items()}
    )
    stored = meter.history()
    assert (
        meter.run("", "[ctx.history.read(at) for at, _ in ctx.history.newest_first()]")
        == stored[::-1]
    )
    assert meter.probe("ctx.history.next_id") == 9
    meter.select("History")
    while meter.screen.highlighted != "Back":
        meter.press()
        assert "RMSSD" in meter.text
        for _ in range(12):
            meter.turn(1)
        meter.turn(-12)
        meter.press()
        meter.turn(1)
