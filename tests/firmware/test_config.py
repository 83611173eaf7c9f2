import json
from pathlib import Path

import pytest

SAMPLE = Path(__file__).parents[1] / "formats" / "config-v1.json"
TEXT = '{"wifi": {"ssid": "Kahvila \u00e4", "password": "a\\"b"}}'


def load(new_meter, content):
    meter = new_meter(files={"config.json": content}, boot=False)
    return meter.run(
        "from firmware import config; problems = []", "config.load(problems), problems"
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_as_editors_save_it(new_meter, encoding):
    config, problems = load(new_meter, (TEXT + "\r\n").encode(encoding))
    wifi = {"ssid": "Kahvila \u00e4", "password": 'a"b', "country": ""}
    assert (config["wifi"], problems) == (wifi, [])


def test_the_version_1_sample_loads_whole(new_meter):
    config, problems = load(new_meter, SAMPLE.read_bytes())
    written = json.loads(SAMPLE.read_text(encoding="utf-8"))
    del written["v"]
    assert problems == []
    assert {
        name: {key: config[name][key] for key in keys} for name, keys in written.items()
    } == written


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("", "config.json is empty"),
        ('{"wifi": {"ssid": "x"}', "config.json is not valid JSON"),
        ("[1, 2]", "config.json is not valid JSON"),
        (b'{"wifi": {"ssid": "\xe4"}}', "config.json is not UTF-8"),
        (" " * 5000 + "{}", "config.json is too large"),
        ('{"mqtt": {"port": "secret"}}', "has a bad value: mqtt.port"),
        ('{"mqtt": 5}', "has a bad value: mqtt"),
        ('{"wifi": {"sid": "secret"}}', "has an unknown key: wifi.sid"),
        ('{"pins": {"led": 14}}', "has pins that clash"),
        ('{"pins": {"sda": 16}}', "has pins that clash"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_problem_is_named_and_the_boot_goes_on(new_meter, content, problem):
    meter = new_meter(files={"config.json": content}, boot=False)
    meter.until(problem, 3)
    assert "secret" not in meter.text + meter.console
    meter.until("Measure HR", 5)


def test_other_pins(new_meter):
    pins = {"sensor": 27, "sda": 4, "scl": 5, "knob_a": 6, "knob_b": 7, "knob_push": 8, "led": 20}
    meter = new_meter({"pins": pins})
    meter.start("Measure HR")
    meter.wait(8)
    assert "bpm" in meter.text
    assert meter.state["blinks"]


def test_a_setting_leaves_the_rest_of_the_file_alone(new_meter):
    meter = new_meter({"kubios": {"api_key": 'k"\u00e4'}, "spo2": {"slope": -25.5}})
    for entry in ("Settings", "Duration", "1 min"):
        meter.select(entry)
    assert json.loads(meter.read("config.json")) == {
        "v": 1,
        "analysis": {"seconds": 60},
        "kubios": {"api_key": 'k"\u00e4'},
        "spo2": {"slope": -25.5},
    }


def test_a_broken_file_is_never_overwritten(new_meter):
    meter = new_meter(files={"config.json": TEXT[:-2]})
    for entry in ("Settings", "Duration", "1 min"):
        meter.select(entry)
    assert "Not saved" in meter.text
    assert meter.read("config.json") == TEXT[:-2]
