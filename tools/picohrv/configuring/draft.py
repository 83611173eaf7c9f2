"""A config while it is being changed. No message from here holds a value, which may be secret."""

import json
import re
from typing import Any

from picohrv.configuring import place
from picohrv.configuring.rules import firmware, zone_rule
from picohrv.errors import UserError

SECRETS = ("wifi.password", "mqtt.password", "kubios.client_secret", "kubios.api_key")
KUBIOS_KEYS = ("kubios.client_id", "kubios.client_secret", "kubios.api_key")

_HOST = "a host name or IPv4 address, without a scheme or port"
_URL = "an https:// or http:// URL"
_TOKEN = "ASCII with no spaces"
_WANTED = {
    "wifi.ssid": "at most 32 bytes",
    "wifi.password": "8 to 63 characters, or none for an open network",
    "wifi.country": "a country's two letters, such as FI or GB",
    "mqtt.host": _HOST,
    "mqtt.topic": "a topic without + or #, and not starting with $",
    "kubios.client_id": _TOKEN,
    "kubios.api_key": _TOKEN,
    "kubios.token_url": _URL,
    "kubios.analyze_url": _URL,
    "kubios.proxy_host": _HOST,
    "clock.server": _HOST,
    "analysis.tags": "words with commas between them, in at most 120 bytes",
}
_SWITCH = {"true": True, "yes": True, "y": True, "false": False, "no": False, "n": False}
_WPA_KEY = re.compile(b".{8,63}|[0-9a-fA-F]{64}", re.DOTALL)


class Draft:
    """Keys are written `section.key`. Those that are not set here stay as they were."""

    def __init__(self, written: dict[str, Any]) -> None:
        self._rules = firmware("config")
        self._written = written
        self._zone_given = ""

    def __getitem__(self, path: str) -> Any:
        """The value that the meter would use."""
        section, key = path.split(".")
        return self._rules.check(self._written, [])[section][key]

    def set(self, path: str, text: str) -> None:
        """Empty text takes the key out, so that its default holds."""
        section, _, key = path.partition(".")
        if key not in self._rules.KEYS.get(section, ()):
            raise UserError(f"the config has no key {path!r}")
        value = self._read(path, text, self._rules.KEYS[section][key][1]) if text else None
        others = self._written.get(section)
        values = (others if isinstance(others, dict) else {}) | {key: value}
        if value is None:
            del values[key]
        self._written[section] = values
        if not values:
            del self._written[section]

    def proposed_country(self) -> str:
        """For a meter with Wi-Fi and no country. The config keeps a zone's rule, not its name."""
        if not self["wifi.ssid"] or self["wifi.country"]:
            return ""
        zone = self._zone_given or place.computers_zone()
        return place.country_of(zone) if zone_rule(zone) == self["clock.zone"] else ""

    def warnings(self) -> list[str]:
        """What the meter would complain of, and what would not work as the user may think."""
        found: list[str] = []
        self._rules.check(self._written, found)
        found = [f"{self._rules.PATH} {problem}" for problem in found]
        missing = [path for path in KUBIOS_KEYS if not self[path]]
        if 0 < len(missing) < len(KUBIOS_KEYS):
            found.append(f"Kubios also needs {' and '.join(missing)}")
        if not self["wifi.ssid"] and (self["mqtt.host"] or self["web.enabled"] or not missing):
            found.append("Kubios, MQTT and the web page need wifi.ssid")
        if self["wifi.country"] and self["wifi.country"] not in place.RADIO_COUNTRIES:
            found.append("the radio's driver does not list wifi.country: clear it if Wi-Fi fails")
        if self["mqtt.password"] and not self["mqtt.user"]:
            found.append("mqtt.password is not used without mqtt.user")
        for path in ("kubios.token_url", "kubios.analyze_url"):
            if self[path].startswith("http://"):
                found.append(f"{path} is plain http, so the keys travel unencrypted")
        if sign := re.fullmatch(r"(?i)Etc/GMT([-+])[1-9]\d?", self._zone_given):
            way = "behind" if sign[1] == "+" else "ahead of"
            found.append(f"{sign[0]} is {way} UTC: these names reverse the sign")
        return found

    def content(self) -> bytes:
        # Not escaped, since MicroPython does not join the halves of an escaped emoji.
        text = json.dumps({"v": self._rules.VERSION} | self._written, indent=2, ensure_ascii=False)
        content = f"{text}\n".encode()
        if len(content) > self._rules.MOST_BYTES:
            raise UserError(f"the meter reads a config of at most {self._rules.MOST_BYTES} bytes")
        return content

    def _read(self, path: str, text: str, rule: Any) -> object:
        if path == "clock.zone":
            self._zone_given = text
            return zone_rule(text)
        if path == "wifi.country":
            text = text.upper().replace("UK", "GB")
        kind = rule if isinstance(rule, type) else str if callable(rule) else type(rule[0])
        try:
            raw = text.encode()
            value = _SWITCH[text.lower()] if kind is bool else kind(text)
            json.dumps(value, allow_nan=False)
            if self._rules.allowed(value, rule) and (
                path != "wifi.password" or _WPA_KEY.fullmatch(raw)
            ):
                return value
        except (KeyError, ValueError):
            pass
        raise UserError(f"{path} must be {_WANTED.get(path) or _spell(rule)}")


def _spell(rule: Any) -> str:
    if isinstance(rule, range):
        return f"a whole number from {rule[0]} to {rule[-1]}"
    if isinstance(rule, tuple):
        return "one of " + ", ".join(map(str, rule))
    return {bool: "yes or no", float: "a number"}.get(rule, "text in UTF-8")
