"""`deflate`, which on the Pico W only decompresses."""

import io
import zlib
from typing import Any

from picohrv.sim.cpython.errors import OSError
from picohrv.sim.cpython.files import File
from picohrv.sim.cpython.modules import errno

AUTO, RAW, ZLIB, GZIP = 0, 1, 2, 3

_ZLIB_WINDOWS = {AUTO: 47, RAW: -15, ZLIB: 15, GZIP: 31}


class _Inflating(io.RawIOBase):
    def __init__(self, stream: Any, kind: int, owns_stream: bool) -> None:
        self._stream = stream
        self._inflater = zlib.decompressobj(_ZLIB_WINDOWS[kind])
        self._owns_stream = owns_stream
        self._held = b""

    def readinto(self, buffer: Any) -> int:
        while len(self._held) < len(buffer) and not self._inflater.eof:
            byte = self._stream.read(1)  # what follows the end is not ours to take
            if not byte:
                raise OSError(errno.EINVAL)
            try:
                self._held += self._inflater.decompress(byte)
            except zlib.error:
                raise OSError(errno.EINVAL) from None
        data, self._held = self._held[: len(buffer)], self._held[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        if self._owns_stream:
            self._stream.close()


def DeflateIO(stream: Any, kind: int = AUTO, window_bits: int = 0, close: bool = False) -> File:
    return File(_Inflating(stream, kind, close), is_text=False)
