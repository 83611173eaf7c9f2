"""A measurement and a whole Kubios exchange in the chip's own heap and mbedTLS, with MQTT on."""

import pytest
from trustme import KeyType

from tests.chip.radioless import BALLAST_BYTES, Radioless


@pytest.mark.parametrize("key", [KeyType.RSA, KeyType.ECDSA], ids=["RSA", "ECDSA"])
def test_kubios_over_tls_fits_the_heap_and_holds_the_knob_less_than_5_s(image, key):
    chip = Radioless(image, key=key)
    chip.boot()
    chip.measure("Kubios")
    assert "PNS" in chip.outcome(30)
    free, in_one_block = chip.heap["before TLS"]
    assert free >= 45_000 and in_one_block >= 17_000
    assert chip.longest_stall_ms < 5000 and not chip.restarts


@pytest.mark.parametrize(("ballast", "most_restarts"), [(0, 0), (BALLAST_BYTES, 1)])
def test_it_also_fits_a_heap_that_has_been_in_use(image, ballast, most_restarts):
    """With ballast the heap may be in too small pieces, and the meter goes on after a restart."""
    chip = Radioless(image, ballast=ballast)
    chip.boot()
    chip.measure("Analysis")
    assert "RMSSD" in chip.outcome(20)
    chip.leave()
    chip.measure("Kubios")
    assert "PNS" in chip.outcome(30) and chip.restarts <= most_restarts
