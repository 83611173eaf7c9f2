import json
import os
import ssl
import subprocess
import sys

import certifi
import pytest
import trustme
from typer.testing import CliRunner

from picohrv import roots
from picohrv.cli import app
from picohrv.configuring.draft import Draft
from tests.support.systems import posix_only

ODD = "pä\"ss'w\\örd 🔑"


@pytest.fixture
def configure(tmp_path):
    def run(*arguments, answers=None, **environment):
        arguments = ["configure", "--flash", str(tmp_path), *arguments]
        typed = answers and "".join(f"{answer}\n" for answer in answers)
        return CliRunner().invoke(app, arguments, typed, environment, catch_exceptions=False)

    return run


def saved(folder):
    return json.loads((folder / "config.json").read_bytes())


def test_the_answers_are_saved_and_no_secret_is_shown(configure, tmp_path):
    answers = ["Home ", ODD, "broker.lan", "8883", "yes", "ann", ODD, "id", ODD, "k3y"]
    first = configure(answers=[*answers, "europe/helsinki"])
    expected = {
        "v": 1,
        "wifi": {"ssid": "Home ", "password": ODD},
        "mqtt": {"host": "broker.lan", "port": 8883, "tls": True, "user": "ann", "password": ODD},
        "kubios": {"client_id": "id", "client_secret": ODD, "api_key": "k3y"},
        "clock": {"zone": "EET-2EEST,M3.5.0/3,M10.5.0/4"},
    }
    assert saved(tmp_path) == expected
    assert os.name == "nt" or (tmp_path / "config.json").stat().st_mode & 0o077 == 0

    again = configure(answers=["", "", "-", "", "", "", ""])
    del expected["mqtt"]
    assert saved(tmp_path) == expected
    for output in (first.output, again.output):
        assert "Saved" in output and "örd" not in output and "k3y" not in output


@posix_only
def test_a_terminal_hides_secrets_and_asks_again_after_a_bad_answer(tmp_path):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "picohrv", "configure", "--flash", tmp_path]
    child = subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True
    )
    shown = b""
    for asked, answer in enumerate(["Home", "tiny", "long enough", "", "", ""], 1):
        while shown.count(b"]: ") < asked:
            shown += os.read(ours, 1000)
        os.write(ours, answer.encode() + b"\n")
    assert child.wait(30) == 0
    shown += os.read(ours, 1000)
    os.close(ours)
    os.close(theirs)
    assert b"Home" in shown and b"8 to 63" in shown
    assert b"tiny" not in shown and b"enough" not in shown
    assert saved(tmp_path)["wifi"] == {"ssid": "Home", "password": "long enough"}


def test_flags_keep_the_other_keys(configure, tmp_path):
    before = {"pins": {"sensor": 27}, "mqtt": {"topic": "a", "user": "ann"}, "mine": [1]}
    (tmp_path / "config.json").write_text(json.dumps(before), encoding="utf-16")
    flags = ["--mqtt-host", "10.0.0.2", "--set", "mqtt.topic=", "--set", "web.enabled=yes"]
    result = configure(*flags, PICOHRV_MQTT_PASSWORD="a=b")
    assert saved(tmp_path) == before | {
        "v": 1,
        "mqtt": {"host": "10.0.0.2", "user": "ann", "password": "a=b"},
        "web": {"enabled": True},
    }
    assert "unknown key: mine" in result.stderr and "need wifi.ssid" in result.stderr


@pytest.mark.parametrize(
    ("flag", "value", "advice"),
    [
        ("--wifi-password", "s3cret", "8 to 63"),
        ("--wifi-ssid", "ä" * 17, "32 bytes"),
        ("--mqtt-host", "mqtt://broker", "without a scheme"),
        ("--mqtt-host", "10.0.0.256", "IPv4"),
        ("--mqtt-port", "70000", "1 to 65535"),
        ("--mqtt-password", "s3cret\udcff", "UTF-8"),
        ("--mqtt-password", "s3cret" * 700, "4096 bytes"),
        ("--kubios-api-key", "s3cret\r\nHost: x", "no spaces"),
        ("--zone", "Stockholm", "Europe/Stockholm"),
        ("--set", "kubios.token_url=example.org/token", "https://"),
        ("--set", "mqtt.topic=class/#", "without + or #"),
        ("--set", "kubios.dialect=both", "one of auto, id, mac"),
        ("--set", "spo2.slope=nan", "a number"),
        ("--set", "wifi.pasword=s3cret", "no key 'wifi.pasword'"),
        ("--set", "s3cret", "KEY=VALUE"),
        ("--ca", __file__, "no certificate"),
        ("--ca", certifi.where(), "The meter takes 3"),
    ],
    ids=lambda value: ascii(value[-20:]),
)
def test_a_bad_value_is_refused_and_nothing_is_written(configure, tmp_path, flag, value, advice):
    result = configure(flag, value)
    assert result.exit_code == 2 and advice in result.output
    assert "s3cret" not in result.output and not list(tmp_path.iterdir())


def test_a_broken_config_and_answers_that_end_early_change_nothing(configure, tmp_path):
    assert "ended early" in configure(answers=["Home"]).output
    assert not list(tmp_path.iterdir())
    (tmp_path / "config.json").write_text('{"wifi": ', encoding="utf-8")
    assert configure("--zone", "UTC").exit_code == 2
    assert (tmp_path / "config.json").read_text(encoding="utf-8") == '{"wifi": '


def test_the_meter_joins_with_what_was_saved(configure, tmp_path, new_meter):
    configure("--wifi-ssid", "Kahvilä", "--wifi-password", ODD)
    meter = new_meter(flash=tmp_path, access_point={"ssid": "Kahvilä"})
    meter.wait(3)
    assert meter.probe("ctx.config['wifi']['password']") == ODD
    assert meter.probe("ctx.services.wifi.address") == "127.0.0.1"


@pytest.mark.parametrize(
    ("mqtt", "secure"),
    [
        ({}, False),
        ({"port": 8883}, True),
        ({"tls": "true"}, True),
        ({"port": 8883, "tls": False}, False),
    ],
)
def test_tls_follows_the_port_and_survives_a_slip(mqtt, secure):
    assert Draft({"mqtt": mqtt})["mqtt.tls"] is secure


def test_an_own_authority_is_stored_as_der(configure, tmp_path):
    pem = trustme.CA().cert_pem
    pem.write_to_path(tmp_path / "own.pem")
    configure("--ca", str(tmp_path / "own.pem"))
    der = ssl.PEM_cert_to_DER_cert(pem.bytes().decode())
    assert (tmp_path / "ca.der").read_bytes() == der == roots.own(tmp_path / "ca.der")


def test_every_file_of_roots_comes_from_certifi_and_loads_on_the_meter(meter):
    known = ssl.create_default_context(cafile=certifi.where()).get_ca_certs(True)
    for content in roots.files().values():
        assert sum(len(root) for root in known if root in content) == len(content) > 800
    loaded = "[path.split('/')[-1] for path in trust._files if trust._context_of(path)]"
    names = [path.split("/")[-1] for path in roots.files()]
    assert meter.run("from firmware.net import trust", loaded) == names
