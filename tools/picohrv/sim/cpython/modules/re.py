"""`re`: classes are ASCII, `.` takes a newline, `$` is the very end, and text mixes with bytes."""

import re as host
from typing import Any

from picohrv.sim.cpython.dialect import as_bytes, as_text

_TOKEN = host.compile(r"\\.|\[(?:\\.|[^]])*]|\$")


class _Pattern:
    def __init__(self, pattern: Any) -> None:
        self._pattern = _TOKEN.sub(
            lambda token: r"\Z" if token[0] == "$" else token[0], as_text(pattern)
        )

    def _for(self, subject: Any) -> Any:
        pattern = self._pattern if isinstance(subject, str) else as_bytes(self._pattern)
        return host.compile(pattern, host.ASCII | host.DOTALL)

    def match(self, subject: Any) -> Any:
        return self._for(subject).match(subject)

    def search(self, subject: Any) -> Any:
        return self._for(subject).search(subject)

    def split(self, subject: Any, most: int = 0) -> Any:
        return self._for(subject).split(subject, max(0, most))

    def sub(self, replacement: Any, subject: Any, most: int = 0) -> Any:
        return self._for(subject).sub(replacement, subject, most)


compile = _Pattern


def match(pattern: Any, subject: Any) -> Any:
    return _Pattern(pattern).match(subject)


def search(pattern: Any, subject: Any) -> Any:
    return _Pattern(pattern).search(subject)


def sub(pattern: Any, replacement: Any, subject: Any, most: int = 0) -> Any:
    return _Pattern(pattern).sub(replacement, subject, most)
