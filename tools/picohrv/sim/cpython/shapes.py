"""The pixels that make up lines, ellipses and polygons."""

from collections.abc import Iterator
from itertools import count

Point = tuple[int, int]
Run = tuple[int, int, int]
"""The left end, the row and the width of some pixels side by side."""

_SUBPIXELS = 32  # where an edge crosses a row is worked out to this part of a pixel


def line(x1: int, y1: int, x2: int, y2: int) -> Iterator[Point]:
    """The nearest pixel at each step along the longer side. A half goes towards the end."""
    steps = max(abs(x2 - x1), abs(y2 - y1), 1)

    def part(whole: int, step: int) -> int:
        length = (2 * abs(whole) * step + steps) // (2 * steps)
        return length if whole > 0 else -length

    return ((x1 + part(x2 - x1, step), y1 + part(y2 - y1, step)) for step in range(steps + 1))


def quarter_ellipse(xr: int, yr: int) -> Iterator[Point]:
    """From each axis to where the slope is 1. Thin ones are open in between."""
    if xr == yr == 0:
        yield 0, 0
        return
    yield from _steep_arc(xr, yr)
    yield from ((x, y) for y, x in _steep_arc(yr, xr))


def _steep_arc(xr: int, yr: int) -> Iterator[Point]:
    def excess(x: int, y: int) -> int:
        return (x * yr) ** 2 + (y * xr) ** 2 - (xr * yr) ** 2

    x = xr
    for y in count():
        if y and excess(x, y) + excess(x - 1, y) > 0:  # the pixel inside is nearer
            x -= 1
        if x * yr * yr < y * xr * xr:
            return
        yield x, y


def _edges(corners: list[Point]) -> Iterator[tuple[Point, Point]]:
    """Each runs from a corner to the one before it."""
    return zip(corners, corners[-1:] + corners[:-1], strict=True)


def polygon_outline(corners: list[Point]) -> Iterator[Run]:
    return ((x, y, 1) for start, end in _edges(corners) for x, y in line(*start, *end))


def polygon_area(corners: list[Point]) -> Iterator[Run]:
    """Between every other crossing of a row. An edge's lowest row is no crossing, but is drawn."""
    crossings: dict[int, list[int]] = {}
    for (x1, y1), (x2, y2) in _edges(corners):
        if y1 == y2:
            yield min(x1, x2), y1, abs(x2 - x1) + 1
        else:
            yield (x1, y1, 1) if y1 > y2 else (x2, y2, 1)
        for row in range(min(y1, y2), max(y1, y2)):
            along = int(_SUBPIXELS * (x2 - x1) * (row - y1) / (y2 - y1))
            crossings.setdefault(row, []).append(int(x1 + along / _SUBPIXELS + 0.5))
    for row, columns in crossings.items():
        columns.sort()
        for left, right in zip(columns[::2], columns[1::2], strict=True):
            yield left, row, right - left + 1
