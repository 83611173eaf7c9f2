"""Fits a small network with scikit-learn, and packs it as `pulsecore.network` reads it."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from picohrv.hearts import Floats
from pulsecore.network import EVEN, ONE, ZERO_BIAS, ZERO_WEIGHT

_RATES = (0.004, 0.001, 0.0002)  # of learning, for a third of the rounds each


def fitted(
    rows: NDArray[Any],
    bad: NDArray[Any],
    weights: Floats,
    hidden: tuple[int, ...],
    rounds: int,
    decay: float,
) -> bytes:
    from sklearn.neural_network import MLPClassifier

    centre = rows.mean(axis=0).astype(np.float32)
    inputs = (rows.astype(np.float32) - centre) / ONE
    model = MLPClassifier(
        hidden,
        alpha=decay,
        batch_size=256,
        max_iter=rounds // 3,
        warm_start=True,
        random_state=0,
        n_iter_no_change=rounds,
    )
    with warnings.catch_warnings(action="ignore"):  # that it stops after a fixed number of rounds
        for rate in _RATES:
            model.set_params(learning_rate_init=rate)
            model.fit(inputs, bad, sample_weight=(weights / weights.mean()).astype(np.float32))
    return packed(model.coefs_, model.intercepts_, centre)


def packed(matrices: list[Floats], biases: list[Floats], centre: NDArray[Any]) -> bytes:
    """`centre` was taken off the inputs for the fit."""
    packing = bytearray()
    for layer, (matrix, bias) in enumerate(zip(matrices, biases, strict=True)):
        shift = min(10, int(np.log2(127 / np.abs(matrix).max())))
        whole = np.round(matrix * 2**shift).astype(int)
        bias = (bias * ONE + 0.5 + (EVEN if layer == len(matrices) - 1 else 0)) * 2**shift
        if not layer:
            bias = bias - centre @ whole
        packing += bytes([matrix.shape[1], matrix.shape[0], shift])
        for output, offset in zip(whole.T, bias, strict=True):
            packing += (round(float(offset)) + ZERO_BIAS).to_bytes(3)
            packing += bytes((output + ZERO_WEIGHT).tolist())
    return bytes(packing) + b"\0"


def source(networks: list[bytes], kind: str) -> str:
    """The text of a module that holds them."""
    lines = [
        f'"""The judge\'s networks for {kind}. `picohrv refit` writes this file.',
        "",
        'They were fitted to the recordings that docs/accuracy.md credits.\n"""',
        "",
        "NETWORKS = (",
    ]
    for weights in networks:
        for at in range(0, len(weights), 23):
            lines.append(
                '    b"' + "".join(f"\\x{byte:02x}" for byte in weights[at : at + 23]) + '"'
            )
        lines[-1] += ","
    return "\n".join([*lines, ")\n"])
