"""The meter's judge for long files, and one for lists that have been screened already."""

from array import array
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pulsecore import network, refusal
from pulsecore.columns import Columns
from pulsecore.judge import Judge

Integers = NDArray[np.int64]


class QuickJudge(Judge):
    """Has NumPy do the networks' sums. They are in integers, so the verdicts are the same."""

    @staticmethod
    def log_odds(weights: bytes, rows: Iterable["array[int]"]) -> list[int]:
        layers = _layers(weights)
        flat = np.frombuffer(b"".join(rows), np.uint16)
        values = flat.reshape(-1, len(layers[0][0])).astype(np.int64)
        for matrix, biases, shift in layers:
            values = np.clip((values @ matrix + biases) >> shift, 0, network.MOST)
        odds: list[int] = (values[:, 0] - network.EVEN).tolist()
        return odds


class NoJudge(Judge):
    """Every interval counts, unless it is flagged."""

    def rule(self, window: Columns) -> tuple[bool, str]:
        return True, refusal.POOR_SIGNAL


@lru_cache(maxsize=8)
def _layers(weights: bytes) -> list[tuple[Integers, Integers, int]]:
    def each() -> Iterator[tuple[Integers, Integers, int]]:
        rest = np.frombuffer(weights, np.uint8).astype(np.int64)
        while rest[0]:
            outputs, inputs, shift = rest[:3].tolist()
            rows = rest[3 : 3 + outputs * (3 + inputs)].reshape(outputs, -1)
            biases = (rows[:, 0] << 16 | rows[:, 1] << 8 | rows[:, 2]) - network.ZERO_BIAS
            yield rows[:, 3:].T - network.ZERO_WEIGHT, biases, shift
            rest = rest[3 + rows.size :]

    return list(each())
