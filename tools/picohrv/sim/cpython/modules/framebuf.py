"""`framebuf`, written from its documentation, and held to the real one's pixels by tests."""

from functools import cache
from typing import Any

from picohrv.sim.cpython import shapes
from picohrv.sim.cpython.dialect import ptr8

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)
MVLSB = MONO_VLSB

_BITS = {MONO_VLSB: 1, MONO_HLSB: 1, MONO_HMSB: 1, GS2_HMSB: 2, GS4_HMSB: 4, GS8: 8, RGB565: 16}
_LEFTMOST_IS_HIGHEST = (MONO_HLSB, GS4_HMSB)


class _Pixels:
    """Apart from FrameBuffer, whose subclasses have attributes and methods of their own."""

    def __init__(
        self, buffer: Any, width: int, height: int, kind: int, stride: int | None = None
    ) -> None:
        stride = width if stride is None else stride
        if kind not in _BITS:
            raise ValueError("invalid format")
        self.width, self.height = width, height
        self._memory, self._kind, self._bits = ptr8(buffer), kind, _BITS[kind]
        self._stride = stride if kind == MONO_VLSB else (stride * self._bits + 7) // 8  # in bytes
        last_byte = self._place(width - 1, height - 1)[0] + (kind == RGB565)
        if min(width, height) < 1 or stride < width or last_byte >= len(self._memory):
            raise ValueError

    def _place(self, x: int, y: int) -> tuple[int, int]:
        """A pixel's byte, and its lowest bit there."""
        if self._kind == MONO_VLSB:
            return (y >> 3) * self._stride + x, y & 7
        byte, bit = divmod(x * self._bits, 8)
        flipped = self._kind in _LEFTMOST_IS_HIGHEST
        return y * self._stride + byte, 8 - self._bits - bit if flipped else bit

    def has(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < self.height

    def get(self, x: int, y: int) -> int:
        at, bit = self._place(x, y)
        if self._kind == RGB565:
            return int.from_bytes(self._memory[at : at + 2], "little")
        return int(self._memory[at] >> bit & (1 << self._bits) - 1)

    def set(self, x: int, y: int, colour: int) -> None:
        if not self.has(x, y):
            return
        at, bit = self._place(x, y)
        if self._kind == RGB565:
            self._memory[at : at + 2] = (colour & 0xFFFF).to_bytes(2, "little")
        else:
            mask = (1 << self._bits) - 1
            value = colour != 0 if self._bits == 1 else colour & mask
            self._memory[at] = self._memory[at] & ~(mask << bit) | value << bit

    def fill(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        left, right = max(x, 0), min(x + width, self.width)
        top, bottom = max(y, 0), min(y + height, self.height)
        if left >= right or top >= bottom:
            return
        if self._kind != MONO_VLSB:
            for row in range(top, bottom):
                for column in range(left, right):
                    self.set(column, row, colour)
            return
        for page in range(top >> 3, (bottom + 7) >> 3):  # the display's format, so eight at a time
            mask = ((1 << bottom) - (1 << top)) >> 8 * page & 0xFF
            span = slice(page * self._stride + left, page * self._stride + right)
            self._memory[span] = bytes(self._memory[span]).translate(_painting(mask, colour != 0))


@cache
def _painting(mask: int, lit: bool) -> bytes:
    return bytes(byte | mask if lit else byte & ~mask for byte in range(256))


class FrameBuffer:
    def __init__(self, buffer: Any, width: int, height: int, kind: int, *stride: int) -> None:
        if memoryview(buffer).readonly:
            raise TypeError("object with buffer protocol required")
        self.__pixels = _Pixels(buffer, width, height, kind, *stride)

    def fill(self, colour: int) -> None:
        self.__pixels.fill(0, 0, self.__pixels.width, self.__pixels.height, colour)

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        self.__pixels.fill(x, y, width, height, colour)

    def pixel(self, x: int, y: int, colour: int | None = None) -> int | None:
        if colour is None:
            return self.__pixels.get(x, y) if self.__pixels.has(x, y) else None
        self.__pixels.set(x, y, colour)
        return None

    def hline(self, x: int, y: int, width: int, colour: int) -> None:
        self.__pixels.fill(x, y, width, 1, colour)

    def vline(self, x: int, y: int, height: int, colour: int) -> None:
        self.__pixels.fill(x, y, 1, height, colour)

    def rect(
        self, x: int, y: int, width: int, height: int, colour: int, filled: bool = False
    ) -> None:
        sides = [(x, row, width, 1) for row in (y, y + height - 1)]
        sides += [(column, y, 1, height) for column in (x, x + width - 1)]
        for box in [(x, y, width, height)] if filled else sides:
            self.__pixels.fill(*box, colour)

    def line(self, x1: int, y1: int, x2: int, y2: int, colour: int) -> None:
        for x, y in shapes.line(x1, y1, x2, y2):
            self.__pixels.set(x, y, colour)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, colour: int, filled: bool = False, parts: int = 15
    ) -> None:
        quadrants = ((1, -1), (-1, -1), (-1, 1), (1, 1))
        for across, down in shapes.quarter_ellipse(xr, yr):
            for bit, (right, below) in enumerate(quadrants):
                if parts >> bit & 1 and filled:
                    left = x if right > 0 else x - across
                    self.__pixels.fill(left, y + below * down, across + 1, 1, colour)
                elif parts >> bit & 1:
                    self.__pixels.set(x + right * across, y + below * down, colour)

    def poly(self, x: int, y: int, coordinates: Any, colour: int, filled: bool = False) -> None:
        corners = list(zip(coordinates[::2], coordinates[1::2], strict=False))
        runs = shapes.polygon_area(corners) if filled else shapes.polygon_outline(corners)
        for left, row, width in runs:
            self.__pixels.fill(x + left, y + row, width, 1, colour)

    def text(self, *_: object) -> None:
        raise NotImplementedError("MicroPython's own font is not simulated: use Canvas.text")

    def scroll(self, right: int, down: int) -> None:
        """What is uncovered keeps its colours."""
        pixels = self.__pixels
        places = [(x, y) for y in range(pixels.height) for x in range(pixels.width)]
        for x, y, colour in [(x, y, pixels.get(x, y)) for x, y in places]:
            pixels.set(x + right, y + down, colour)

    def blit(self, source: Any, x: int, y: int, key: int = -1, palette: Any = None) -> None:
        pixels, picture = self.__pixels, FrameBuffer.__pixels_of(source)
        colours = None if palette is None else FrameBuffer.__pixels_of(palette)
        for row in range(max(0, -y), min(picture.height, pixels.height - y)):
            for column in range(max(0, -x), min(picture.width, pixels.width - x)):
                colour = picture.get(column, row)
                if colours:
                    colour = colours.get(colour, 0)
                if colour != key:
                    pixels.set(x + column, y + row, colour)

    @staticmethod
    def __pixels_of(source: Any) -> _Pixels:
        return source.__pixels if isinstance(source, FrameBuffer) else _Pixels(*source)
