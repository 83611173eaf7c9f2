"""Runs a small neural network in integers. The chip never frees native code, so this is all of it.

The weights are bytes, layer after layer, and end with a 0. A layer is its number of outputs, its
number of inputs and a shift; then for each output a bias of three bytes and each input's weight.
"""

from array import array

from pulsecore.viper import const, micropython, ptr8, ptr16

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

ONE = const(64)  # in a value
EVEN = const(4096)  # the last layer's value for even odds, since no value may be negative
MOST = const(16383)
ZERO_BIAS = const(1 << 23)
ZERO_WEIGHT = const(128)
_ROOM = const(200)  # for the inputs and every layer's values


def log_odds(weights: bytes, rows: "Iterable[array[int]]") -> "list[int]":
    """The one output for each row of inputs, in parts of ONE."""
    values = array("H", bytes(2 * _ROOM))
    odds = []
    for row in rows:
        values[: len(row)] = row
        odds.append(_run(weights, values) - EVEN)
    return odds


@micropython.viper
def _run(weights: ptr8, values: ptr16) -> int:
    """Each layer's values follow its inputs. Returns the last."""
    index = 0  # first, so that it gets the register that is left
    at = 0
    total = 0
    first = 0
    while weights[at]:
        end = first + weights[at + 1]
        shift = weights[at + 2]
        outputs = weights[at]
        at += 3
        zero = ZERO_BIAS
        for index in range(first, end):
            zero += ZERO_WEIGHT * values[index]
        for output in range(outputs):
            total = (weights[at] << 16 | weights[at + 1] << 8 | weights[at + 2]) - zero
            at += 3 - first
            index = first
            while index < end:
                total += weights[at + index] * values[index]
                index += 1
            at += end
            total >>= shift
            if total < 0:
                total = 0
            if total > MOST:
                total = MOST
            values[end + output] = total
        first = end
    return total
