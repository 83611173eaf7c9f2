"""Streams in memory, which take text and bytes alike."""

import io as host
from typing import Any

from picohrv.sim.cpython.dialect import as_bytes, as_text
from picohrv.sim.cpython.files import File, open_file

open = open_file


class IOBase:
    pass


class BytesIO(File):
    def __init__(self, content: Any = b"") -> None:
        """A number only says how much room to take."""
        raw = host.BytesIO(b"" if isinstance(content, int) else as_bytes(content))
        super().__init__(raw, is_text=isinstance(self, StringIO))

    def getvalue(self) -> Any:
        return as_text(self._raw.getvalue()) if self._is_text else self._raw.getvalue()


class StringIO(BytesIO):
    pass
