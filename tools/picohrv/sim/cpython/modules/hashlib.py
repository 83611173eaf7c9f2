"""`hashlib`, which takes text as well as bytes."""

import hashlib as host
from functools import partial
from typing import Any

from picohrv.sim.cpython.dialect import as_bytes


class _Hash:
    def __init__(self, name: str, data: Any = b"") -> None:
        self._hash = host.new(name, as_bytes(data), usedforsecurity=False)

    def update(self, data: Any) -> None:
        self._hash.update(as_bytes(data))

    def digest(self) -> bytes:
        return self._hash.digest()


md5, sha1, sha256 = (partial(_Hash, name) for name in ("md5", "sha1", "sha256"))
