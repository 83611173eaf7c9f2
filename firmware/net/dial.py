"""From a host's name to a Connection. The code for TLS is loaded only if it is needed."""

from firmware.net import datagram
from firmware.net.connection import Connection

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context


async def connect(ctx: "Context", host: str, port: int, secure: bool, first: bytes) -> Connection:
    """Connect, and write `first`: only a write makes TLS shake hands without blocking."""
    address = await datagram.look_up(ctx.services.network, host), port
    if secure:
        from firmware.net import trust

        return await trust.connect(ctx, host, address, first)
    connection = Connection()
    try:
        await connection.open(address)
        await connection.write(first)
    except BaseException:
        connection.close()
        raise
    return connection
