import pytest


@pytest.mark.parametrize("sensor", ["analog", "max30102"])
def test_without_a_native_compiler_the_meter_does_the_same(new_meter, sensor):
    usual, plain = (
        new_meter(viperless=viperless, sensor=sensor, clock_set=False)
        for viperless in (False, True)
    )
    for meter in (usual, plain):
        meter.start("Measure HR")
        meter.wait(8)
    assert "bpm" in plain.text
    assert plain.screen == usual.screen
    assert "@micropython" not in (plain.scratch / "tree/lib/pulsecore/detector.py").read_text(
        encoding="utf-8"
    )
