"""Stand-ins for MicroPython, so that CPython runs the same firmware on the same simulated board.

They need only the standard library. `imports` gives the board's code its own modules and built-in
names, so nothing of CPython is patched, and that code cannot import what the chip lacks.
"""
