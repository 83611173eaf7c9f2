"""Runs after every reset, also the soft ones of mpremote and Thonny. Any MicroPython can."""

from sys import implementation

if (
    implementation.version >= (1, 28)
    and getattr(implementation, "_mpy", 0) & 0x3FF == 0x306  # it loads our compiled code
    and getattr(implementation, "_machine", "")[-6:] in ("RP2040", "RP2350")
):
    import packfs

    packfs.mount("firmware")
    packfs.mount("pulsecore")

    from firmware import memory
    from firmware.board import system, watchdog

    memory.collect_early(False)
    watchdog.resume()
    system.keep_time()  # before USB is up, and with it Thonny
else:
    import wrong_image

    wrong_image.tell(implementation)
