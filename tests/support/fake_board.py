"""A serial port behind which the unix MicroPython speaks a board's raw REPL."""

import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from picohrv.sim.process import has_micropython

BANNER = b"raw REPL; CTRL-B to exit\r\n>"

INTERPRETER = """
import os, sys, vfs
root = vfs.VfsPosix({folder!r})
vfs.umount("/")
vfs.mount(root, "/")
os.chdir("/")
sys.path[:] = ["", ".frozen", "/lib"]
{prelude}
names = {{"__name__": "__main__"}}
while True:
    try:
        code = sys.stdin.buffer.read(int(sys.stdin.readline()))
    except KeyboardInterrupt:
        continue
    try:
        exec(code, names)
        print(end="\\x04\\x04>")
    except BaseException as error:
        print(end="\\x04")
        sys.print_exception(error, sys.stdout)
        print(end="\\x04>")
"""


@contextmanager
def fake_board(folder, prelude="", unplug_after=None):
    """Yields a port. `prelude` runs at each reset; the line drops after `unplug_after` bytes."""
    if not has_micropython():
        pytest.skip("needs real MicroPython, to stand behind a serial port")
    program = INTERPRETER.format(folder=str(folder), prelude=prelude)
    done = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def serve():
            while not done.is_set():
                if select.select([listener], [], [], 0.02)[0]:
                    with listener.accept()[0] as client, suppress(OSError):
                        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                        _converse(client, program, unplug_after or sys.maxsize)

        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        try:
            yield f"socket://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            done.set()
            thread.join(10)


def _start(program):
    command = [Path(sys.executable).with_name("micropython"), "-c", program]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)


def _stop(process):
    process.kill()
    process.communicate()


def _converse(client, program, budget):
    process = _start(program)
    code = bytearray()
    raw = running = False
    try:
        while budget > 0:
            ready = select.select([client, process.stdout], [], [])[0]
            if process.stdout in ready:
                printed = process.stdout.read(4096)
                if not printed:
                    return
                running &= not printed.endswith(b"\x04>")
                client.sendall(printed)
                continue
            received = client.recv(4096)
            budget = budget - len(received) if received else 0
            for byte in received:
                if byte == 1 and code == b"\x05A":
                    client.sendall(b"R\x00")  # no raw-paste mode
                elif byte in (1, 2):
                    raw = byte == 1
                    client.sendall(BANNER if raw else b"\r\n>>> ")
                elif byte == 3:
                    if running:
                        process.send_signal(signal.SIGINT)
                elif byte == 4 and code:
                    client.sendall(b"OK")
                    process.stdin.write(b"%d\n%s" % (len(code), code))
                    running = True
                elif byte == 4:
                    _stop(process)
                    process, running = _start(program), False
                    client.sendall(b"OK\r\nMPY: soft reboot\r\n" + BANNER * raw)
                else:
                    code.append(byte)
                    continue
                code.clear()
    finally:
        _stop(process)
