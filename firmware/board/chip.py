"""Every address that differs between the Pico W's RP2040 and the Pico 2 W's RP2350.

They are from the Pico SDK 2.2.0's `addressmap.h`. Within each block the two chips agree.
"""

from machine import mem32

ADC, TIMER, WATCHDOG = {
    2: (0x4004C000, 0x40054000, 0x40058000),  # RP2040
    4: (0x400A0000, 0x400B0000, 0x400D8000),  # RP2350
}[mem32[0x40000000] >> 12 & 0xFFFF]  # the part's number, in CHIP_ID

LINK = 2  # for `kept`: a checksum of the keys with which Wi-Fi was started


def kept(register: int, value: "int | None" = None) -> int:
    """Read or write a scratch register of the watchdog. It outlives all but a power cut.

    0 is the restart's note, 1 the clock's, 2 Wi-Fi's and 3 `told`'s. The SDK uses the others.
    """
    address = WATCHDOG + 12 + 4 * register
    if value is not None:
        mem32[address] = value
    return mem32[address] & 0xFFFFFFFF
