"""The standard Heart Rate service, by which apps made for chest straps use the meter."""

import asyncio
from struct import pack

import bluetooth
from micropython import const

from firmware import VERSION, memory
from firmware.board.system import device_id
from firmware.net.radio import switch
from firmware.pulse import Listener
from pulsecore import signal
from pulsecore.beat import DISTORTED, TICKS_PER_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.context import Context
    from pulsecore.beat import Beat

_HEART_RATE = const(0x180D)
_MEASUREMENT = const(0x2A37)
_SENSOR_LOCATION = const(0x2A38)
_DEVICE_INFORMATION = const(0x180A)
_MANUFACTURER = const(0x2A29)
_FIRMWARE_REVISION = const(0x2A26)
_HEART_RATE_SENSOR = const(0x0340)  # an appearance
_FINGER = b"\x03"

_CONTACT = const(0x02)
_CONTACT_SUPPORTED = const(0x04)
_HAS_RR = const(0x10)
_RR_PER_NOTIFICATION = const(9)  # what 20 bytes hold after the flags and the rate
_RR_BACKLOG = const(32)

_CONNECTED = const(1)
_DISCONNECTED = const(2)
_ADVERTISE_US = const(250_000)
_ICON = b"\x24\x18\xff\x5a\x24"


def start(ctx: "Context") -> "asyncio.Task[None]":
    strap = ctx.services.bluetooth = Strap(ctx)
    return ctx.spawn(strap.run)


class Strap(Listener):
    """The chip's stack takes one connection at a time."""

    def __init__(self, ctx: "Context") -> None:
        self.name = "picohrv " + device_id()[-4:]
        self.connection: int | None = None
        self.problem = ""
        self._ctx = ctx
        self._radio: Any = bluetooth.BLE()
        self._measurement = 0
        self._advertise = True
        self._rr: list[int] = []

    async def run(self) -> None:
        ctx = self._ctx
        ctx.pulse.listeners.append(self)
        try:
            self._switch_on()
            ctx.icons["bluetooth"] = _ICON
            while True:
                self._tend()
                await asyncio.sleep(1)
        except OSError:
            self.problem = "The radio does not answer. Switch Bluetooth off and on."
            ctx.notify("No Bluetooth", self.problem)
        except MemoryError:
            self.problem = memory.SHORT[0]
            ctx.notify(*memory.SHORT)
        except asyncio.CancelledError:
            ctx.services.bluetooth = None
            raise
        finally:
            ctx.pulse.listeners.remove(self)
            ctx.icons.pop("bluetooth", None)
            self._radio.irq(None)
            switch(self._radio.active, False)

    def on_beat(self, beat: "Beat") -> None:
        # Apps screen the rhythm for themselves, but cannot see a pulse's shape.
        if beat.ppi_ticks and beat.rejected != DISTORTED and self._subscribed():
            if len(self._rr) >= _RR_BACKLOG:
                self._rr.pop(0)
            ticks_per_s = 1000 * TICKS_PER_MS
            self._rr.append((beat.ppi_ticks * 1024 + ticks_per_s // 2) // ticks_per_s)

    def _switch_on(self) -> None:
        radio, uuid, read = self._radio, bluetooth.UUID, bluetooth.FLAG_READ
        switch(radio.active, True)
        radio.config(gap_name=self.name)
        heart_rate = (uuid(_MEASUREMENT), bluetooth.FLAG_NOTIFY), (uuid(_SENSOR_LOCATION), read)
        information = (uuid(_MANUFACTURER), read), (uuid(_FIRMWARE_REVISION), read)
        (self._measurement, location), (maker, revision) = radio.gatts_register_services(
            ((uuid(_HEART_RATE), heart_rate), (uuid(_DEVICE_INFORMATION), information))
        )
        radio.gatts_write(location, _FINGER)
        radio.gatts_write(maker, "picohrv")
        radio.gatts_write(revision, VERSION)
        radio.irq(self._on_event)

    def _on_event(self, event: int, data: "Any") -> None:
        """This may run between any two lines of a task, so it never waits."""
        if event == _CONNECTED:
            self.connection = data[0]
        elif event == _DISCONNECTED:
            self.connection = None
            self._advertise = True
            self._rr.clear()
            self._radio.gatts_write(self._measurement + 1, b"\x00\x00")  # the next app must ask too

    def _subscribed(self) -> bool:
        """The stack keeps the app's wish for notifications at the next handle, and ignores it."""
        return self._radio.gatts_read(self._measurement + 1)[:1] == b"\x01"

    def _tend(self) -> None:
        if self._advertise:
            self._advertise = False
            if self.connection is None:
                self._radio.gap_advertise(_ADVERTISE_US, _advertisement(self.name))
        if self._subscribed():
            self._notify()

    def _notify(self) -> None:
        pulse = self._ctx.pulse
        flags, rate = _CONTACT_SUPPORTED, 0
        if pulse.running:
            rate = min(255, pulse.detector.rate_bpm)
            if rate or pulse.detector.signal == signal.GOOD:
                flags |= _CONTACT
        rr = self._rr[:_RR_PER_NOTIFICATION]
        value = pack(f"<BB{len(rr)}H", flags | (_HAS_RR if rr else 0), rate, *rr)
        try:
            self._radio.gatts_notify(self.connection or 0, self._measurement, value)
        except OSError:
            return  # the intervals wait for the next second
        del self._rr[: len(rr)]


def _advertisement(name: str) -> bytes:
    """Each field is a length, a type and a value."""
    discoverable_le_only = b"\x02\x01\x06"
    service_and_appearance = pack("<BBHBBH", 3, 0x03, _HEART_RATE, 3, 0x19, _HEART_RATE_SENSOR)
    return (
        discoverable_le_only + service_and_appearance + bytes((len(name) + 1, 0x09)) + name.encode()
    )
