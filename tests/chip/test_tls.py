"""A measurement and a whole Kubios exchange in the chip's own heap and mbedTLS, with MQTT on.

With ballast, and the stand-ins' own 7 KB, the meter may need its one restart for room.
"""

import pytest
from trustme import KeyType

from tests.chip.radioless import BALLAST_BYTES, Radioless

with_and_without_ballast = pytest.mark.parametrize(
    ("ballast", "most_restarts"), [(0, 0), (BALLAST_BYTES, 1)], ids=["bare", "ballast"]
)


def assert_room_for_tls(chip):
    free, in_one_block = chip.heap["before TLS"]
    assert free >= 45_000 and in_one_block >= 17_000


@with_and_without_ballast
@pytest.mark.parametrize("key", [KeyType.RSA, KeyType.ECDSA], ids=["RSA", "ECDSA"])
def test_kubios_over_tls_fits_the_heap_and_holds_the_knob_less_than_5_s(
    image, key, ballast, most_restarts
):
    chip = Radioless(image, key=key, ballast=ballast)
    chip.boot()
    chip.measure("Kubios")
    assert "PNS" in chip.outcome(30)
    assert_room_for_tls(chip)
    assert chip.longest_stall_ms < 5000 and chip.restarts <= most_restarts


@with_and_without_ballast
def test_it_also_fits_a_heap_that_has_been_in_use(image, ballast, most_restarts):
    chip = Radioless(image, ballast=ballast)
    chip.boot()
    chip.measure("Analysis")
    assert "RMSSD" in chip.outcome(20)
    chip.leave()
    chip.measure("Kubios")
    assert "PNS" in chip.outcome(30) and chip.restarts <= most_restarts
    assert_room_for_tls(chip)
