"""Joins the configured network in the background, and joins it again whenever it is lost."""

import asyncio
from binascii import crc32

import network
from micropython import const

from firmware.board import chip
from firmware.board.system import device_id
from firmware.net import datagram, faults, radio
from firmware.net.backoff import Backoff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.context import Context

_LOOK_MS = const(250)
_JOIN_MS = const(20_000)
_FAILED_MS = const(2000)  # a refusal may yet be followed by a welcome
_LONGEST_PAUSE_S = const(60)
_ASK_EVERY_S = const(50)
_PATIENCE_S = const(180)
_MOST_PATIENCE_S = const(3600)
_STAT_NO_IP = const(2)  # the module has no name for it
_JOINED_ICON = b"\x04\x02\x09\x45\xe5\x45\x09\x02\x04"
_APART_ICON = b"\x05\x02\x05\x49\xd5\x25\x49\x82\x04"


class Wifi:
    def __init__(self, ctx: "Context") -> None:
        self.station: Any = network.WLAN(network.STA_IF)
        self.fault: str | None = None  # why the latest attempt to join failed
        self._keys = ctx.config["wifi"]
        self._page = ctx.config["web"]
        self._name = "picohrv-" + device_id()[-6:]
        self._patience_s = _PATIENCE_S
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
        while True:
            self._icons["wifi"] = _APART_ICON
            self.fault = await self.join()
            if self.fault:
                await self._backoff.pause()
                continue
            self._backoff.reset()
            self._icons["wifi"] = _JOINED_ICON
            await self._watch()

    def switch_on(self) -> None:
        """The name and the country count only as the radio starts."""
        network.hostname(self._name)
        network.country(self._keys["country"].upper() or "XX")
        radio.switch(self.station.active, True)

    async def join(self) -> "str | None":
        """One attempt, which returns its fault."""
        station, keys = self.station, self._keys
        fault, failed_ms = faults.NO_WIFI, 0
        try:
            # A link outlives a soft reset, and may be from another config or another program.
            mark = crc32(repr((keys["ssid"], keys["password"], keys["country"])).encode()) | 1
            if chip.kept(chip.LINK) != mark or (
                self.connected and station.config("ssid") != keys["ssid"]
            ):
                leave()
            self.switch_on()  # each time, as it does not say when the radio fails to start
            chip.kept(chip.LINK, mark)
            if not self.connected:
                station.connect(keys["ssid"], keys["password"])
            for _ in range(_JOIN_MS // _LOOK_MS):
                status = station.status()
                if status == network.STAT_GOT_IP:
                    return None
                # Some access points just hang up on a wrong password, which leaves the driver idle.
                if status in (network.STAT_WRONG_PASSWORD, network.STAT_IDLE):
                    fault = faults.WRONG_PASSWORD
                elif status == network.STAT_NO_AP_FOUND and fault == faults.NO_WIFI:
                    fault = faults.NO_NETWORK
                elif status == _STAT_NO_IP:
                    fault = faults.NO_ADDRESS
                failed_ms = failed_ms + _LOOK_MS if status <= network.STAT_IDLE else 0
                if failed_ms > _FAILED_MS:
                    break
                await asyncio.sleep_ms(_LOOK_MS)
            station.disconnect()  # or the driver goes on trying, with no pause
        except OSError:
            pass
        return fault

    async def _watch(self) -> None:
        """Until the link is lost, or says "connected" while nothing at all answers."""
        station, awake, quiet_s = self.station, None, 0
        while self.connected:
            if awake != self._page["enabled"]:  # a radio that saves power misses browsers' calls
                awake = self._page["enabled"]
                station.config(pm=station.PM_NONE if awake else station.PM_PERFORMANCE)
            await asyncio.sleep(1)
            quiet_s += 1
            if radio.heard:
                radio.heard, quiet_s, self._patience_s = False, 0, _PATIENCE_S
            elif quiet_s >= self._patience_s:
                self._patience_s = min(2 * quiet_s, _MOST_PATIENCE_S)  # it may just be that quiet
                leave()
                return
            elif quiet_s % _ASK_EVERY_S == 0:
                try:  # a router knows this name even with no internet, and any answer will do
                    await datagram.look_up(self, self._name)
                except faults.Fault:
                    pass


def leave() -> None:
    """Drop any link, so that the next one starts the radio afresh."""
    station = network.WLAN(network.STA_IF)
    if station.active():
        radio.switch(station.active, False)
    chip.kept(chip.LINK, 0)


def start(ctx: "Context") -> None:
    wifi = ctx.services.wifi = Wifi(ctx)
    ctx.spawn(wifi.run)
