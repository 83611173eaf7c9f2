"""The board's process begins here: `start.py RUNTIME HEAP_KB CACHE SETUP`.

The host speaks on standard input and output, the only pipes that every system hands down. They are
moved aside, so that what the firmware prints goes to standard error.
"""

import json
import os
import sys
from importlib import import_module
from pathlib import Path

_POWER_ON = "import sys; sys.path.insert(0, sys.argv[-2]); from board import power; power.on()"


def main(runtime: str, heap_kb: str, cache: str, setup: str) -> None:
    pipes = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    here = Path(__file__).parent
    setup = json.dumps(json.loads(setup) | {"pipes": pipes}, ensure_ascii=False)
    arguments = [here.as_posix(), setup]
    if runtime == "micropython":
        sys.argv[1:] = ["-X", f"heapsize={heap_kb}K", "-c", _POWER_ON, *arguments]
        import_module("micropython_unix").main()
    else:
        sys.path.append(str(here.parents[1]))
        from picohrv.sim.cpython import interpreter

        interpreter.run(_POWER_ON, arguments, int(heap_kb), Path(cache))


if __name__ == "__main__":
    main(*sys.argv[1:])
