"""What the meter does when the heap is short. The chip's own heap is tried in tests/chip."""

import pytest

from tests.support import results
from tests.support.brokers import free_port
from tests.support.meters import tight_heap
from tests.support.network import drain, keep, on_broker, send_newest, wait_until
from tests.support.site import paired_site

SHORT = "Not enough memory Switch off the web page or Bluetooth, or restart."
LOADED = "sorted(name for name in sys.modules if name.startswith(('firmware', 'pulsecore')))"


@pytest.fixture
def site(new_meter):
    return paired_site(new_meter, results.mornings(2))


def test_a_flow_leaves_only_native_code_behind_and_no_module_is_emptied(meter):
    meter.run("import sys")
    before = set(meter.probe(LOADED))
    meter.select("Analysis")
    meter.run("from firmware.screens.words import duration as held")
    meter.press()
    meter.until("RMSSD")
    meter.hold()
    left = set(meter.probe(LOADED)) - before - {"firmware.flows", "pulsecore"}
    assert left and all(meter.probe(f"'micropython' in dir(sys.modules[{n!r}])") for n in left)
    assert meter.probe("held(120)") == "2 min"


def test_the_page_steps_aside_for_kubios_over_tls_and_comes_back(site):
    meter = site.meter
    meter.feign_free_heap(50_000, 70_000)
    meter.run("ctx.config['kubios'].update(client_id='a', client_secret='b', api_key='c')")
    send_newest(meter)
    meter.until("Retry", 20)
    assert not [name for name in meter.run("import sys", LOADED) if ".web." in name]
    with pytest.raises(ConnectionRefusedError):
        site.open_socket()
    meter.hold()
    meter.until("Measure HR", 2)
    assert site.request("GET", "/history").status == 200
    assert meter.starts == 1


def test_a_flow_that_does_not_fit_pauses_the_page(site):
    meter = site.meter
    with site.viewer():
        meter.feign_free_heap(9000, 40_000)
        meter.start("Measure HR")
        assert meter.probe("not ctx.services.web")
    meter.until("bpm", 10)
    meter.run("memory.gc = gc")
    meter.press()
    meter.until("Measure HR", 2)
    assert site.request("GET", "/").status == 200


@pytest.mark.parametrize(("seconds", "served"), [(30, True), (300, False)])
def test_the_page_steps_aside_before_a_long_measurement(site, seconds, served):
    site.meter.feign_free_heap(40_000, 70_000)
    site.meter.run(f"ctx.config['analysis']['seconds'] = {seconds}")
    site.meter.start("Analysis")
    assert site.meter.probe("ctx.pulse.running, bool(ctx.services.web)") == [True, served]


@pytest.mark.parametrize("entry", ["Analysis", "Breathe", "Monitor"])
def test_any_flow_opens_again_after_a_restart_for_room(meter, entry):
    meter.feign_free_heap(9000)
    meter.select(entry)
    meter.until("Press to start", 3)
    assert meter.text.startswith(entry) and meter.starts == 2
    meter.hold()
    meter.until("Measure HR", 2)


def test_after_a_restart_the_services_that_fit_run_beside_the_flow(broker, new_meter):
    meter = new_meter(on_broker(broker.port) | {"web": {"enabled": True, "port": free_port()}})
    meter.feign_free_heap(9000)
    meter.after_restart = tight_heap(55_000)
    meter.select("Monitor")
    meter.until("Press to start", 3)
    assert meter.probe("bool(ctx.services.publisher), bool(ctx.services.web)") == [True, False]


def test_a_heap_that_stays_short_is_told_of_and_makes_no_loop(meter):
    meter.feign_free_heap(9000)
    meter.after_restart = tight_heap(9000)
    meter.select("Analysis")
    meter.until(SHORT, 3)
    meter.wait(30)
    assert meter.starts == 2 and "Measure HR" in meter.text


def test_a_page_that_never_fits_is_told_of_once(new_meter):
    config = on_broker(free_port()) | {"web": {"enabled": True, "port": free_port()}}
    meter = new_meter(config, boot=False)
    meter.run(tight_heap(30_000))
    meter.until(SHORT, 3)
    meter.select("About")
    meter.hold()
    assert meter.starts == 1 and "Measure HR" in meter.text


def test_a_page_that_no_longer_fits_comes_back_by_a_restart(site):
    site.meter.feign_free_heap(9000, 20_000)
    site.meter.select("About")
    site.meter.hold()
    site.meter.until("Measure HR", 3)
    site.wait_for_wifi()
    assert site.meter.starts == 2 and site.request("GET", "/").status == 200


@pytest.mark.parametrize("entry", ["Analysis", "Breathe", "Monitor"])
def test_a_result_that_finds_the_heap_in_pieces_is_worked_out_again(meter, entry):
    meter.start(entry)
    meter.run("""
        from pulsecore.window import Window
        def fail_once(*_, roomy=Window.conclude, **__):
            Window.conclude = roomy
            raise MemoryError
        Window.conclude = fail_once
    """)
    wait_until(meter, "ctx.history.next_id > 1", 400)
    assert meter.probe("Window.conclude is not fail_once") and meter.starts == 1


@pytest.mark.parametrize("again", [False, True])
def test_a_saved_result_that_cannot_be_shown_is_shown_after_one_restart(meter, again):
    no_room_for_pages = """
        from firmware import memory
        def fail(*_):
            raise MemoryError
        memory.without_collections = fail
    """
    meter.may_crash = again
    meter.run(no_room_for_pages)
    meter.after_restart = no_room_for_pages if again else ""
    meter.start("Analysis")
    meter.until(SHORT if again else "RMSSD")
    assert meter.starts == 2 and meter.probe("ctx.history.next_id") == 2


def test_the_page_pauses_for_that_second_try(site):
    site.meter.run("""
        import asyncio
        served = []
        def conclude():
            served.append(bool(ctx.services.web))
            if served[-1]:
                raise MemoryError
        asyncio.create_task(ctx.memory.work_out(30, conclude))
    """)
    site.meter.wait(2)
    assert site.meter.probe("served") == [True, False]


def test_a_result_that_waits_is_sent_after_the_restart(broker, new_meter):
    reader = broker.reader()
    meter = new_meter(on_broker(broker.port), wifi="out of range")
    wait_until(meter, "bool(ctx.services.outbox)", 2)
    keep(meter, 2)
    meter.feign_free_heap(9000)
    meter.select("Analysis")
    meter.until("Press to start", 3)
    meter.call("set_wifi", "up")
    drain(meter)
    assert meter.starts == 2
    assert [sent["id"] for sent in reader.json("picohrv/+/result", 2)] == [1, 2]
