"""A measurement and a whole Kubios exchange in the chip's own heap and mbedTLS, with MQTT on."""

import pytest
from trustme import KeyType

from tests.chip.radioless import Radioless


@pytest.mark.parametrize("key", [KeyType.RSA, KeyType.ECDSA], ids=["RSA", "ECDSA"])
def test_kubios_over_tls_fits_the_heap_and_holds_the_knob_less_than_5_s(image, key):
    chip = Radioless(image, key=key)
    chip.boot()
    chip.measure("Kubios")
    assert "PNS" in chip.outcome(30)
    free, in_one_block = chip.heap["before TLS"]
    assert free >= 45_000 and in_one_block >= 17_000
    assert chip.longest_stall_ms < 5000 and not chip.restarts


def test_it_also_fits_a_heap_that_has_been_in_use(image):
    chip = Radioless(image)
    chip.boot()
    chip.measure("Analysis")
    assert "RMSSD" in chip.outcome(20)
    chip.leave()
    chip.measure("Kubios")
    assert "PNS" in chip.outcome(30) and not chip.restarts
