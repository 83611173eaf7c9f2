import json
import re
import ssl
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import trustme

from picohrv.sim.process import Halted
from tests.support.brokers import Broker, Relay, eventually
from tests.support.kubios import REPLY, Kubios
from tests.support.network import (
    RESULTS,
    assert_knob_answers,
    drain,
    keep,
    needs_mosquitto,
    on_broker,
    send_newest,
    wait_until,
)
from tests.support.results import lines, mornings, record, window

BASE = "picohrv/e6614104035a2b21/"
SENSORS = "homeassistant/sensor/+/config"
PUBLISHER = "ctx.services.publisher"
LOGIN = ("änn", "p\"a'ß wörd€")
NOTHING_SENT = {"outbox.json": '{"v": 1, "sent": 0, "kubios": []}'}
SAMPLE = (Path(__file__).parents[1] / "formats" / "outbox-v1.json").read_text(encoding="utf-8")


def ids(reader, count, topic=RESULTS):
    return [message["id"] for message in reader.json(topic, count)]


def connected(meter):
    wait_until(meter, f"ctx.services.publisher and {PUBLISHER}.connected", 10)
    meter.wait(1)
    return meter


def test_a_measurement_reaches_the_broker_and_home_assistant(broker, new_meter):
    reader = broker.reader()
    meter = connected(new_meter(on_broker(broker.port), files={"history.txt": mornings(2)}))
    meter.analyse()
    meter.wait(5)
    [result] = reader.json(RESULTS, 1)
    assert result == meter.history()[2] | {"device": BASE.split("/")[1]}
    assert {m.qos for m in reader.messages if m.topic == BASE + "result"} == {1}
    eventually(lambda: reader.json(BASE + "hr")[-1] == {"hr_bpm": None})
    rates = [live["hr_bpm"] for live in reader.json(BASE + "hr")[:-1]]
    assert len(rates) > 10 and rates == pytest.approx([result["mean_hr_bpm"]] * len(rates), abs=6)

    meter.power_off()
    eventually(lambda: reader.payloads(BASE + "status") == [b"online", b"offline"])
    late = broker.reader()  # as Home Assistant after a restart
    eventually(lambda: len({sensor["unique_id"] for sensor in late.json(SENSORS)}) == 12)
    sensors = late.json(SENSORS)
    assert late.json(RESULTS, 1)[0] == result
    for message in late.messages:
        assert re.fullmatch(r"[\w/-]+", message.topic, re.ASCII)
    assert len({tuple(sensor["device"]["identifiers"]) for sensor in sensors}) == 1
    for sensor in sensors:
        key = re.fullmatch(r"{{ value_json\.(\w+) }}", sensor["value_template"])[1]
        value = reader.json(sensor["state_topic"])[-1 if "today" in sensor["unique_id"] else 0][key]
        if key != "baseline_ms":  # there is none yet
            assert isinstance(value, int | float if "state_class" in sensor else str)
        assert sensor.get("availability_topic") == (BASE + "status" if key == "hr_bpm" else None)


def test_it_pings_an_idle_broker_and_notices_a_link_that_drops_everything(broker, new_meter):
    reader = broker.reader()
    meter = connected(new_meter(on_broker(broker.port, discovery=False)))
    meter.wait(100)
    assert [message.payload for message in reader.messages] == [b"online"]
    meter.call("set_wifi", "dropping")
    wait_until(meter, f"{PUBLISHER}.fault == 'No answer'", 45)
    keep(meter, 3)
    for _ in range(20):
        assert_knob_answers(meter)
    meter.call("set_wifi", "up")
    drain(meter)
    assert ids(reader, 3) == [1, 2, 3] and meter.call("count_sockets") == 1


@pytest.mark.parametrize(
    ("fault", "arrived"), [("never acknowledges", [1, 1, 2]), ("dies", [1, 2])]
)
def test_a_result_is_sent_again_until_it_is_acknowledged(serve, broker, new_meter, fault, arrived):
    reader, relay = broker.reader(), serve(Relay(broker.port))
    meter = connected(new_meter(on_broker(relay.port, discovery=False)))
    relay.fault = fault
    keep(meter, 2)
    meter.wait(0.3)
    assert relay.struck.wait(20)
    relay.fault = None
    meter.call("wait_for_peers", False)
    assert_knob_answers(meter)
    wait_until(meter, f"not {PUBLISHER}.connected", 11)
    meter.call("wait_for_peers", True)
    drain(meter)
    assert ids(reader, len(arrived)) == arrived


def test_a_backlog_and_a_failing_link_cost_no_sample_and_no_write(broker, new_meter):
    reader = broker.reader()
    files = NOTHING_SENT | {"history.txt": mornings(5)}
    meter = new_meter(on_broker(broker.port), files=files, littlefs=True, wifi="dropping")
    meter.start("Analysis")
    writes = meter.run("from board import flash", "flash.writes")
    meter.wait(10)
    meter.call("set_wifi", "up")
    drain(meter, 15)
    meter.call("set_wifi", "out of range")
    meter.wait(2)
    assert meter.probe("ctx.pulse.running") and meter.probe("flash.writes") == writes
    meter.until("RMSSD")
    assert meter.probe("ctx.pulse.sensor.overflows") == 0 and meter.history()[-1]["gaps"] == []

    meter.restart()
    meter.call("set_wifi", "up")
    drain(connected(meter))
    assert ids(reader, 6) == [1, 2, 3, 4, 5, 6]


def test_power_cuts_with_a_full_outbox_lose_nothing(broker, new_meter):
    reader = broker.reader()
    count = 255 * 1024 // len(lines([record(100, seconds=120)]))
    files = NOTHING_SENT | {"history.txt": mornings(count, seconds=120)}
    meter = new_meter(on_broker(broker.port, discovery=False), files=files, littlefs=True)
    cuts = (1, 2, 7, 30)
    for write in cuts:
        meter.call("cut_power_at_write", write)
        with pytest.raises(Halted, match="power cut"):
            meter.wait(30)
        meter.restart()
    assert_knob_answers(meter)
    drain(meter)
    eventually(lambda: count in ids(reader, count))
    arrived = ids(reader, count)
    assert arrived == sorted(arrived) and set(arrived) == set(range(1, count + 1))
    assert len(arrived) <= count + len(cuts)


def test_results_that_flash_cannot_take_are_sent_in_their_place(broker, new_meter):
    reader = broker.reader()
    meter = new_meter(on_broker(broker.port), wifi="out of range")
    meter.wait(1)
    keep(meter)
    meter.run("""
        from firmware.store import history
        def refuse(*_): raise OSError(28)
        history.open = refuse
    """)
    keep(meter)
    meter.run("del history.open")
    keep(meter, 3)
    meter.run("ctx.history.delete('id', 4)")
    meter.call("set_wifi", "up")
    drain(meter)
    assert [saved["id"] for saved in meter.history()] == [1, 3, 5]
    assert ids(reader, 4) == [1, 2, 3, 5]


def test_a_lack_of_memory_is_told_once_and_loses_nothing(broker, new_meter):
    reader = broker.reader()
    meter = new_meter(on_broker(broker.port), wifi="out of range")
    meter.wait(1)
    keep(meter)
    meter.run("""
        from firmware.net import dial
        connect, dial.connect = dial.connect, lambda *_: bytearray(1 << 20)
    """)
    meter.call("set_wifi", "up")
    meter.until("Not enough memory", 20)
    meter.until("Measure HR", 5)
    for _ in range(20):
        assert_knob_answers(meter)
    meter.run("dial.connect = connect")
    drain(meter)
    assert ids(reader, 1) == [1]


@pytest.mark.parametrize(
    ("outbox", "results", "replies"),
    [
        (SAMPLE, [3], [2]),
        ('{"v": 1, "se', [1, 2, 3], []),
        ('{"v":1,"sent":9,"kubios":[1]}', [], []),
    ],
    ids=["sample", "damaged", "ahead of the history"],
)
def test_the_outbox_file(broker, new_meter, outbox, results, replies):
    reader = broker.reader()
    history = lines([record(1), record(2) | {"kubios": REPLY["analysis"]}, window(3, run=3)])
    files = {"history.txt": history, "outbox.json": outbox}
    meter = connected(new_meter(on_broker(broker.port, discovery=False), files=files))
    keep(meter)
    drain(meter)
    assert ids(reader, len(results) + 1) == [*results, 4]
    assert ids(reader, len(replies), "kubios") == replies
    assert json.loads(meter.read("outbox.json")) == {"v": 1, "sent": 4, "kubios": []}


@needs_mosquitto
def test_a_refused_login_is_named_and_the_right_one_delivers(serve, new_meter, tmp_path):
    broker = serve(Broker(tmp_path, LOGIN))
    reader = broker.reader()
    meter = new_meter(on_broker(broker.guarded_port, user=LOGIN[0], password="wrong"))
    meter.wait(1)
    keep(meter)
    send_newest(meter)
    meter.until("Login refused", 20)
    meter.select("Menu")
    assert_knob_answers(meter)
    meter.select("About")
    meter.turn(9)
    meter.until("Broker Login refused To send 1", 0)

    right = on_broker(broker.guarded_port, user=LOGIN[0], password=LOGIN[1])
    meter.power_off()
    drain(connected(new_meter(right, flash=meter.flash)))
    assert ids(reader, 1) == [1]


@needs_mosquitto
def test_tls_is_verified_waits_for_the_sampler_and_gives_way_to_kubios(serve, new_meter, tmp_path):
    ca = trustme.CA()
    broker = serve(Broker(tmp_path, LOGIN, ca.issue_cert("localhost")))
    reader, kubios = broker.reader(), serve(Kubios(ca.issue_cert("localhost")))
    keys = {"host": "localhost", "tls": True, "user": LOGIN[0], "password": LOGIN[1]}
    meter = new_meter(on_broker(broker.guarded_port, **keys) | {"kubios": kubios.config})
    meter.wait(1)
    wait_until(meter, f"{PUBLISHER}.fault == 'Bad certificate'", 10)

    meter.start("Kubios")
    (meter.flash / "ca.der").write_bytes(ssl.PEM_cert_to_DER_cert(ca.cert_pem.bytes().decode()))
    meter.wait(25)
    assert not reader.messages
    meter.until("PNS")
    drain(meter, 15)
    assert ids(reader, 1) == ids(reader, 1, "kubios") == [1]

    meter.hold()
    keep(meter)
    drain(meter, 15)
    meter.feign_free_heap(40_000, 90_000)
    send_newest(meter)
    meter.until("PNS", 20)
    drain(meter, 15)
    assert ids(reader, 2, "kubios") == [1, 2]
    assert reader.payloads(BASE + "status") == [b"online", b"offline", b"online"]


@pytest.mark.soak
@needs_mosquitto
def test_twenty_meters_share_one_broker_and_lose_nothing(broker, new_meter):
    """Each takes a Kubios analysis by the proxy, and then two more results with its link down."""
    reader = broker.reader()
    broker.proxy("mac", REPLY)
    meters = {
        f"{number:016x}": new_meter(on_broker(broker.port), device_id=f"{number:016x}")
        for number in range(20)
    }

    def lesson(meter, outage):
        meter.start("Kubios")
        meter.until("PNS")
        meter.call("set_wifi", outage)
        for _ in range(2):
            meter.hold()
            meter.analyse()
        meter.call("set_wifi", "up")
        drain(meter)

    with ThreadPoolExecutor(len(meters)) as pool:
        list(pool.map(lesson, meters.values(), ["dropping", "out of range"] * 10))
    eventually(lambda: len({(m["device"], m["id"]) for m in reader.json(RESULTS)}) == 60)
    eventually(lambda: {message["device"] for message in reader.json("kubios")} == set(meters))
    for device, meter in meters.items():
        arrived = reader.json(f"picohrv/{device}/result")
        assert [each["id"] for each in arrived] == sorted(each["id"] for each in arrived)
        by_id = {each["id"]: each["ppi_ms"] for each in arrived}
        assert by_id == {saved["id"]: saved["ppi_ms"] for saved in meter.history()}
    print(f"{len(reader.json(RESULTS))} results and {len(reader.json('kubios'))} replies arrived")
