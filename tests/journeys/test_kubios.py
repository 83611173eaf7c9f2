import json
import ssl
import time
from datetime import UTC, datetime
from itertools import chain, repeat

import pytest
import trustme
from typer.testing import CliRunner

from picohrv.cli import app
from tests.support.brokers import HOST, Broker, free_port
from tests.support.kubios import REPLY, Kubios, is_well_formed, response
from tests.support.network import (
    RESULTS,
    WIFI,
    assert_knob_answers,
    drain,
    keep,
    on_broker,
    send_newest,
    wait_until,
)
from tests.support.results import mornings

CA = trustme.CA()
OWN_CA = {"ca.der": ssl.PEM_cert_to_DER_cert(CA.cert_pem.bytes().decode())}
SHOWN = "Mean HR 61 bpm Mean PPI 980 ms RMSSD 51.3 ms SDNN 47.5 ms SNS 1.50 PNS -0.1"
BODY = json.dumps(REPLY).encode()
CHUNKED = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: Chunked\r\n\r\n"


@pytest.fixture
def kubios(serve):
    return serve(Kubios(CA.issue_cert("localhost")))


@pytest.fixture
def sending(new_meter):
    """A meter that has just been told to send the newest of its results."""

    def make(config, **options):
        meter = new_meter(config, files=OWN_CA | {"history.txt": mornings(3)}, **options)
        send_newest(meter)
        return meter

    return make


def assert_failed(meter, words, seconds=25):
    """The cause is shown whole, the result is kept, and no socket is left open."""
    meter.until("Result Menu", seconds)
    shown = " ".join(meter.text.split())
    assert words in shown and "Result saved in History." in shown
    assert ("Retry" in shown) != ("Not set up" in shown)
    assert "PNS" not in shown and "kubios" not in meter.history()[-1]
    assert meter.call("count_sockets") == 0


def test_a_script_measures_shows_the_reply_and_publishes_it(serve, broker, tmp_path):
    kubios, reader = serve(Kubios()), broker.reader()
    config = tmp_path / "given.json"
    config.write_text(
        json.dumps(on_broker(broker.port) | {"kubios": kubios.config}), encoding="utf-8"
    )
    script = "until Measure HR; select Kubios; press; until PNS; text; wait 5"
    flash = tmp_path / "flash"
    run = CliRunner().invoke(
        app, ["sim", "--config", str(config), "--flash", str(flash), "--script", script]
    )
    assert run.exit_code == 0 and SHOWN in " ".join(run.stdout.split())

    saved = json.loads((flash / "history.txt").read_text(encoding="utf-8"))
    assert saved["kind"] == "kubios" and saved["kubios"] == REPLY["analysis"]
    assert kubios.requests[0]["data"] == pytest.approx(saved["ppi_ms"], abs=0.5)
    [result], [message] = reader.json(RESULTS, 1), reader.json("kubios", 1)
    assert result["id"] == message["id"] == 1 and result["device"] == message["device"]
    assert result["rmssd_ms"] == saved["rmssd_ms"] and message["kubios"] == REPLY["analysis"]
    assert (message["mean_ppi_ms"], message["pns_index"]) == (980, -0.125)

    kept = [
        path.read_text(encoding="utf-8") for path in flash.iterdir() if path.name != "config.json"
    ]
    told = "".join([run.output, *kept, *(sent.payload.decode() for sent in reader.messages)])
    assert not any(secret in told for secret in ("wifi-secret", "cr'et", "api-key", "token-"))


def test_the_published_reply_fills_the_pages_and_is_kept(data, kubios, sending):
    kubios.reply = json.loads((data.parent / "kubios-reply.json").read_text(encoding="utf-8"))[
        "reply"
    ]
    meter = sending(WIFI | {"kubios": kubios.config})
    first = "3 Jan 07:02 Kubios Mean HR 75 bpm Mean PPI 805 ms RMSSD 42.9 ms SDNN 30.7 ms"
    meter.until(first + " SNS 1.77 PNS -0.30", 20)
    for page in ("Stress index 18.5 Physiological age 25 y Breathing --", "SD2 31.7", "LF/HF 0.27"):
        meter.turn(1)
        meter.until(page, 0)
    assert meter.history()[-1]["kubios"] == kubios.reply["analysis"]
    meter.restart()
    meter.select("History")
    meter.press()
    meter.until(first, 1)


def test_the_token_is_reused_and_renewed_once(kubios, sending):
    def send_another():
        kubios.paths.clear()
        meter.hold()
        assert not meter.run("import sys", "[name for name in sys.modules if '.kubios.' in name]")
        keep(meter)
        send_newest(meter)

    meter = sending(WIFI | {"kubios": kubios.config})
    meter.until(SHOWN, 20)
    token, analyze = kubios.paths
    send_another()
    meter.until(SHOWN, 20)
    assert kubios.paths == [analyze]

    kubios.tokens.clear()
    send_another()
    meter.until(SHOWN, 20)
    assert kubios.paths == [analyze, token, analyze]

    kubios.next_answers = [response(b"", 401)] * 3
    send_another()
    assert_failed(meter, "Keys refused")
    assert kubios.paths == [analyze, token, analyze]


def test_each_bad_reply_is_named_and_a_retry_then_succeeds(kubios, sending):
    nulls = {"status": "ok", "analysis": dict.fromkeys(REPLY["analysis"])}
    cases = [
        (response({}, 429), "Bad reply Kubios is busy"),
        (response(b"<html>", 500), "Bad reply Kubios answered with error 500"),
        (response(b"", 302), "error 302"),
        (response({}, 403), "Keys refused"),
        (response(b"<html>Log in to the guest network</html>"), "Bad reply It is not JSON"),
        (response(BODY[:-9]), "Bad reply It is not JSON"),
        (response(nulls), "Bad reply It holds no analysis"),
        (response({"analysis": None}), "no analysis"),
        (response(b'{"analysis":' + b"[" * 900 + b"]" * 900 + b"}"), "no analysis"),
        (response(b" " * 1_000_000 + BODY), "Bad reply It is too large"),
        (chain([CHUNKED], repeat(b"100\r\n" + b" " * 256 + b"\r\n")), "too large"),
        (chain([b"HTTP/1.0 200 OK\r\n\r\n"], repeat(b" " * 999)), "too large"),
        (chain([b"HTTP/1.1 200 OK\r\n"], repeat(b"A: b\r\n" * 99)), "Bad reply"),
        (repeat(b"x" * 999), "Bad reply It could not be understood"),
        (CHUNKED + b"zz\r\n", "not HTTP"),
        (b"\x00\x01\r\n", "not HTTP"),
        (response(BODY)[:-9], "No answer The server hung up"),
    ]
    kubios.next_answers = [answer for answer, _ in cases]
    meter = sending(WIFI | {"kubios": kubios.config})
    for _, words in cases:
        assert_failed(meter, words)
        meter.press()
    meter.until(SHOWN, 20)


def test_a_trickled_chunked_reply_with_odd_fields_is_shown_and_saved_as_json(kubios, sending):
    body = b'{"analysis":{"pns_index":0.5,"sns_index":null,"sdnn_ms":1e999,"rmssd_ms":"\\ud800"}}'
    pieces = [body[at : at + 26] for at in range(0, len(body), 26)] + [b""]
    whole = b"HTTP/1.1 100 Continue\r\n\r\n" + CHUNKED
    whole += b"".join(b"%X;x=y\r\n%b\r\n" % (len(piece), piece) for piece in pieces)
    kubios.next_answers = [(time.sleep(0.002) or bytes([byte]) for byte in whole)]
    meter = sending(WIFI | {"kubios": kubios.config})
    meter.until("Mean HR -- bpm Mean PPI -- ms RMSSD -- ms SDNN -- ms SNS -- PNS 0.50", 20)
    assert meter.history()[-1]["kubios"]["sdnn_ms"] is None


def test_a_trickle_cannot_outlast_the_deadline_and_a_press_cancels(kubios, sending):
    def trickle():
        yield b"HTTP/1.1 200 OK\r\nContent-Length: 8000\r\n\r\n"
        while True:
            time.sleep(0.01)
            yield b" "

    kubios.next_answers = [trickle(), trickle()]
    meter = sending(WIFI | {"kubios": kubios.config})
    frames = set()
    while not kubios.requests or len(frames) < 4:
        meter.wait(0.1)
        frames.add(meter.screen.frame)
        assert "Press to cancel" in meter.text
    meter.press()
    meter.until("RMSSD", 0.2)
    assert meter.call("count_sockets") == 0

    meter.hold()
    send_newest(meter)
    while len(kubios.requests) < 2 and "Retry" not in meter.text:
        meter.wait(0.1)
    meter.call("wait_for_peers", False)
    assert_failed(meter, "No answer", 21)
    meter.select("Menu")
    assert_knob_answers(meter)


def test_no_key_goes_to_a_server_with_a_bad_certificate(kubios, sending):
    past = {
        "not_before": datetime(2020, 1, 1, tzinfo=UTC),
        "not_after": datetime(2021, 1, 1, tzinfo=UTC),
    }
    kubios.present(CA.issue_cert("localhost", **past))
    meter = sending(WIFI | {"kubios": kubios.config})
    assert_failed(meter, "Bad certificate It is out of date")
    for certificate, words in (
        (CA.issue_cert("other.example"), "not for this server"),
        (trustme.CA().issue_cert("localhost"), "issuer is not trusted"),
    ):
        kubios.present(certificate)
        meter.press()
        assert_failed(meter, words)
    assert not kubios.paths
    kubios.present(CA.create_child_ca().issue_cert("localhost", key_type=trustme.KeyType.RSA))
    meter.press()
    meter.until(SHOWN, 20)


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({}, {"access_point": {"password": "another"}}, "Wrong Wi-Fi password"),
        ({}, {"wifi": "out of range"}, "No such network"),
        ({}, {"wifi": "dropping"}, "No answer"),
        ({}, {"ntp": False, "clock_set": False}, "Clock not set"),
        ({"client_secret": "wrong"}, {}, "Keys refused Check the client id and secret"),
        ({"api_key": ""}, {}, "Not set up Add api_key"),
        ({"token_url": f"https://{HOST}:{free_port()}/"}, {}, "No answer The connection was"),
        ({"token_url": ""}, {}, "No answer The server's name is not known"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_names_its_cause(kubios, sending, changes, options, words):
    meter = sending(WIFI | {"kubios": kubios.config | changes}, **options)
    assert_failed(meter, words)
    meter.select("Menu")
    assert_knob_answers(meter)


def test_it_waits_while_all_of_the_chips_connections_are_taken(kubios, new_meter):
    meter = new_meter(WIFI | {"kubios": kubios.config}, files=OWN_CA | {"history.txt": mornings(1)})
    meter.run("import socket\ntaken = [socket.socket() for _ in range(5)]")
    send_newest(meter)
    meter.wait(4)
    meter.run("taken[0].close()")
    meter.until(SHOWN, 20)


def test_a_meter_that_is_not_set_up_says_so_first_and_keeps_the_measurement(meter):
    meter.select("Kubios")
    meter.until("Kubios: Not set up", 1)
    meter.press()
    assert_failed(meter, "Not set up Add Wi-Fi with picohrv configure", 60)
    meter.until(f"RMSSD {meter.history()[0]['rmssd_ms']:.1f} ms", 11)


def test_after_a_failure_the_meters_own_result_is_a_turn_away(kubios, sending):
    meter = sending(WIFI | {"kubios": kubios.config}, wifi="out of range")
    assert_failed(meter, "No such network")
    meter.turn(1)
    meter.wait(15)
    meter.press()
    assert "RMSSD" in meter.text and "Baseline needs" in meter.text


def test_a_reply_that_flash_cannot_take_is_still_shown_and_published(kubios, broker, new_meter):
    reader = broker.reader()
    config = on_broker(broker.port) | {"kubios": kubios.config}
    meter = new_meter(config, files=OWN_CA | {"history.txt": mornings(1)})
    meter.run("def refuse(record): raise OSError(28)\nctx.history.update = refuse")
    send_newest(meter)
    meter.until("The reply is not saved", 20)
    meter.until(SHOWN, 5)
    drain(meter)
    assert reader.json("kubios", 1)[0]["kubios"] == REPLY["analysis"]


def test_in_a_tight_heap_mqtt_gives_way_to_tls_and_then_sends_the_reply(kubios, broker, new_meter):
    reader = broker.reader()
    config = on_broker(broker.port) | {"kubios": kubios.config}
    meter = new_meter(config, files=OWN_CA | {"history.txt": mornings(1)})
    meter.wait(3)
    wait_until(meter, "ctx.services.publisher.connected", 10)
    meter.feign_free_heap(50_000, 70_000)
    meter.run("import sys; loaded = sys.modules['umqtt.simple']")
    send_newest(meter)
    meter.until(SHOWN, 20)
    drain(meter)
    assert reader.json("kubios", 1)[0]["kubios"] == REPLY["analysis"]
    assert meter.probe("sys.modules['umqtt.simple'] is not loaded")


class TestAHeapWithNoRoomForTls:
    NO_ROOM = """
        from firmware.net.kubios import analysis
        async def exhausted(ctx, record): raise MemoryError
        analysis.analyse = exhausted
    """

    @pytest.fixture
    def cramped(self, kubios, broker, new_meter):
        page = {"web": {"enabled": True, "port": free_port()}}
        config = on_broker(broker.port) | {"kubios": kubios.config} | page
        meter = new_meter(config, files=OWN_CA | {"history.txt": mornings(2)})
        meter.run(self.NO_ROOM)
        return meter

    def test_is_cleared_by_a_restart_and_the_page_comes_back(self, broker, cramped):
        reader = broker.reader()
        send_newest(cramped)
        cramped.until(SHOWN, 30)
        assert cramped.probe("ctx.memory.restarted")
        assert ["kubios" in saved for saved in cramped.history()] == [False, True]
        cramped.press()
        cramped.until("Measure HR", 5)
        drain(cramped)
        assert reader.json("kubios", 1)[0]["id"] == 2
        assert cramped.probe("bool(ctx.services.web)")
        assert cramped.run("from firmware.board import restart", "restart.note()") == 0

    def test_is_not_blamed_on_the_certificate(self, kubios, new_meter):
        meter = new_meter(WIFI | {"kubios": kubios.config}, files={"history.txt": mornings(1)})
        meter.select("History")
        meter.run(
            "import firmware.screens.asking as asking; asking.analysis.uses_tls = lambda _: 0"
        )
        meter.feign_free_heap(48_000)
        meter.press()
        meter.turn(12)
        meter.press()
        meter.select("Kubios")
        meter.until("Its issuer is not trusted", 60)
        assert meter.probe("ctx.memory.restarted")

    def test_is_restarted_only_once(self, cramped):
        cramped.after_restart = self.NO_ROOM
        send_newest(cramped)
        cramped.until("Not enough memory Switch off the web page or Bluetooth, or restart", 9)
        assert "Result saved" in cramped.text and cramped.starts == 2

    def test_is_not_restarted_while_a_result_is_only_in_memory(self, broker, cramped):
        broker.close()
        cramped.run("def refuse(path, mode): raise OSError(28)\nfrom firmware.store import history")
        cramped.run("history.open = lambda *given: (refuse if 'ab' in given else open)(*given)")
        keep(cramped)
        send_newest(cramped)
        cramped.until("Not enough memory", 2)
        assert cramped.starts == 1


class TestTheProxy:
    @pytest.mark.parametrize("dialect", ["id", "mac"])
    def test_is_found_in_either_dialect_among_other_meters(self, broker, sending, dialect):
        stale = {"mac": "28CDC15A2B21", "data": {"analysis": {"pns_index": 9}}}
        reader = broker.reader()
        reader.client.publish("kubios/response", json.dumps(stale), 1, True).wait_for_publish()
        broker.proxy(dialect, REPLY)
        meter = sending(on_broker(broker.port, topic="class/å"))
        for number in (1, 2):
            meter.until(SHOWN, 20)
            drain(meter)
            assert reader.json("class/å", number)[-1]["readiness"] == 71.4
            if number == 1:
                meter.hold()
                keep(meter)
                send_newest(meter)
        asked = {"id": reader.json("kubios-request"), "mac": reader.json("kubios/request")}
        assert len(asked[dialect]) == 2 and sum(map(len, asked.values())) <= 3
        assert all(is_well_formed(request) for request in asked[dialect])

    def test_may_be_on_another_broker_and_in_a_set_dialect(self, serve, broker, sending, tmp_path):
        course = serve(Broker(tmp_path))
        heard = course.reader("kubios-request")
        course.proxy("mac", REPLY)
        proxy = {"proxy_host": "localhost", "proxy_port": course.port, "dialect": "mac"}
        reader = broker.reader("kubios")
        meter = sending(on_broker(broker.port) | {"kubios": proxy})
        meter.until(SHOWN, 20)
        drain(meter)
        assert reader.json("kubios", 1) and not heard.messages

    def test_may_be_silent_or_answer_with_no_analysis(self, broker, sending):
        heard = broker.reader("kubios/request")
        meter = sending(WIFI | {"kubios": {"proxy_host": HOST, "proxy_port": broker.port}})
        while not heard.messages and "Retry" not in meter.text:
            meter.wait(0.1)
        meter.call("wait_for_peers", False)
        assert_failed(meter, "No answer")
        meter.call("wait_for_peers", True)
        broker.proxy("id", "Invalid request")
        meter.press()
        assert_failed(meter, "Bad reply It holds no analysis")


def test_the_code_that_made_way_for_tls_comes_back(kubios, new_meter):
    meter = new_meter(WIFI | {"kubios": kubios.config}, files=OWN_CA)
    for duration in ("1 min", "30 s"):
        for entry in ("Settings", "Duration", duration):
            meter.select(entry)
        meter.hold()
        meter.start("Kubios")
        meter.until("PNS")
        assert meter.run("import sys", "'pulsecore.detector' not in sys.modules")
        meter.hold()
    assert [saved["duration_s"] for saved in meter.history() if "kubios" in saved] == [60, 30]
    assert json.loads(meter.read("config.json"))["analysis"] == {"seconds": 30}
