"""The course's proxy, which asks Kubios on behalf of meters that have no keys.

Its two dialects differ in their topics, and in the key that says whose answer it is.
"""

import json
import os
from binascii import hexlify

from micropython import const

from firmware.addresses import of_proxy
from firmware.board.system import device_id
from firmware.net import mqtt
from firmware.net.faults import LOGIN_REFUSED, Fault
from firmware.net.kubios.reply import parse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.net.kubios.reply import Json

_ANSWER_S = const(20)
_PREFIXES = {"id": "kubios-", "mac": "kubios/"}


async def ask(ctx: "Context", request: "Json") -> object:
    """Until one dialect has answered, the request goes out in both."""
    config = ctx.config
    known = ctx.services.kubios_dialect or config["kubios"]["dialect"]
    ctx.services.kubios_dialect = ""  # until it has answered again
    marks = {
        "id": int.from_bytes(os.urandom(4), "big") >> 2,
        "mac": hexlify(ctx.services.network.station.config("mac")).decode().upper(),
    }
    answers: list[object] = []

    def hear(topic: bytes, message: bytes) -> None:
        dialect = "mac" if b"/" in topic else "id"
        content = parse(message)
        if content and str(content.get(dialect)).upper() == str(marks[dialect]):
            ctx.services.kubios_dialect = dialect
            answers.append(content.get("data"))

    host, port = of_proxy(config)
    # The login belongs to the user's own broker, and goes to no other.
    login = config["mqtt"] if host == config["mqtt"]["host"] else None
    with mqtt.Client("kubios" + device_id(), login) as client:
        await client.connect(ctx, host, port)
        dialects = []
        for dialect, prefix in _PREFIXES.items():
            if known in ("auto", dialect) and await client.subscribe(prefix + "response"):
                dialects.append(dialect)
        if not dialects:
            raise Fault(LOGIN_REFUSED, "The broker keeps the answers from this meter.")
        client.listen(hear)
        for dialect in dialects:
            if not answers:
                message = json.dumps(request | {dialect: marks[dialect]}).encode()
                await client.publish(_PREFIXES[dialect] + "request", message, 1)
        await client.listen_until(lambda: answers, _ANSWER_S)
    return answers[0]
