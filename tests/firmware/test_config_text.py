"""The meter and the host read a config alike, and name the same faults."""

import json
import random

import pytest
from typer.testing import CliRunner

from picohrv.cli import app
from picohrv.configuring.parsing import parse_config
from picohrv.configuring.rules import firmware, zone_rule
from picohrv.errors import UserError

SOUND = (
    '{"v": 1, "wifi": {"ssid": "K\\u00e4 \\ud83d\\udd11 \u00f6", "password": "a\\"b\\\\\\/\\n"},\n'
    ' "spo2": {"slope": -25.5e0, "intercept": 110}, "x": [[], {}, true, false, null, 0.5]}'
)
# What is written, what is said of it, and what the meter still uses.
FAULTS = [
    ('{"analysis": {"seconds": }}', "is not valid JSON at line 1", {"analysis": {}}),
    ('{"a": {"b": ,\n"c": 1}}', "is not valid JSON at line 1", {"a": {"c": 1}}),
    ('{"a": 1,\n"b": 2,\n}', "is not valid JSON at line 3", {"a": 1, "b": 2}),
    ('{"a": 1\n"b" 2}', "is not valid JSON at line 2", {"a": 1, "b": 2}),
    ('{"a": 1 2}', "is not valid JSON at line 1", {"a": 1}),
    ('{"a": {"b": 1]}', "is not valid JSON at line 1", {"a": {"b": 1}}),
    ('{"a": "pa\\ss"}', "is not valid JSON at line 1", {"a": "pass"}),
    ('{"a": 060}', "is not valid JSON at line 1", {"a": 60}),
    ('{"a": {"b": 1}, "a": {"c": 2}}', "has a key twice: a", {"a": {"b": 1, "c": 2}}),
    ('{"a": {"b": 1, "b": 2}}', "has a key twice: a.b", {"a": {"b": 2}}),
    ('{"a": 1,\n\n"b": True}', "is not valid JSON at line 3", None),
    ('{"a": NaN}', "is not valid JSON at line 1", None),
    ('{"a": 1}\n{"b": 2}', "is not valid JSON at line 2", None),
    ('{"a": {"b": 1}', "is not valid JSON at line 1", None),
    ('{"a":' + "[" * 2000 + "]" * 2000 + "}", "is nested too deeply", None),
    ('{"a":' * 600 + "1" + "}" * 600, "is nested too deeply", None),
]


def test_the_meter_and_the_host_name_the_same_faults(meter):
    meter.run(
        "from firmware.config_text import parse\n"
        "def attempt(raw):\n"
        "    problems = []\n"
        "    try:\n"
        "        return parse(raw, problems), problems\n"
        "    except ValueError as error:\n"
        "        return None, [str(error)]"
    )
    assert meter.probe(f"attempt({SOUND.encode()!r})") == [json.loads(SOUND), []]
    for text, problem, kept in FAULTS:
        assert meter.probe(f"attempt({text.encode()!r})") == [kept, [problem]]
        with pytest.raises(UserError, match=f"^here: {problem}$"):
            parse_config(text.encode(), "here")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_sound_json_is_read_as_python_reads_it(encoding):
    text = SOUND.replace("\u00f6", "\U0001f511")
    assert parse_config(text.encode(encoding), "") == json.loads(text)


def test_a_slip_of_one_character_is_named_or_is_json():
    chance = random.Random(1)
    for _ in range(3000):
        at = chance.randrange(len(SOUND))
        text = (
            SOUND[:at] + chance.choice(["", *'{}[],:"\\ 0.-eu']) + SOUND[at + chance.randrange(2) :]
        )
        try:
            expected = json.loads(text)
        except ValueError:
            with pytest.raises(UserError):
                parse_config(text.encode(), "")
        else:
            if " \\ud83d\\udd11" in text:  # half an emoji is replaced
                assert parse_config(text.encode(), "") == expected


def test_a_slip_costs_the_meter_no_other_setting_and_the_parser_is_unloaded(new_meter):
    text = '{"analysis": {"seconds": 60,}, "clock": {"zone": "UTC+2"}}'
    meter = new_meter(files={"config.json": text}, boot=False)
    meter.until("is not valid JSON at line 1", 3)
    meter.until("zone UTC+2 is behind UTC", 8)
    assert not meter.run("import sys", "'firmware.config_text' in sys.modules")
    meter.run("from firmware import config; settings = config.load()")
    assert meter.probe("settings['analysis']['seconds'], settings['clock']['zone']") == [
        60,
        "UTC+2",
    ]


@pytest.mark.parametrize("zone", ["UTC+2", "gmt-5", "UTC +05:30", "UTC2", "CET+1", "EST-5"])
def test_a_zone_that_runs_the_other_way_is_refused(zone):
    with pytest.raises(UserError, match="reverses the sign"):
        zone_rule(zone)


@pytest.mark.parametrize(
    ("zone", "hours"),
    [("+02:00", 2), ("-0330", -3.5), ("+9", 9), ("JST-9", 9), ("EST+5", -5), ("UTC+0", 0)],
)
def test_an_offset_runs_as_people_mean_it(zone, hours):
    assert firmware("zone").Zone(zone_rule(zone)).offset_s(0) == hours * 3600


def test_a_name_with_a_reversed_sign_gets_a_note(tmp_path):
    result = CliRunner().invoke(app, ["configure", "--flash", str(tmp_path), "--zone", "Etc/GMT+2"])
    assert result.exit_code == 0 and "is behind UTC" in result.stderr
