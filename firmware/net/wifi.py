"""Joins the configured network in the background, and joins it again whenever it is lost."""

import asyncio

import network
from micropython import const

from firmware.board.system import device_id
from firmware.net import faults
from firmware.net.backoff import Backoff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.context import Context

_LOOK_MS = const(250)
_JOIN_MS = const(20_000)
_FAILED_MS = const(2000)  # a refusal may yet be followed by a welcome
_LONGEST_PAUSE_S = const(60)
_JOINED_ICON = b"\x04\x02\x09\x45\xe5\x45\x09\x02\x04"
_APART_ICON = b"\x05\x02\x05\x49\xd5\x25\x49\x82\x04"


class Wifi:
    def __init__(self, ctx: "Context") -> None:
        self.station: Any = network.WLAN(network.STA_IF)
        self.fault: str | None = None  # why the latest attempt to join failed
        self._keys = ctx.config["wifi"]
        self._icons = ctx.icons
        self._backoff = Backoff(_LONGEST_PAUSE_S)

    @property
    def connected(self) -> bool:
        return self.station.isconnected()

    @property
    def address(self) -> "str | None":
        return self.station.ifconfig()[0] if self.connected else None

    async def joined(self) -> None:
        while not self.connected:
            await asyncio.sleep_ms(_LOOK_MS)

    async def join_now(self) -> None:
        """For someone who is waiting: cut the back-off short. Raises a Fault if that fails."""
        self.fault = None
        self._backoff.reset()
        while not self.connected:
            if self.fault:
                raise faults.Fault(self.fault)
            await asyncio.sleep_ms(_LOOK_MS)

    async def run(self) -> None:
        network.hostname("picohrv-" + device_id()[-6:])
        while True:
            self._icons["wifi"] = _APART_ICON
            self.fault = await self._join()
            if self.fault:
                await self._backoff.pause()
                continue
            self._backoff.reset()
            self._icons["wifi"] = _JOINED_ICON
            while self.connected:
                await asyncio.sleep_ms(4 * _LOOK_MS)

    async def _join(self) -> "str | None":
        station = self.station
        fault, failed_ms = faults.NO_WIFI, 0
        try:
            station.active(True)  # each time, as it does not say when the radio fails to start
            if not self.connected:  # the link outlives a soft reset
                station.connect(self._keys["ssid"], self._keys["password"])
            for _ in range(_JOIN_MS // _LOOK_MS):
                status = station.status()
                if status == network.STAT_GOT_IP:
                    return None
                # Some access points just hang up on a wrong password, which leaves the driver idle.
                if status in (network.STAT_WRONG_PASSWORD, network.STAT_IDLE):
                    fault = faults.WRONG_PASSWORD
                elif status == network.STAT_NO_AP_FOUND and fault == faults.NO_WIFI:
                    fault = faults.NO_NETWORK
                failed_ms = failed_ms + _LOOK_MS if status <= network.STAT_IDLE else 0
                if failed_ms > _FAILED_MS:
                    break
                await asyncio.sleep_ms(_LOOK_MS)
            station.disconnect()  # or the driver goes on trying, with no pause
        except OSError:
            pass
        return fault


def start(ctx: "Context") -> None:
    wifi = ctx.services.wifi = Wifi(ctx)
    ctx.spawn(wifi.run)
