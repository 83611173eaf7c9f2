"""What the reader decided, guessed and repaired, gathered into one line."""

import re
from collections import Counter
from typing import SupportsInt


class Account:
    def __init__(self) -> None:
        self.row_name = "line"  # what a row is called, in a file that has no lines of its own
        self._clauses: list[str] = []
        self._left_out: Counter[str] = Counter()

    def say(self, clause: str) -> None:
        self._clauses.append(clause)

    def leave_out(self, rows: SupportsInt, why: str) -> None:
        self._left_out[why] += int(rows)

    def placed(self, message: str) -> str:
        """A message that starts with a line's number, in this file's terms."""
        return re.sub(r"^line(?= \d)", self.row_name, message)

    def __str__(self) -> str:
        counts = ", ".join(f"{rows} {why}" for why, rows in self._left_out.items() if rows)
        return "; ".join([*self._clauses, f"rows left out: {counts or 'none'}"])
