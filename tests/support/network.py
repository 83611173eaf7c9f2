"""Fixtures and steps that the tests of the network share."""

import json
from contextlib import ExitStack, closing

import pytest

from tests.support.brokers import HOST, MOSQUITTO, Broker
from tests.support.results import record

WIFI = {"wifi": {"ssid": "Home", "password": "wifi-secret"}}
RESULTS = "picohrv/+/result"

needs_mosquitto = pytest.mark.skipif(not MOSQUITTO, reason="Mosquitto is not installed")


@pytest.fixture
def serve():
    """Closes the server that it is given when the test ends."""
    with ExitStack() as stack:
        yield lambda server: stack.enter_context(closing(server))


@pytest.fixture
def broker(serve, tmp_path):
    return serve(Broker(tmp_path))


def on_broker(port, **keys):
    return WIFI | {"mqtt": {"host": HOST, "port": port} | keys}


def keep(meter, count=1):
    """As if that many measurements had just ended."""
    text = json.dumps(record(1))
    meter.run(f"import json\nfor _ in range({count}): ctx.keep(json.loads({text!r}))")


def send_newest(meter):
    """From the menu, through History, to Kubios."""
    meter.select("History")
    meter.press()
    meter.turn(12)
    meter.press()
    meter.select("Kubios")


def wait_until(meter, expression, seconds):
    deadline_s = meter.time_s + seconds
    while not meter.probe(expression):
        assert meter.time_s < deadline_s, f"never {expression}"
        meter.wait(0.5)


def drain(meter, seconds=90):
    wait_until(meter, "not ctx.services.outbox.waiting", seconds)


def assert_knob_answers(meter):
    """At the menu, and at once: a turn waits only a tenth of a second."""
    for detents, entry in ((-12, "Measure HR"), (1, "Analysis"), (-1, "Measure HR")):
        meter.turn(detents)
        assert entry in meter.screen.highlighted
