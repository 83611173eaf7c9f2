"""Which board this is, and which MicroPython image is on it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# From the Pico SDK: CHIP_ID, the system's clock, and the bases of the ADC, timer and watchdog.
_CHIPS = {
    "RP2040": (0x20002927, 125_000_000, 0x4004C000, 0x40054000, 0x40058000),
    "RP2350": (0x20004927, 150_000_000, 0x400A0000, 0x400B0000, 0x400D8000),
}
# From MicroPython: the board's name, its chip's, and the number of its kind of native code.
_IMAGES = {
    "pico_w": ("Raspberry Pi Pico W", "RP2040", 4),
    "pico": ("Raspberry Pi Pico", "RP2040", 4),
    "pico2_w": ("Raspberry Pi Pico 2 W", "RP2350", 7),
    "pico2": ("Raspberry Pi Pico2", "RP2350", 7),
    "pico2_riscv": ("Raspberry Pi Pico2", "RP2350-RISCV", 11),
}

chip_id = system_hz = adc = timer = watchdog = 0
has_radio = True


class Implementation:
    """`sys.implementation`"""

    name = "micropython"
    version: "tuple[Any, ...]" = ()
    _machine = ""
    _mpy = 0


def fit(setup: "dict[str, Any]") -> None:
    """`setup` may name the `board` (a key of the table), its `version`, and its `mpy` format."""
    global chip_id, system_hz, adc, timer, watchdog, has_radio
    board, chip, native = _IMAGES[setup.get("board", "pico_w")]
    chip_id, system_hz, adc, timer, watchdog = _CHIPS[chip[:6]]
    has_radio = board.endswith(" W")
    major, minor = setup.get("mpy", (6, 3))
    Implementation.version = tuple(setup.get("version", (1, 28, 0))) + ("",)
    Implementation._machine = f"{board} with {chip}"
    Implementation._mpy = major | minor << 8 | native << 10
