import gzip
import json
import socket
from contextlib import ExitStack, suppress

import pytest

from picohrv import synthetic, tree
from tests.support import results
from tests.support.network import WIFI, wait_until
from tests.support.site import paired_site

_COUNT_SAMPLES = """
from firmware.pulse import Listener
class Counter(Listener):
    samples = lost = 0
    def on_samples(self, block, count): self.samples += count
    def on_gap(self, lost): self.lost += lost
counter = Counter()
ctx.pulse.listeners.append(counter)
"""
_DROP_AT_THE_NEXT_REQUEST = """
from board import air
from firmware.net.web import site
site._file = lambda name, send=site._file: air.set_wifi("dropping") or send(name)
"""


@pytest.fixture
def site(new_meter):
    return paired_site(new_meter, results.mornings(12))


def read_to_end(client):
    received = b""
    with suppress(ConnectionResetError):
        while more := client.recv(4096):
            received += more
    return received


def messages_of(viewer):
    messages = []
    with suppress(TimeoutError):
        while True:
            messages.append(json.loads(viewer.recv(0.1)))
    return messages


def test_the_page_comes_in_small_files_and_may_load_no_others(site):
    names = [path.split("/")[-1][:-3] for path in tree.sources() if "/page/" in path]
    sizes = [len(site.request("GET", f"/page/{name}", Cookie="").body) for name in names]
    print(f"{sum(sizes)} bytes in {len(sizes)} files")
    assert 5000 < sum(sizes) <= 40_000
    assert max(sizes) <= 2800  # see the test of a link that dies
    page = gzip.decompress(site.request("GET", "/", Cookie="").body).decode()
    assert "default-src 'none'; script-src 'self';" in page


def test_only_the_meters_own_names_and_origin_are_served(site):
    for name in ("127.0.0.1", "localhost", "picohrv-5a2b21.local"):
        host = f"{name}:{site.port}"
        assert site.request("GET", "/history", Host=host, Origin=f"http://{host}").status == 200
    for host in ("other.example", "127.0.0.1.other.example", ""):
        assert site.request("GET", "/", Host=host).status == 403
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{site.port + 1}"):
        assert site.request("GET", "/history", Origin=origin).status == 403
        assert site.request("POST", "/code", Origin=origin).status == 403
        assert site.status_for(site.handshake(f"Origin: {origin}\r\n")) == 403


def test_no_route_reveals_the_config(site):
    for path in ("/config.json", "/../config.json", "/page/../config.json", "/page/config.json"):
        assert site.request("GET", path).status == 404
    assert site.request("GET", "/history?file=config.json").body.endswith(b'"gaps":[]}\n')
    assert WIFI["wifi"]["password"].encode() not in gzip.decompress(site.request("GET", "/").body)


def test_bad_requests_are_refused_without_a_crash(site):
    head = f" HTTP/1.1\r\nHost: {site.host}\r\nCookie: {site.cookie}\r\n".encode()
    for request, status in (
        (b"\r\n", 400),
        (b"hello\r\n\r\n", 400),
        (b"GET / HTTP\r\n\r\n", 400),
        (b"GET /\xff" + head + b"\r\n", 400),
        (b"GET /?a=%zz" + head + b"\r\n", 400),
        (b"GET /" + head + b"no colon\r\n\r\n", 400),
        (b"GET /history?before=x" + head + b"\r\n", 400),
        (b"GET /history?before=-5" + head + b"\r\n", 200),
        (b"GET /history?before=" + b"9" * 99 + head + b"\r\n", 200),
        (b"GET /live" + head + b"\r\n", 400),
        (b"GET /pair" + head + b"\r\n", 404),
        (b"POST /pair" + head + b"Content-Length: -1\r\n\r\n", 400),
        (b"POST /pair" + head + b"Content-Length: 100000\r\n\r\n", 413),
        (b"GET /" + b"a" * 3067, 431),
        ((b"GET /" + head + b"A: b\r\n" * 600)[:3072], 431),
    ):
        assert site.status_for(request) == status, request[:40]


def test_silent_connections_neither_last_nor_shut_others_out(site):
    with ExitStack() as stack:
        silent = []
        for _ in range(7):
            silent.append(stack.enter_context(site.open_socket()))
            silent[-1].sendall(b"GET / HT")
            site.meter.wait(0.02)
        site.meter.run("from board import lwip")
        wait_until(site.meter, "len(lwip.sockets) < 6", 4)  # with the one that listens
        assert site.request("GET", "/").status == 200
        wait_until(site.meter, "len(lwip.sockets) == 1", 10)
        assert [read_to_end(client) for client in silent] == [b""] * 7


def test_the_history_comes_in_pieces_whose_tag_shows_a_change(site):
    whole, tags = b"", set()
    while (end := len(results.mornings(12)) - len(whole)) > 0:
        response = site.request("GET", f"/history?before={end}")
        assert 0 < len(response.body) < 3000
        whole = response.body + whole
        tags.add(response.headers["ETag"])
    assert whole.decode() == results.mornings(12)
    assert len(tags) == 1
    site.meter.run("ctx.history.delete('id', 3)")
    assert site.request("GET", "/history").headers["ETag"] not in tags


def test_three_viewers_of_whom_one_stalls_cost_no_sample(new_meter):
    site = paired_site(new_meter, trace=synthetic.pulse(30, ppi_ms=[750] * 40))
    meter = site.meter
    meter.run(_COUNT_SAMPLES)
    with ExitStack() as stack:
        viewers = [stack.enter_context(site.viewer()) for _ in range(2)]
        meter.start("Measure HR")
        began_s, counted = meter.time_s, meter.probe("counter.samples")
        stalled = stack.enter_context(site.open_socket())
        stalled.sendall(site.handshake())
        meter.wait(0.2)
        assert site.status_for(site.handshake()) == 503
        meter.wait(9)
        assert len(read_to_end(stalled)) < 1200
        samples, lost = meter.probe("counter.samples, counter.lost")
        assert lost == 0
        assert samples - counted >= 250 * (meter.time_s - began_s - 1)
        for viewer in viewers:
            live = [message for message in messages_of(viewer) if message["signal"]]
            assert sum(len(message["wave"]) for message in live) >= samples // 5 - 20
            assert (live[-1]["signal"], live[-1]["bpm"]) == ("good", 80)
            intervals = [ppi for message in live for ppi in message["ppi_ms"]]
            assert len(intervals) >= 3
            assert intervals == pytest.approx([750] * len(intervals), abs=3)


def test_a_link_that_dies_as_the_page_is_sent_costs_no_sample(new_meter):
    """All that is then written stays in the memory that the sockets share."""
    site = paired_site(new_meter)
    meter = site.meter
    meter.run(_COUNT_SAMPLES)
    with ExitStack() as stack:
        for _ in range(3):
            stack.enter_context(site.viewer())
        meter.start("Measure HR")
        meter.run(_DROP_AT_THE_NEXT_REQUEST)
        client = stack.enter_context(site.open_socket())
        client.sendall(f"GET / HTTP/1.1\r\nHost: {site.host}\r\n\r\n".encode())
        wait_until(meter, "air.condition == 'dropping'", 10)
        began_s, counted = meter.time_s, meter.probe("counter.samples")
        meter.wait(3)
        assert meter.probe("counter.samples") - counted >= 250 * (meter.time_s - began_s - 1)


def test_a_viewer_that_sends_too_much_is_dropped(site):
    with site.open_socket() as client, site.running():
        client.sendall(site.handshake())
        assert client.recv(12) == b"HTTP/1.1 101"
        client.sendall(b"\x82\xff" + (2**40).to_bytes(8))
        read_to_end(client)
    assert site.meter.probe("len(ctx.services.web.feed.viewers)") == 0


def test_a_port_that_is_taken_is_reported(site):
    site.meter.power_off()
    with socket.create_server(("127.0.0.1", site.port)):
        site.meter.power_on()
        site.meter.until(f"Port {site.port} is not free", 5)
