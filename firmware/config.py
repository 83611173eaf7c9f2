"""The defaults, and the checking of `config.json`. A bad value never stops the boot."""

from firmware.addresses import is_host, is_token, is_topic, is_url

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Config = dict[str, dict[str, Any]]

PATH = "config.json"
VERSION = 1

MOST_BYTES = 4096
_PORT = range(1, 65536)
_TLS_PORT = 8883
_GPIO = tuple(range(23)) + (26, 27, 28)


def _at_most(count: int) -> "Callable[[str], bool]":
    return lambda text: len(text.encode()) <= count


# Each key's default, and what else it may be: a type, a test of text, or the values themselves.
KEYS: "dict[str, dict[str, tuple[Any, Any]]]" = {
    "wifi": {
        "ssid": ("", _at_most(32)),
        "password": ("", _at_most(64)),
        "country": ("", lambda code: len(code) == len(code.encode()) == 2 and code.isalpha()),
    },
    "mqtt": {
        "host": ("", is_host),
        "port": (1883, _PORT),
        "user": ("", str),
        "password": ("", str),
        "topic": ("kubios", is_topic),
        "tls": (None, bool),
        "discovery": (True, bool),
    },
    "kubios": {
        "client_id": ("", is_token),
        "client_secret": ("", str),
        "api_key": ("", is_token),
        "token_url": ("", is_url),
        "analyze_url": ("", is_url),
        "proxy_host": ("", is_host),
        "proxy_port": (None, _PORT),
        "dialect": ("auto", ("auto", "id", "mac")),
    },
    "web": {"enabled": (False, bool), "port": (80, _PORT)},
    "bluetooth": {"enabled": (False, bool)},
    "clock": {"zone": ("UTC0", str), "server": ("", is_host)},
    "pins": {
        "sensor": (26, (26, 27, 28)),
        "sda": (14, _GPIO),
        "scl": (15, _GPIO),
        "knob_a": (10, _GPIO),
        "knob_b": (11, _GPIO),
        "knob_push": (12, _GPIO),
        "led": (22, _GPIO),
    },
    "display": {"controller": ("ssd1306", ("ssd1306", "sh1106")), "address": (0x3C, (0x3C, 0x3D))},
    "sensor": {
        "type": ("auto", ("auto", "analog", "max30102", "max30101")),
        "invert": (False, bool),
        "swap_leds": (False, bool),
    },
    "spo2": {"intercept": (None, float), "slope": (None, float)},
    "analysis": {
        "seconds": (30, (30, 60, 120, 300)),
        "tags": ("training, alcohol, ill, poor sleep, travel", _at_most(120)),
    },
    "person": {"age": (None, range(18, 100)), "sex": (None, ("female", "male"))},
    "breathe": {"per_min": (6, range(4, 13))},
    "monitor": {
        "seconds": (300, (60, 120, 300)),
        "every_min": (None, range(2, 121)),
        "low_bpm": (None, range(30, 101)),
        "high_bpm": (None, range(60, 221)),
    },
}


def load(problems: "list[str] | None" = None) -> "Config":
    """The config, with a default for all that is missing or wrong. `problems` gets what was."""
    problems = [] if problems is None else problems
    try:
        written = read(problems)
    except ValueError as error:
        problems.append(str(error))
        written = {}
    return check(written, problems)


def read(problems: "list[str] | None" = None) -> "dict[str, Any]":
    """The file as it is written. Raises ValueError, with words for the display, if it is broken.

    Given `problems`, it puts there the slips that leave the rest of the file readable.
    """
    try:
        with open(PATH, "rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError:
        return {}
    if len(raw) > MOST_BYTES:
        raise ValueError("is too large")
    from firmware.config_text import parse

    return parse(raw, problems)


def check(written: "dict[str, Any]", problems: "list[str]") -> "Config":
    """Problems name keys, and no value that may be secret."""
    config = {section: _defaults(section) for section in KEYS}
    for section, values in written.items():
        if section == "v":
            if values != VERSION:
                problems.append("is of another version")
        elif section not in KEYS:
            problems.append(f"has an unknown key: {section}")
        elif not isinstance(values, dict):
            problems.append(f"has a bad value: {section}")
        else:
            for key, value in values.items():
                if key not in KEYS[section]:
                    problems.append(f"has an unknown key: {section}.{key}")
                elif allowed(value, KEYS[section][key][1]):
                    config[section][key] = value
                elif value not in (None, ""):
                    problems.append(f"has a bad value: {section}.{key}")
    mqtt = config["mqtt"]
    if mqtt["tls"] is None:  # a slip of the pen must not send the login unencrypted
        mqtt["tls"] = mqtt["port"] == _TLS_PORT or "has a bad value: mqtt.tls" in problems
    if not _wirable(config["pins"]):
        problems.append("has pins that clash")
        config["pins"] = _defaults("pins")
    zone = config["clock"]["zone"]
    if is_reversed(zone):
        way = "ahead of" if zone[3] == "-" else "behind"
        problems.append(f"has a reversed sign: zone {zone[:9]} is {way} UTC")
    return config


def is_reversed(zone: str) -> bool:
    """People write `UTC+2` for two hours ahead, but as a POSIX rule it is two hours behind."""
    return zone[:3].upper() in ("UTC", "GMT") and zone[3:].lstrip("+-0:")[:1].isdigit()


def _defaults(section: str) -> "dict[str, Any]":
    return {key: rule[0] for key, rule in KEYS[section].items()}


def allowed(value: object, rule: "Any") -> bool:
    if isinstance(rule, type):
        return type(value) is rule or (rule is float and type(value) is int)
    if callable(rule):
        return type(value) is str and bool(rule(value))
    return type(value) is type(rule[0]) and value in rule


def _wirable(pins: "dict[str, int]") -> bool:
    """No pin has two jobs, and SDA and SCL are those of one I2C controller."""
    sda, scl = pins["sda"] % 4, pins["scl"] % 4
    return len(set(pins.values())) == len(pins) and sda % 2 == 0 and scl == sda + 1
