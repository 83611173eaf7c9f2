"""Power-on: put the simulated modules in place, then run `boot.py` and `main.py`."""

import json
import sys
from binascii import unhexlify

import micropython

from . import (
    bluetooth,
    console,
    cyw43,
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


class _Overlay:
    """A built-in module, with some of its names replaced."""

    def __init__(self, module: object, **replaced: object) -> None:
        self._module = module
        for name, value in replaced.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._module, name)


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
    overlays: Any = {
        "sys": _Overlay(sys, implementation=model.Implementation, stdin=console.stdin),
        "micropython": _Overlay(micropython, kbd_intr=console.kbd_intr),
    }
    sys.modules.update(overlays)
    model.fit(setup)
    registers.fit()
    machine.identity = unhexlify(setup["device_id"])
    if setup["image"]:
        flash.mount(setup["image"])

    from firmware import config

    settings = config.load()
    for part in (kit, network, bluetooth):
        part.fit(setup, settings)
    if not model.has_radio:
        cyw43.leave_out()
    scheduler.resume()
    names = {"__name__": "__main__"}
    try:
        for name in ("boot.py", "main.py"):
            with open(f"{tree}/{name}") as file:
                exec(compile(file.read(), name, "exec"), names)
    except KeyboardInterrupt:
        print("KeyboardInterrupt")
    except Exception as error:
        sys.print_exception(error)
        link.halt("stopped")
    print(">>> ")
    while True:
        time.sleep(1)
