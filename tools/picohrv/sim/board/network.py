"""`network`: the Pico W's Wi-Fi as a station. The network that the config names is in range."""

import sys

from . import air, datagrams, socket
from .station import STAT_CONNECT_FAIL as STAT_CONNECT_FAIL
from .station import STAT_CONNECTING as STAT_CONNECTING
from .station import STAT_GOT_IP as STAT_GOT_IP
from .station import STAT_IDLE as STAT_IDLE
from .station import STAT_NO_AP_FOUND as STAT_NO_AP_FOUND
from .station import STAT_WRONG_PASSWORD as STAT_WRONG_PASSWORD
from .station import Station, station

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STA_IF = 0

_LONGEST_NAME = 32
_LENT = {"ssid": "simulator", "password": ""}

_hostname = "PicoW"


def fit(setup: "dict[str, Any]", config: "dict[str, Any]") -> None:
    """`setup` may give a `wifi` condition, a `wifi_quirk`, `ntp` or `lend_wifi` as false, and the
    `access_point`'s own `ssid`, `password`, `channel`, `dbm` and `hidden`.

    The quirks are ways of the real thing. The radio `fails to start` once, or `never starts`. The
    access point `refuses at first`, `hangs up` on a wrong password without saying why, `gives no
    address`, or `loses sleepers`: a station that saves power, after five minutes.
    """
    station.quirk = setup.get("wifi_quirk", "")
    air.set_wifi(setup.get("wifi", "up"))
    air.name_hosts(config)
    wanted = config["web"]["enabled"] or any(host for host, _ in air.named)
    if wanted and not config["wifi"]["ssid"] and setup.get("lend_wifi", True):
        _lend_network(config)
    station.access_point.update(config["wifi"])
    station.access_point.update(setup.get("access_point", {}))
    datagrams.time_server = config["clock"]["server"] if setup.get("ntp", True) else None
    sys.modules.update({"network": sys.modules[__name__], "socket": socket, "usocket": socket})


def _lend_network(settings: "dict[str, Any]") -> None:
    """Someone who tries a broker or the page on this computer has no Wi-Fi to name."""
    from firmware.services import Services

    print("note: the config names no Wi-Fi, so the simulator lends one. A board needs wifi.ssid.")
    settings["wifi"].update(_LENT)
    build = Services.__init__

    def lending(self: Services, config: "dict[str, Any]", ctx: object) -> None:
        config["wifi"].update(_LENT)
        build(self, config, ctx)

    Services.__init__ = lending  # type: ignore[method-assign]


def hostname(name: "str | None" = None) -> str:
    global _hostname
    if name is not None and len(name) > _LONGEST_NAME:
        raise ValueError
    _hostname = name or _hostname
    return _hostname


def country(code: "str | None" = None) -> str:
    if code is not None and len(code.encode()) != 2:
        raise ValueError
    station.country = code or station.country
    return station.country


def WLAN(interface: int = STA_IF) -> Station:
    return station
