from textwrap import dedent

import pytest

from picohrv.sim.meter import Meter
from picohrv.sim.process import Runtime, has_micropython


@pytest.fixture(scope="module")
def in_both(tmp_path_factory):
    """The value of an expression in real MicroPython and in CPython, on boards that never boot."""
    if not has_micropython():
        pytest.skip("needs real MicroPython, to compare with")
    real, stood_in = (Meter(tmp_path_factory.mktemp(name), runtime=name) for name in Runtime)
    with real, stood_in:
        real.power_on()
        stood_in.power_on()
        yield lambda expression, before="": [
            meter.probe(expression, dedent(before)) for meter in (real, stood_in)
        ]
