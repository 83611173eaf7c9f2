"""An interval against those around it. Apart from `rhythm`, since native code stays loaded."""

from pulsecore.viper import const, micropython, ptr16

RING = const(15)  # the mask of a place in a ring of intervals


@micropython.viper
def offset_pct(ring: ptr16, at: int, usual_step: int) -> int:
    """How far an interval lies outside the range of its neighbours, if that stands out.

    A heart speeds up by degrees, so a short one is held against the two next to it. It may slow
    at once, so a long one is held against two on either side.
    """
    ticks = ring[at & RING]
    if not ticks:
        return 0
    low = 0xFFFF
    high = 0
    for other in range(at - 2, at + 3):
        near = ring[other & RING]
        if near and other != at:
            if near > high:
                high = near
            if near < low and (other - at) & 1:
                low = near
    if low == 0xFFFF:  # nothing vouches for it
        return 100
    if ticks > high:
        return 100 * (ticks - high) // high
    return 0 - 100 * (low - ticks) // low if low - ticks > 2 * usual_step else 0
