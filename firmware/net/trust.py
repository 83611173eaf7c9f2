"""TLS that verifies the chain, the host name and the dates.

Each root costs about 2 KB of heap, so the files of roots are tried one at a time.
"""

import tls
from micropython import const

from firmware import clock, memory
from firmware.net import faults, ntp
from firmware.net.connection import SEGMENT, Connection, fault_of
from firmware.net.faults import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.context import Context

_HANDSHAKE_S = const(15)
_FOLDER = __file__.rsplit("/", 1)[0]
_files = ["ca.der"] + [
    f"{_FOLDER}/roots/{issuer}.der"
    for issuer in ("amazon", "isrg", "digicert", "google", "amazon_ec")
]


async def connect(
    ctx: "Context", host: str, address: "tuple[str, int]", first: bytes
) -> Connection:
    if not clock.is_set():
        try:
            await ntp.set_clock(ctx.services.network, ctx.config["clock"]["server"])
        except Fault:
            raise Fault(faults.NO_CLOCK)
    for path in _files:
        roots = _context_of(path)
        connection = roots and await _shake_hands(ctx, roots, host, address, first)
        if connection:
            _files.remove(path)
            _files.insert(0, path)
            return connection
        roots = None
    if not memory.has(memory.TLS):  # to mbedTLS, a signature that it has no room to check is bad
        raise Fault(faults.NO_MEMORY)
    raise Fault(faults.BAD_CERTIFICATE, "Its issuer is not trusted.")


def _context_of(path: str) -> "tls.SSLContext | None":
    memory.free()  # the roots before these
    try:
        with open(path, "rb") as file:
            context: Any = tls.SSLContext(tls.PROTOCOL_TLS_CLIENT)
            context.verify_mode = tls.CERT_REQUIRED
            while head := file.read(4):  # a tag, and a length in two bytes
                context.load_verify_locations(head + file.read(int.from_bytes(head[2:], "big")))
    except (OSError, ValueError):
        return None
    return context


async def _shake_hands(
    ctx: "Context", roots: tls.SSLContext, host: str, address: "tuple[str, int]", first: bytes
) -> "Connection | None":
    """None if these roots do not vouch for the server."""
    connection = Connection()
    connection.allow(_HANDSHAKE_S)
    try:
        await connection.open(address)
        stream = connection.stream = roots.wrap_socket(
            connection.tcp, server_hostname=host, do_handshake_on_connect=False
        )
        # One step of a handshake can take the processor for seconds.
        while not ctx.pulse.running:
            if written := memory.without_collections(lambda: stream.write(first[:SEGMENT])):
                await connection.write(first[written:])
                return connection
            await connection.pause()
        raise Fault(faults.NO_ANSWER)
    except BaseException as error:
        connection.close()
        if isinstance(error, OSError):
            raise fault_of(error)
        if not isinstance(error, ValueError):
            raise
        complaint = str(error)  # mbedTLS gives its reasons only as text
    if "trusted CA" in complaint:
        return None
    if "expired" in complaint or "future" in complaint:
        raise Fault(faults.BAD_CERTIFICATE, "It is out of date.")
    raise Fault(faults.BAD_CERTIFICATE, "It is not for this server.")
