"""MicroPython's modules, each under its own name, where CPython's is missing or differs."""
