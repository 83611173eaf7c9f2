"""The meter's fonts, drawn as text in the files beside this one.

A sheet is made of paragraphs: a line of glyph names, then their pixel rows side by side. No glyph
of a text font has an empty column, which is what lets `picohrv.screen` read a frame back.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

Columns = tuple[int, ...]
"""A glyph's pixels: one number for each column, with the top row in bit 0."""


@dataclass(frozen=True, eq=False)
class Font:
    name: str
    height: int
    baseline: int
    spacing: int
    glyphs: dict[str, Columns]


SPACE_WIDTH = 2


def read_sheet(name: str) -> dict[str, Columns]:
    glyphs = {}
    for paragraph in (
        Path(__file__).with_name(f"{name}.txt").read_text(encoding="utf-8").split("\n\n")
    ):
        names, *rows = (line.split() for line in paragraph.splitlines())
        for glyph, *pixels in zip(names, *rows, strict=True):
            glyphs[glyph] = tuple(
                sum(1 << y for y, pixel in enumerate(column) if pixel == "#")
                for column in zip(*pixels, strict=True)
            )
    return glyphs


def _embolden(columns: Columns) -> Columns:
    """Thickens each stroke to the right, except where that would close a one-pixel gap."""
    padded = (0, *columns, 0, 0)
    return tuple(padded[x + 1] | padded[x] & ~padded[x + 2] for x in range(len(columns) + 1))


@cache
def text_fonts() -> tuple[Font, ...]:
    small = read_sheet("small")
    bold = {glyph: _embolden(columns) for glyph, columns in small.items()} | read_sheet("bold")
    return (
        Font("SMALL", 9, 7, 1, small),
        Font("BOLD", 9, 7, 1, bold),
        Font("MEDIUM", 16, 16, 2, read_sheet("medium")),
        Font("LARGE", 24, 24, 3, read_sheet("large")),
    )
