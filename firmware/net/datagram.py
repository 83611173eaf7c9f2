"""One question and its answer over UDP, and the look-up of names, without blocking.

`socket.getaddrinfo` would stop every task for as long as the name server keeps silent.
"""

import asyncio
import os
import socket
import struct
from errno import EAGAIN

from micropython import const

from firmware.net import radio
from firmware.net.faults import NO_ANSWER, Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.services import Wifi

_TRIES = const(3)
_TRY_MS = const(2000)
_LOOK_MS = const(20)
_MULTICAST_DNS = ("224.0.0.251", 5353)
_ADDRESS_RECORD = const(1)


async def ask(
    address: "tuple[str, int]", question: bytes, answers_it: "Callable[[bytes], bool]"
) -> bytes:
    sock = None
    try:
        sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        sock.setblocking(False)
        for _ in range(_TRIES):
            sock.sendto(question, address)
            for _ in range(_TRY_MS // _LOOK_MS):
                await asyncio.sleep_ms(_LOOK_MS)
                try:
                    answer = sock.recv(512)
                except OSError as error:
                    if error.errno != EAGAIN:
                        raise
                else:
                    radio.heard = True
                    if answers_it(answer):
                        return answer
    except OSError:
        pass
    finally:
        if sock:
            sock.close()
    raise Fault(NO_ANSWER)


async def look_up(wifi: "Wifi", host: str) -> str:
    """The IPv4 address. A name in `.local` is asked of the network itself, then of its server."""
    if host.replace(".", "").isdigit():
        return host
    if host.endswith(".local"):
        try:
            return await _look_up_at(_MULTICAST_DNS, host)
        except Fault:
            pass
    return await _look_up_at((wifi.station.ifconfig()[3], 53), host)


async def _look_up_at(server: "tuple[str, int]", host: str) -> str:
    tag = os.urandom(2)
    name = b"".join([bytes((len(label),)) + label.encode() for label in host.split(".")])
    question = tag + b"\x01\0\0\x01\0\0\0\0\0\0" + name + b"\0\0\x01\0\x01"
    address = first_address(await ask(server, question, lambda answer: answer[:2] == tag))
    if not address:
        raise Fault(NO_ANSWER, "The server's name is not known.")
    return address


def first_address(answer: bytes) -> "str | None":
    """From a DNS message, past any aliases."""
    try:
        questions, records = struct.unpack_from("!HH", answer, 4)
        at = 12
        for _ in range(questions):
            at = _after_name(answer, at) + 4
        for _ in range(records):
            at = _after_name(answer, at) + 10
            kind, _, _, size = struct.unpack_from("!HHIH", answer, at - 10)
            if kind == _ADDRESS_RECORD:
                return "%d.%d.%d.%d" % struct.unpack_from("4B", answer, at)
            at += size
    except (IndexError, ValueError):
        pass
    return None


def _after_name(message: bytes, at: int) -> int:
    while 0 < message[at] < 0xC0:
        at += 1 + message[at]
    return at + (2 if message[at] else 1)  # a pointer to an earlier name, or the end
