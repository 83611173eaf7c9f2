"""Power-on: put the simulated modules in place, then run `boot.py` and `main.py`."""

import json
import sys
from binascii import unhexlify

from . import (
    bluetooth,
    flash,
    kit,
    link,
    machine,
    model,
    network,
    registers,
    rp2,
    scheduler,
    time,
    viperless,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_probe: "dict[str, Any]" = {}


@link.command
def probe(statements: str, expression: str) -> object:
    """Run code beside the firmware, as at the REPL. Tests inject faults and look inside with it."""
    exec(statements, _probe)
    return eval(expression, _probe)


def on() -> None:
    setup = json.loads(sys.argv[-1])
    tree = setup["tree"]
    link.connect(*setup["pipes"])
    if viperless.needed() or setup.get("viperless"):
        viperless.prepare(tree)
    scheduler.install()
    sys.path[:] = [tree, ".frozen", tree + "/lib"]
    sys.modules.update({"machine": machine, "rp2": rp2, "time": time, "uctypes": registers})
    model.fit(setup)
    registers.fit()
    machine.identity = unhexlify(setup["device_id"])
    if setup["image"]:
        flash.mount(setup["image"])

    from firmware import config

    settings = config.load()
    for part in (kit, network, bluetooth):
        part.fit(setup, settings)
    scheduler.resume()
    try:
        for name in ("boot.py", "main.py"):
            with open(f"{tree}/{name}") as file:
                exec(compile(file.read(), name, "exec"), {"__name__": "__main__"})
    except Exception as error:
        sys.print_exception(error)
    link.halt("stopped")
