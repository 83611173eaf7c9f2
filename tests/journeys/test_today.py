"""The retained `today` topic."""

from datetime import UTC, datetime, timedelta

from tests.support.brokers import eventually
from tests.support.network import on_broker, wait_until
from tests.support.results import lines, record, window

TODAY = "picohrv/e6614104035a2b21/today"


def test_it_holds_the_days_first_result_whatever_else_is_measured(broker, new_meter):
    now = datetime.now(UTC)
    days = [(now - timedelta(12 - number)).date().isoformat() for number in range(10)]
    history = lines(record(n, rmssd_ms=85, time=None, day=day) for n, day in enumerate(days, 1))
    reader = broker.reader()
    meter = new_meter(on_broker(broker.port), files={"history.txt": history})
    wait_until(meter, "ctx.services.publisher and ctx.services.publisher.connected", 10)

    def told(count):
        meter.wait(2)
        return reader.json(TODAY, count)[-1]

    empty = told(1)
    assert (empty["rmssd_ms"], empty["verdict"]) == (None, "No result yet today")
    meter.analyse()
    today = told(2)
    assert today == empty | {
        "id": 11,
        "rmssd_ms": 41,
        "mean_hr_bpm": 66,
        "verdict": "Well below your usual range",
    }
    assert [today[key] for key in ("usual_low_ms", "baseline_ms", "usual_high_ms")] == [77, 85, 94]
    meter.press()
    for other in (record(0, kind="breathe"), window(0, 12), record(0, guest=True), record(0)):
        meter.run(f"ctx.keep({other})")
    assert told(3) == today
    late = broker.reader()
    eventually(lambda: late.json(TODAY) == [today])
    meter.run("ctx.amend(ctx.history.find(11), {'guest': True})")
    assert told(4)["id"] == 15
