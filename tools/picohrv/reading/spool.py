"""A column of numbers that may be too long for memory."""

import weakref
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_IN_MEMORY_BYTES = 1 << 21
_ITEM_BYTES = 8


class Spool:
    """Filled once, then read in slices. A long one moves to a temporary file."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._length = 0
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._length

    def extend(self, values: Floats) -> None:
        self._file.seek(self._length * _ITEM_BYTES)
        self._file.write(values.tobytes())
        self._length += len(values)

    def __getitem__(self, span: slice) -> Floats:
        start, stop, _ = span.indices(self._length)
        self._file.seek(start * _ITEM_BYTES)
        return np.frombuffer(self._file.read(max(0, stop - start) * _ITEM_BYTES))

    def __setitem__(self, row: int, value: float) -> None:
        self._file.seek(row * _ITEM_BYTES)
        self._file.write(np.float64(value).tobytes())

    def slices(self, size: int, overlap: int = 0) -> Iterator[tuple[int, Floats]]:
        """Each slice with its first row; `overlap` more rows are read past its end."""
        for start in range(0, self._length - overlap, size):
            yield start, self[start : start + size + overlap]
