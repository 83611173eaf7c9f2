"""Reads traces and interval lists as people have them. Faults are UserErrors that name the file.

Every file takes the same steps, and each says what it decided in the `account`:

1. Decode: `text`, or `binary` for FIT and EDF.
2. Find the table: `dialects` make plain columns, `layout` finds them, and `table` reads the rows.
3. Name the columns: `roles` and `marks`. Then `kind` says whether they are samples or beats.
4. Hold them against the `clock`: `rate` and `uneven` for a `trace`, `units` and `audit` for
   `intervals`.
"""

from picohrv.reading.file import SCREENED_SUFFIX, read, read_trace
from picohrv.reading.intervals import Intervals
from picohrv.reading.kind import Kind
from picohrv.reading.trace import Trace

__all__ = ["SCREENED_SUFFIX", "Intervals", "Kind", "Trace", "read", "read_trace"]
