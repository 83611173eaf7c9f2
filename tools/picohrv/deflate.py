"""Compression (RFC 1951 and 1952) that gives the same bytes on every computer.

`zlib` does not: some Pythons have zlib and some zlib-ng, and its gzip header names the system.
"""

import heapq
import struct
import zlib
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, groupby

_Field = tuple[int, int]  # a number, and how many bits it takes
_Symbol = tuple[int, int, _Field]  # its alphabet, itself, and the bits that follow it

_TEXT, _DISTANCE, _CODE_LENGTH = range(3)
_NO_BITS = (0, 0)
_END = 256
_SHORTEST, _LONGEST = 3, 258
_LENGTH_BITS = [max(0, code // 4 - 1) for code in range(28)]
_LENGTH_STARTS = list(accumulate((1 << bits for bits in _LENGTH_BITS[:-1]), initial=_SHORTEST))
_DISTANCE_BITS = [max(0, code // 2 - 1) for code in range(30)]
_DISTANCE_STARTS = list(accumulate((1 << bits for bits in _DISTANCE_BITS[:-1]), initial=1))
_CODE_LENGTH_ORDER = (16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15)
_FIXED_LENGTHS = ([8] * 144 + [9] * 112 + [7] * 24 + [8] * 8, [5] * 30)
_GZIP_HEADER = b"\x1f\x8b\x08\0\0\0\0\0\x02\xff"  # with no time, and from no known system


def gzip(data: bytes) -> bytes:
    return _GZIP_HEADER + deflate(data, 13) + struct.pack("<II", zlib.crc32(data), len(data))


@cache
def deflate(data: bytes, window_bits: int) -> bytes:
    """One block, for a reader that keeps 2 ** `window_bits` bytes."""
    body = [*_symbols(data, (1 << window_bits) - 1), (_TEXT, _END, _NO_BITS)]
    return min(_block([(1, 1), (1, 2)], body, _FIXED_LENGTHS), _with_own_codes(body), key=len)


def _with_own_codes(body: list[_Symbol]) -> bytes:
    text, distances = _code_lengths(body, _TEXT, 15), _code_lengths(body, _DISTANCE, 15)
    tables = list(_run_lengths(text + distances))
    of_tables = _code_lengths(tables, _CODE_LENGTH, 7)
    listed = [(of_tables + [0] * 19)[symbol] for symbol in _CODE_LENGTH_ORDER]
    while len(listed) > 4 and not listed[-1]:
        listed.pop()

    fields = [(1, 1), (2, 2), (len(text) - 257, 5), (len(distances) - 1, 5), (len(listed) - 4, 4)]
    fields += [(length, 3) for length in listed]
    return _block(fields, tables + body, (text, distances, of_tables))


def _block(head: list[_Field], symbols: list[_Symbol], lengths: tuple[list[int], ...]) -> bytes:
    fields, codes = head.copy(), list(map(_codes, lengths))
    for alphabet, symbol, extra in symbols:
        fields += codes[alphabet][symbol], extra
    bits = "".join(f"{value:0{count}b}" for value, count in reversed(fields) if count)
    return int(bits, 2).to_bytes((len(bits) + 7) // 8, "little")


def _match(data: bytes, at: int, window: int) -> tuple[int, int]:
    """The length and the distance of the longest earlier copy of what follows, the nearest such."""
    best = (0, 0)
    for length in range(_SHORTEST, min(_LONGEST, len(data) - at) + 1):
        start = data.rfind(data[at : at + length], max(0, at - window), at + length - 1)
        if start < 0:
            break
        best = length, at - start
    return best


def _symbols(data: bytes, window: int) -> Iterator[_Symbol]:
    at = 0
    while at < len(data):
        length, distance = _match(data, at, window)
        if not length or _match(data, at + 1, window)[0] > length:
            yield _TEXT, data[at], _NO_BITS
            at += 1
            continue
        code, extra = _ranged(length, _LENGTH_STARTS, _LENGTH_BITS)
        yield (_TEXT, 285, _NO_BITS) if length == _LONGEST else (_TEXT, _END + 1 + code, extra)
        yield _DISTANCE, *_ranged(distance, _DISTANCE_STARTS, _DISTANCE_BITS)
        at += length


def _ranged(number: int, starts: list[int], bits: list[int]) -> tuple[int, _Field]:
    code = bisect_right(starts, number) - 1
    return code, (number - starts[code], bits[code])


def _run_lengths(lengths: list[int]) -> Iterator[_Symbol]:
    for length, run in groupby(lengths):
        left = len(list(run))
        if length:
            yield _CODE_LENGTH, length, _NO_BITS
            left -= 1
        while left >= 3:
            symbol, least, bits = (16, 3, 2) if length else (17, 3, 3) if left < 11 else (18, 11, 7)
            count = min(left, least + (1 << bits) - 1)
            yield _CODE_LENGTH, symbol, (count - least, bits)
            left -= count
        yield from [(_CODE_LENGTH, length, _NO_BITS)] * left


def _code_lengths(symbols: list[_Symbol], alphabet: int, longest: int) -> list[int]:
    """Huffman's, by symbol, with the counts evened out until no code is too long."""
    counts = Counter(symbol for its_alphabet, symbol, _ in symbols if its_alphabet == alphabet)
    if len(counts) < 2:  # a code needs two
        counts.update((0, 1))
    while True:
        lengths = [0] * (max(counts) + 1)
        trees = sorted((count, [symbol]) for symbol, count in counts.items())
        while len(trees) > 1:
            one, other = heapq.heappop(trees), heapq.heappop(trees)
            heapq.heappush(trees, (one[0] + other[0], one[1] + other[1]))
            for symbol in one[1] + other[1]:
                lengths[symbol] += 1
        if max(lengths) <= longest:
            return lengths
        counts = Counter({symbol: (count + 1) // 2 for symbol, count in counts.items()})


def _codes(lengths: list[int]) -> dict[int, _Field]:
    """Unlike numbers, codes are sent from their highest bit, so they are turned round."""
    codes = {}
    code = before = 0
    for length, symbol in sorted((length, at) for at, length in enumerate(lengths) if length):
        code <<= length - before
        codes[symbol] = int(f"{code:0{length}b}"[::-1], 2), length
        code, before = code + 1, length
    return codes
