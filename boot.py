"""Runs after every reset, also the soft ones of mpremote and Thonny."""

import packfs

packfs.mount("firmware")
packfs.mount("pulsecore")

from firmware import memory  # noqa: E402
from firmware.board import watchdog  # noqa: E402

memory.collect_early(False)
watchdog.resume()
