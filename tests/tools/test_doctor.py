"""`picohrv doctor` on the simulated board, against servers on loopback."""

import ssl
from contextlib import nullcontext

import pytest
import trustme
from typer.testing import CliRunner

from picohrv import checkup
from picohrv.cli import app
from picohrv.network_checkup import examine_network
from tests.support.brokers import HOST, Broker, free_port
from tests.support.kubios import KEYS, Kubios
from tests.support.network import WIFI, needs_mosquitto, on_broker
from tests.support.repl import Repl

CA = trustme.CA()
OWN_CA = {"ca.der": ssl.PEM_cert_to_DER_cert(CA.cert_pem.bytes().decode())}


@pytest.fixture
def doctor(new_meter, monkeypatch):
    def run(config, **options):
        board = Repl(new_meter(config, boot=False, **options))
        monkeypatch.setattr("picohrv.commands.doctor.open_board", lambda _: nullcontext(board))
        monkeypatch.setattr(checkup, "judge_knob", lambda *_: checkup.Finding("knob", True, ""))
        return CliRunner().invoke(app, ["doctor", "--wait", "1"], catch_exceptions=False)

    return run


@pytest.fixture
def examine(new_meter):
    """The parts that passed, and the text of each fault."""

    def run(config, **options):
        found = list(examine_network(Repl(new_meter(config, boot=False, **options))))
        return [f.part for f in found if f.ok], {f.part: f.text for f in found if not f.ok}

    return run


@pytest.mark.parametrize("board", ["pico_w", "pico2_w"])
def test_every_step_gets_a_line_and_no_secret_is_shown(doctor, broker, serve, board):
    kubios = serve(Kubios(CA.issue_cert("localhost")))
    config = on_broker(broker.port) | {"kubios": kubios.config}
    result = doctor(config, files=OWN_CA, clock_set=False, board=board)
    parts = [line[6:].split(":")[0] for line in result.output.splitlines() if line[:2] == "ok"]
    assert parts == [
        *("board", "config", "display", "knob", "sample rate", "sensor"),
        *("network", "joining", "address", "name", "name", "time", "broker", "login", "Kubios"),
    ]
    assert (result.exit_code, kubios.paths) == (0, ["/oauth2/token"])
    for secret in ("wifi-secret", KEYS["client_secret"], KEYS["api_key"], "token-"):
        assert secret not in result.output


def test_with_no_wifi_it_ends_at_the_wires(doctor):
    result = doctor({})
    assert (result.exit_code, result.output.splitlines()[-1][:12]) == (0, "ok    sensor")
    assert "radio" not in result.output


@pytest.mark.parametrize(
    ("config", "mark"),
    [({}, "ok   "), (WIFI, "FAULT"), ({"bluetooth": {"enabled": True}}, "FAULT")],
)
def test_an_image_with_no_radio_is_a_fault_if_the_config_wants_one(doctor, config, mark):
    result = doctor(config, board="pico")
    assert f"{mark} radio: this MicroPython has no radio" in result.output
    assert "RPI_PICO_W" in result.output and "picohrv export" in result.output
    assert "network:" not in result.output


@pytest.mark.parametrize(
    ("options", "part", "words"),
    [
        ({"wifi_quirk": "never starts"}, "radio", "no W in the board's name"),
        ({"wifi": "out of range"}, "network", "2.4 GHz"),
        ({"access_point": {"channel": 13}}, "network", "--wifi-country"),
        ({"access_point": {"ssid": "home "}}, "network", "There is 'home '"),
        ({"access_point": {"password": "another"}}, "joining", "refuses the password"),
        ({"access_point": {"password": ""}}, "joining", "is open"),
        ({"wifi_quirk": "gives no address"}, "address", "DHCP"),
        ({"ntp": False}, "time", "UDP port 123"),
    ],
)
def test_the_first_fault_is_the_only_one_and_has_its_remedy(examine, options, part, words):
    _, faults = examine(WIFI, **options)
    assert list(faults) == [part]
    assert words in faults[part]


def test_a_hidden_network_is_no_fault(examine):
    passed, faults = examine(WIFI, access_point={"hidden": True})
    assert (passed, faults) == (["network", "joining", "address", "name", "time"], {})


def test_a_link_from_before_does_not_hide_a_changed_password(new_meter):
    meter = new_meter(WIFI)
    meter.wait(3)
    meter.call("reset")
    meter.wait(0.1)
    board = Repl(meter)
    board.reset = lambda: None
    meter.run("import network; network.WLAN().access_point['password'] = 'another'")
    assert meter.probe("network.WLAN().isconnected()")
    assert [found.part for found in examine_network(board) if not found.ok] == ["joining"]


def test_a_network_that_carries_nothing_fails_each_later_step(examine):
    _, faults = examine(on_broker(free_port()), wifi="dropping")
    assert list(faults) == ["name", "time", "broker"]
    assert "sign-in page" in faults["name"]


def test_a_broker_that_is_not_there_and_a_proxy_that_is(examine, broker):
    config = on_broker(free_port()) | {"kubios": {"proxy_port": broker.port}}
    passed, faults = examine(config)
    assert (list(faults), passed[-1]) == (["broker"], "Kubios")
    assert "listener" in faults["broker"]


@needs_mosquitto
def test_a_refused_login_is_told_from_a_missing_broker(examine, serve, tmp_path):
    broker = serve(Broker(tmp_path, login=("ann", "right")))
    passed, faults = examine(on_broker(broker.guarded_port, user="ann", password="wrong"))
    assert (passed[-1], list(faults)) == ("broker", ["login"])
    assert "refused as 'ann'" in faults["login"] and HOST not in faults["login"]


@pytest.mark.parametrize(
    ("changes", "files", "words"),
    [
        ({"client_secret": "wrong"}, OWN_CA, "Check the client id and secret"),
        ({"api_key": ""}, OWN_CA, "add kubios.api_key"),
        ({}, {}, "--ca FILE"),
    ],
)
def test_kubios_s_faults(examine, serve, changes, files, words):
    kubios = serve(Kubios(CA.issue_cert("localhost")))
    _, faults = examine(WIFI | {"kubios": kubios.config | changes}, files=files)
    assert list(faults) == ["Kubios"]
    assert words in faults["Kubios"]
