"""The meter. MicroPython only."""

VERSION = "0.2.0"
