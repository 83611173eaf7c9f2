"""Says what to install on a board whose MicroPython cannot run the meter.

`boot.py` imports it only then, and `picohrv flash` gives the same advice. It is installed as
source and keeps to what the Pico's first MicroPython could run, so it has no f-strings.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_OLDEST = (1, 28)
_NEEDED = "1.28"
_MPY_VERSION = 0x306  # 6.3
_LOADS_ARMV6M = range(4, 9)  # as do all the later Cortex-M
# By chip: the image with no radio, and the drive that appears with BOOTSEL held.
_CHIPS = {"RP2040": ("RPI_PICO", "RPI-RP2"), "RP2350": ("RPI_PICO2", "RP2350")}
_PLAIN_BOARDS = ("Raspberry Pi Pico", "Raspberry Pi Pico2")
_W_BOARDS = ("Raspberry Pi Pico W", "Raspberry Pi Pico 2 W")
# For an SSD1306 and an SH1106 alike: charge pump, page addressing, the right way up, and on.
_WAKE_DISPLAY = b"\x8d\x14\x20\x02\xa1\xc8\xaf"


def complaint(version: "tuple[int, ...]", machine: str, mpy_format: int) -> str:
    """What is wrong and what to do about it, or nothing. The three are in `sys.implementation`."""
    found = "MicroPython " + ".".join([str(number) for number in version[:3]])
    if _chip(machine) not in _CHIPS:
        return "this board is a %s; the meter needs a Pico W or a Pico 2 W" % machine
    if "RISCV" in machine:
        fault = "the board has MicroPython for RISC-V; the meter needs the one for Arm."
    elif version[:2] < _OLDEST:
        fault = "the board has %s; the meter needs %s." % (found, _NEEDED)
    elif mpy_format & 0x3FF != _MPY_VERSION or mpy_format >> 10 & 15 not in _LOADS_ARMV6M:
        fault = found + " cannot load this version's compiled code. Upgrade picohrv, or put "
        fault += "MicroPython %s on the board." % _NEEDED
    else:
        return ""
    return fault + " " + how_to_install(machine)


def how_to_install(machine: str) -> str:
    plain, drive = _CHIPS[_chip(machine)]
    board = machine.split(" with ")[0]
    steps = "Download the UF2 file from micropython.org/download/%s, plug the board in with "
    steps += "BOOTSEL held, and copy the file to the drive %s."
    if board in _W_BOARDS:
        return steps % (plain + "_W", drive) + " Your files stay."
    if board not in _PLAIN_BOARDS:
        return steps % ("", drive)
    return steps % (plain + "_W", drive) + (
        " That is for a board with a W in its name, and the change ERASES its files: first save "
        "your results with `picohrv export`, and other files with `mpremote cp`. A board with no "
        "W takes %s, and keeps its files." % plain
    )


def tell(about: "Any") -> None:
    """On the console, and on the display if there is one. `about` is `sys.implementation`."""
    import os

    machine = getattr(about, "_machine", None) or os.uname().machine
    print("picohrv cannot start:", complaint(about.version, machine, getattr(about, "_mpy", 0)))
    if _chip(machine) in _CHIPS:  # another chip's pins are not ours to drive
        plain = _CHIPS[_chip(machine)][0]
        is_w = machine.split(" with ")[0] in _W_BOARDS
        image = "for " + plain + "_W" if is_w else "for this board"
        kind = " (Arm)" if "RISCV" in machine else ""
        lines = ("Wrong firmware", "Put MicroPython", _NEEDED + kind + " on it", image)
        try:
            _show(lines + ("See: picohrv", "doctor"))
        except Exception:  # the console has said it all
            pass


def _chip(machine: str) -> str:
    return machine.split(" with ")[-1][:6].upper()


def _show(lines: "tuple[str, ...]") -> None:
    """With no driver, since the installed one is compiled."""
    import framebuf
    from machine import I2C, Pin

    sda, scl = _setting("pins", "sda", 14), _setting("pins", "scl", 15)
    address = _setting("display", "address", 0x3C)
    first_column = 2 if _setting("display", "controller", "") == "sh1106" else 0
    pixels = bytearray(1024)
    picture = framebuf.FrameBuffer(pixels, 128, 64, framebuf.MONO_VLSB)
    for line, y in zip(lines, (0, 13, 23, 33, 46, 56)):
        picture.text(line, 0, y, 1)
    bus = I2C(sda // 2 % 2, sda=Pin(sda), scl=Pin(scl), freq=400000)
    bus.writeto(address, b"\0" + _WAKE_DISPLAY)
    for page in range(8):
        bus.writeto(address, bytes((0, 0xB0 | page, first_column, 0x10)))
        bus.writeto(address, b"\x40" + pixels[page * 128 : page * 128 + 128])


def _setting(section: str, key: str, default: "Any") -> "Any":
    import json

    try:
        with open("config.json", "rb") as file:
            text = file.read(4096)
        value = json.loads(text[max(0, text.find(b"{")) :])[section][key]  # past a byte-order mark
    except Exception:
        return default
    return value if type(value) is type(default) else default
