"""What stands for the `micropython` program."""

from pathlib import Path

from picohrv.sim.cpython import compiler, imports
from picohrv.sim.cpython.modules import gc, sys


def run(source: str, arguments: list[str], heap_kb: int, cache: Path | None = None) -> None:
    """As `micropython -X heapsize=... -c source arguments`. `cache` keeps compiled modules."""
    compiler.cache_folder = cache
    gc.heap_bytes = heap_kb * 1024
    sys.argv[:] = ["-c", *arguments]
    try:
        imports.load("builtins").exec(source, {"__name__": "__main__"})
    except Exception as error:
        sys.print_exception(error, sys.stderr)
        raise SystemExit(1) from None
