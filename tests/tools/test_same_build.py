"""`build` gives the same bytes everywhere, so a board flashed from two computers is left alone."""

import gzip
import hashlib
import random
import shutil
import zlib

from hypothesis import given, settings
from hypothesis import strategies as st

from picohrv import deflate, tree

PIECES = st.lists(st.tuples(st.binary(max_size=40), st.integers(1, 300)), max_size=8)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(PIECES)
def test_zlib_reads_it_back_within_the_window(pieces):
    data = b"".join(piece * times for piece, times in pieces)
    reader, read = zlib.decompressobj(-10), b""
    for byte in deflate.deflate(data, 10):  # in drops, so that it can look only into its window
        read += reader.decompress(bytes([byte]))
    assert reader.eof and read == data
    assert gzip.decompress(deflate.gzip(data)) == data


def test_no_code_is_longer_than_the_format_allows():
    symbols = [(0, symbol, (0, 0)) for symbol in range(12) for _ in range(2**symbol)]
    lengths = deflate._code_lengths(symbols, 0, 7)
    assert max(lengths) <= 7 and sum(2**-length for length in lengths) == 1


def test_it_packs_the_firmware_as_tightly_as_zlib():
    files = [content for path, content in tree.sources().items() if "/board/" in path]
    ours = sum(len(deflate.deflate(content, 10)) for content in files)
    assert ours <= 1.01 * sum(len(zlib.compress(content, 9, -10)) for content in files)


def test_these_bytes_come_out_on_every_system():
    dice = random.Random(0)
    text = b" ".join(b"%d" % (dice.random() ** 3 * 500) for _ in range(3000))
    module = tree.compile_module("x.py", b"@micropython.viper\ndef f(x: int): return x << 3, 0.1")
    built = tree.pack({"text": text, "x.mpy": module}) + deflate.gzip(text)
    assert hashlib.sha256(built).hexdigest()[:16] == "937008bb68dbfe1e"


def test_a_checkout_with_windows_line_ends_gives_the_same_files(tmp_path, monkeypatch):
    usual = tree.sources()
    for name in ("firmware", "lib"):
        shutil.copytree(tree.FIRMWARE_ROOT / name, tmp_path / name)
    for name in tree.ENTRY_POINTS:
        shutil.copy(tree.FIRMWARE_ROOT / name, tmp_path)
    for path in (*tmp_path.rglob("*.py"), *tmp_path.rglob("*.js")):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    monkeypatch.setattr(tree, "FIRMWARE_ROOT", tmp_path)
    assert tree.sources() == usual
