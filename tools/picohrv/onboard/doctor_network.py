"""What `picohrv doctor` tries on the network, with the meter's own code. The host judges it.

Each step gives its value, and then a fault's cause and detail, which are empty if it went well.
"""

import asyncio

from firmware import config
from firmware.addresses import of_proxy, split_url
from firmware.board.system import device_id
from firmware.net import datagram, mqtt, ntp, wifi
from firmware.net.faults import NO_MEMORY, NO_WIFI, Fault
from firmware.net.kubios import rest
from firmware.services import Services

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Idle:
    """As much of the Context as the network needs."""

    class pulse:
        running = False

    def __init__(self) -> None:
        self.config = config.load()
        self.icons: dict[str, bytes] = {}
        self.services = Services(self.config, self)


ctx: "Any" = Idle()
link = ctx.services.wifi = wifi.Wifi(ctx)


def settings() -> "dict[str, Any]":
    """With no secret in them."""
    keys, broker, kubios = ctx.config["wifi"], ctx.config["mqtt"], ctx.config["kubios"]
    return {
        "ssid": keys["ssid"],
        "country": keys["country"],
        "has_password": bool(keys["password"]),
        "time_server": ctx.config["clock"]["server"] or ntp.SERVER,
        "broker": (broker["host"], broker["port"]),
        "user": broker["user"],
        "tls": broker["tls"],
        "proxy": of_proxy(ctx.config),
        "keys": [key for key in ("client_id", "client_secret", "api_key") if kubios[key]],
        "token_host": split_url(kubios["token_url"] or rest.TOKEN_URL)[1],
    }


def attempt(step: "Any") -> "tuple[Any, str, str]":
    try:
        return asyncio.run(step), "", ""
    except Fault as fault:
        return None, fault.cause, fault.detail
    except MemoryError:
        return None, NO_MEMORY, ""


async def scan() -> "list[tuple[bytes, int, int, bool]]":
    """The name, channel and strength of each network, and whether it wants a password."""
    try:
        wifi.leave()  # a link from before would hide a wrong password
        link.switch_on()
        return [(net[0], net[2], net[3], bool(net[4])) for net in link.station.scan()]
    except OSError:
        raise Fault(NO_WIFI)


async def join() -> "str | None":
    if fault := await link.join():
        raise Fault(fault)
    return link.address


async def look_up(host: str) -> str:
    return await datagram.look_up(link, host)


async def set_clock() -> None:
    await ntp.set_clock(link, ctx.config["clock"]["server"])


async def log_in(prefix: str, host: str, port: int) -> None:
    own = ctx.config["mqtt"]
    with mqtt.Client(prefix + device_id(), own if host == own["host"] else None) as client:
        await client.connect(ctx, host, port)


async def fetch_token() -> None:
    await rest.new_token(ctx)
