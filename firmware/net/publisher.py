"""Sends results from the outbox, and the live heart rate, to the MQTT broker."""

import asyncio
from time import ticks_diff, ticks_ms

from micropython import const

from firmware import memory
from firmware.board.system import device_id
from firmware.net import faults
from firmware.net.backoff import Backoff
from firmware.net.mqtt import Client
from firmware.store import records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.store.outbox import Outbox
    from firmware.store.records import Record

_LOOK_MS = const(250)
_CLOCK_LOOKS = const(12)
_LIVE_MS = const(2000)
_LONGEST_PAUSE_S = const(60)
_FIGURES = ("mean_hr_bpm", "rmssd_ms", "sdnn_ms", "pns_index", "sns_index", "stress_index")


def start(ctx: "Context") -> "asyncio.Task[None]":
    assert ctx.services.outbox
    return ctx.spawn(Publisher(ctx, ctx.services.outbox).run)


class Publisher:
    def __init__(self, ctx: "Context", outbox: "Outbox") -> None:
        self.connected = False
        self.fault: str | None = None  # why the latest session ended
        self._outbox = outbox
        self._warned = False
        self._told: tuple[int, int] | None = None  # the day and the history's writes, in `today`
        self._ctx = ctx
        self._config = ctx.config["mqtt"]
        self._base = f"picohrv/{device_id()}/"
        self._backoff = Backoff(_LONGEST_PAUSE_S)

    async def run(self) -> None:
        ctx = self._ctx

        def on_result(record: "Record", saved: bool) -> None:
            self._backoff.reset()

        ctx.services.publisher = self
        ctx.on_result.append(on_result)
        try:
            await self._keep_connecting()
        finally:
            ctx.services.publisher = None
            ctx.on_result.remove(on_result)

    async def _keep_connecting(self) -> None:
        ctx = self._ctx
        wifi = ctx.services.network
        while True:
            while not wifi.connected or (self._config["tls"] and ctx.pulse.running):
                self._backoff.reset()
                await asyncio.sleep_ms(_LOOK_MS)
            try:
                with Client("picohrv" + device_id(), self._config) as client:
                    client.leave_will(self._base + "status", b"offline")
                    await client.connect(ctx, self._config["host"], self._config["port"])
                    self.connected, self.fault = True, None
                    await self._serve(client)
            except faults.Fault as fault:
                self.fault = fault.cause
            except MemoryError:
                self.fault = faults.NO_MEMORY
            finally:
                self.connected = False
            if self.fault == faults.NO_MEMORY and not self._warned:
                self._warned = True
                ctx.notify(*memory.SHORT)
            await self._backoff.pause()

    async def _serve(self, client: "Client") -> None:
        pulse = self._ctx.pulse
        await client.publish(self._base + "status", b"online", 0, retain=True)
        for _ in range(_CLOCK_LOOKS):
            if self._ctx.undated:  # a time server is being asked too, and may yet date them
                await asyncio.sleep_ms(_LOOK_MS)
        await self._empty_outbox(client)  # first, as a broker may hang up at the discovery topics
        if self._config["discovery"]:
            await self._announce(client)
        self._backoff.reset()
        told_bpm, told_at = 0, ticks_ms()
        self._told = None
        while self._ctx.services.network.connected:
            await self._empty_outbox(client)
            await self._tell_today(client)
            if ticks_diff(ticks_ms(), told_at) >= _LIVE_MS:
                bpm = pulse.detector.rate_bpm if pulse.running else 0
                if bpm or told_bpm:
                    live = '{"hr_bpm":%s}' % (bpm or "null")
                    await client.publish(self._base + "hr", live.encode(), 0)
                told_bpm, told_at = bpm, ticks_ms()
            await client.keep_alive()
            await asyncio.sleep_ms(_LOOK_MS)

    async def _announce(self, client: "Client") -> None:
        """Apart from `_serve`, which would hold this code for as long as the session lasts."""
        from firmware.net import discovery

        for topic, message in discovery.messages(device_id(), self._base):
            await client.publish(topic, message, 1, retain=True)

    async def _tell_today(self, client: "Client") -> None:
        """It takes time and heap, which a measurement and Kubios cannot spare."""
        ctx = self._ctx
        at_menu = ctx.memory.entry == memory.MENU
        day = (at_menu or ctx.shows_result) and ctx.history.next_id > 1 and ctx.local_time.today()
        if day and self._told != (day, ctx.history.writes) and memory.has(memory.CODE):
            self._told = day, ctx.history.writes
            message = _today_message(ctx, day)
            if at_menu:
                memory.unload()
            await client.publish(self._base + "today", message, 1, retain=True)

    async def _empty_outbox(self, client: "Client") -> None:
        while waiting := self._outbox.first():
            # A result goes as it is stored: to parse a long one takes seconds, and 20 KB of heap.
            record_id, line, reply = waiting
            if reply:
                line = _kubios_line(line)
            fields = line[line.find(b"{") + 1 :].rstrip()
            message = b'{"device":"' + device_id().encode() + b'",' + fields
            del line, fields, waiting  # the broker may be slow
            topic = self._config["topic"] if reply else self._base + "result"
            await client.publish(topic, message, 1, retain=not reply)
            self._outbox.delivered(record_id, reply)
            if self._ctx.pulse.running:  # a write would stop the sampler, and a backlog the wave
                await asyncio.sleep(1)
            else:
                self._outbox.save()


def _today_message(ctx: "Context", day: int) -> bytes:
    from firmware.net import today

    return today.message(ctx, day)


def _kubios_line(stored: bytes) -> bytes:
    """The figures at its top level are Kubios's own, under the names that a result gives them."""
    record = records.kubios_part(stored) or {}
    analysis = record["kubios"]
    message = {key: record.get(key) for key in ("v", "id", "kind", "time", "kubios")}
    message.update({key: analysis.get(key) for key in _FIGURES + ("readiness",)})
    message["mean_ppi_ms"] = analysis.get("mean_rr_ms")
    return records.encode(message)
