"""Which browsers may see the data: those that have typed a code from the display."""

import os
from binascii import hexlify
from hashlib import sha256

from micropython import const

from firmware.store import browsers

_TRIES = const(5)
_CODE_S = const(180)
_FIRST_LOCK_S = const(60)
_LONGEST_LOCK_S = const(3600)
_MOST_BROWSERS = const(8)


class Pairing:
    def __init__(self) -> None:
        self.browsers = self._saved = browsers.load()
        self.code = ""  # empty while there is none
        self.tries_left = _TRIES
        self.locked_s = 0
        self.successes = 0
        self.asked = False  # a browser waits for the display to show the code
        self._code_s = 0
        self._next_lock_s = _FIRST_LOCK_S

    def tick(self) -> None:
        """Call once a second."""
        self.locked_s = max(0, self.locked_s - 1)
        self._code_s = max(0, self._code_s - 1)
        if not self._code_s:
            self.code = ""

    def offer(self) -> None:
        """Have a code ready, unless pairing is locked. A new code brings no new tries."""
        if not self.code and not self.locked_s:
            self.code = "%06d" % (int.from_bytes(os.urandom(6), "big") % 1_000_000)
            self._code_s = _CODE_S

    def unlock(self) -> None:
        """For the person at the knob, whom a stranger's guesses must not shut out."""
        self.locked_s = 0

    def redeem(self, code: bytes) -> "str | None":
        """A key for the browser to keep, if this is the code. Only call while there is one."""
        if code != self.code.encode():
            self.tries_left -= 1
            if not self.tries_left:
                self._end_round(self._next_lock_s)
            return None
        self._end_round(0)
        self.successes += 1
        key = hexlify(os.urandom(16)).decode()
        self.browsers = self.browsers[1 - _MOST_BROWSERS :] + [_digest(key)]
        return key

    def knows(self, key: str) -> bool:
        return _digest(key) in self.browsers

    def forget(self, key: str) -> None:
        self.browsers = [digest for digest in self.browsers if digest != _digest(key)]

    def forget_all(self) -> None:
        self.browsers = []
        self.save()

    def save(self) -> None:
        """Write the list of browsers if it has changed."""
        if self._saved != self.browsers:
            self._saved = self.browsers
            try:
                browsers.save(self.browsers)
            except OSError:
                # The flash is full. The list holds until a restart; the old one must not return.
                browsers.save([])

    def _end_round(self, lock_s: int) -> None:
        self.code = ""
        self.tries_left = _TRIES
        self.locked_s = lock_s
        self._next_lock_s = min(2 * lock_s, _LONGEST_LOCK_S) or _FIRST_LOCK_S


def _digest(key: str) -> str:
    return hexlify(sha256(key.encode()).digest()).decode()
