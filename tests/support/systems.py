"""For tests of what not every system has."""

import os

import pytest

posix_only = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX, for signals, terminals, file modes or TZ"
)
