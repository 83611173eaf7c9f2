"""Runs on the emulated chip: the meter, with stand-ins for the radio and for all beyond it.

No socket is opened. A broker and three browsers are played here, and what is meant for port 443
goes over USB. Each `heap` line gives a moment, the free bytes, and the most of them in one block.
The ballast stands for the RAM that a later MicroPython takes for itself.
"""

import asyncio
import gc
import io
import sys
import time

import tls

_POLL, _READABLE, _WRITABLE = 3, 1, 4
_VIEWER = (
    b"GET /live HTTP/1.1\r\nHost: localhost\r\nCookie: picohrv=sample\r\n"
    b"User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko)\r\n"
    b"Origin: http://localhost\r\nAccept-Encoding: gzip, deflate\r\nAccept-Language: en\r\n"
    b"Pragma: no-cache\r\nCache-Control: no-cache\r\nSec-WebSocket-Version: 13\r\n"
    b"Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Key: a2V5\r\n\r\n"
)
_BLOCKS_PER_DRAIN = 25


def report(moment):
    if "firmware.net.web.site" in sys.modules:
        moment += ", with the page"
    gc.collect()
    free, fits = gc.mem_free(), 0
    for step in (65536, 32768, 16384, 8192, 4096, 2048, 1024):
        try:
            bytearray(fits + step)
            fits += step
        except MemoryError:
            pass
        gc.collect()
    print("heap", (moment, free, fits))


class Radio:
    """`network`, `bluetooth` and `socket`, and the first two's objects."""

    STA_IF, STAT_GOT_IP, FLAG_READ, FLAG_NOTIFY, AF_INET, SOCK_DGRAM = 0, 3, 2, 16, 2, 2
    SOL_SOCKET = SO_REUSEADDR = PM_NONE = PM_PERFORMANCE = 1
    WLAN = BLE = UUID = active = isconnected = config = irq = lambda self, *_, **__: self
    gatts_write = gatts_notify = gap_advertise = country = connect = disconnect = WLAN

    def __init__(self):
        self.hostname = lambda *_: "meter"
        self.status = lambda: self.STAT_GOT_IP
        self.ifconfig = lambda: ("192.0.2.2", "255.255.255.0", "192.0.2.1", "192.0.2.1")
        self.gatts_register_services = lambda _: ((1, 2), (3, 4))
        self.gatts_read = lambda _: b"\x01\0"
        self.getaddrinfo = lambda *address: ((2, address),)

    def socket(self, family=2, kind=1):
        if kind == self.SOCK_DGRAM:
            raise OSError(1)
        return Socket()


class Tls:
    PROTOCOL_TLS_CLIENT, CERT_REQUIRED = tls.PROTOCOL_TLS_CLIENT, tls.CERT_REQUIRED

    def SSLContext(protocol):
        report("before TLS")
        return tls.SSLContext(protocol)


class Socket(io.IOBase):
    setblocking = setsockopt = bind = close = lambda *_: None
    port = visitors = unwritten = 0

    def __init__(self, unread=b""):
        self.unread = unread

    def listen(self, backlog):
        self.visitors = 3

    def accept(self):
        self.visitors -= 1
        return Socket(_VIEWER), None

    def connect(self, address):
        self.port = address[1]
        if self.port == 443:
            print("connect")

    def ioctl(self, request, events):
        readable = _READABLE if self.unread or self.visitors else 0
        return events & (readable | _WRITABLE) if request == _POLL else 0

    def read(self, most):
        data, self.unread = self.unread[:most], self.unread[most:]
        return data or None

    def readinto(self, buffer):
        print("read", min(len(buffer), 200))
        data = bytes.fromhex(sys.stdin.readline().strip())
        buffer[: len(data)] = data
        return len(data) or None

    def write(self, data):
        if self.port == 443:
            gc.collect()
            print("write", gc.mem_free(), bytes(data).hex())
        elif self.port:
            self.unwritten = (self.unwritten or self._answer_as_broker(data)) - len(data)
        elif data[0] == 0x89:  # a ping
            self.unread += b"\x8a\0"
        return len(data)

    def _answer_as_broker(self, packet):
        """Returns the packet's whole length."""
        body = 3 if packet[1] & 0x80 else 2
        if packet[0] == 0x10:
            self.unread += b"\x20\x02\0\0"
        elif packet[0] & 0xF6 == 0x32:
            at = body + 2 + packet[body + 1]
            print("published", bytes(packet[body + 2 : at]).decode())
            self.unread += b"\x40\x02" + packet[at : at + 2]
        return body + (packet[1] & 0x7F) + (packet[2] << 7 if body == 3 else 0)


def play_quickly(sensor):
    """Samples come from `trace.bin`, many seconds of them at a time."""
    read, trace, blocks = sensor.read, open("trace.bin", "rb"), 0

    def replay(block):
        nonlocal blocks
        read(block)
        blocks += 1
        return blocks % _BLOCKS_PER_DRAIN and trace.readinto(block) // 2

    sensor.read = replay


async def watch_stalls():
    longest_ms = 0
    while True:
        began = time.ticks_ms()
        await asyncio.sleep_ms(100)
        if (stall_ms := time.ticks_diff(time.ticks_ms(), began) - 100) > longest_ms:
            longest_ms = stall_ms
            print("stall", stall_ms)


def run(now, ballast_bytes):
    global _ballast
    _ballast = bytearray(ballast_bytes)
    radio = Radio()
    sys.modules.update(network=radio, socket=radio, bluetooth=radio, tls=Tls)
    from firmware import app, context
    from firmware.board import system
    from firmware.memory import Memory
    from firmware.pulse import Pulse

    def open_sensor(*arguments, opened=context.open_sensor):
        sensor = opened(*arguments)
        play_quickly(sensor)
        return sensor

    def settle(memory, settled=Memory.settle):
        told = settled(memory)
        report("menu")
        return told

    def reporting(moment, method):
        return lambda *arguments: report(moment) or method(*arguments)

    context.open_sensor, Memory.settle = open_sensor, settle
    Pulse.__enter__ = reporting("prompt", Pulse.__enter__)
    Pulse.__exit__ = reporting("measuring", Pulse.__exit__)
    system.set_clock(now)
    asyncio.create_task(watch_stalls())
    app.run()
