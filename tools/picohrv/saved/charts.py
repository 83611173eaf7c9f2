"""Charts as inline SVG. Positions are percentages, so they fit any width with unscaled text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise
from typing import NamedTuple

_MOST_DOTS = 120
_MOST_NAMED = 45


class Point(NamedTuple):
    x: float
    y: float
    label: str = ""
    tags: str = ""


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    step: float

    @classmethod
    def around(cls, values: Sequence[float], least_span: float) -> "Axis":
        """Round ends, and at least `least_span` so that a steady figure looks steady."""
        spare = max(0, least_span - (max(values) - min(values))) / 2
        low, high = max(0, min(values) - spare), max(values) + spare
        rough = max(high - low, least_span) / 4
        power = 10 ** math.floor(math.log10(rough))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough)
        low = math.floor(low / step) * step
        return cls(low, max(low + step, math.ceil(high / step) * step), step)

    @property
    def ticks(self) -> list[float]:
        count = round((self.high - self.low) / self.step)
        return [self.low + index * self.step for index in range(count + 1)]

    def from_top(self, value: float) -> float:
        return round(100 * (self.high - value) / (self.high - self.low), 2)


def timeline(
    name: str,
    dots: Sequence[Point],
    lines: Sequence[Sequence[Point]],
    x_labels: dict[float, str],
    band: tuple[float, float] | None = None,
) -> str:
    """`x_labels` includes both ends of the time axis."""
    axis = Axis.around([dot.y for dot in dots] + list(band or ()), least_span=10)
    first, last = min(x_labels), max(x_labels)

    def across(x: float) -> float:
        return round(1 + 98 * (x - first) / (last - first), 2) if last > first else 50

    parts = []
    if band:
        top, bottom = axis.from_top(band[1]), axis.from_top(band[0])
        parts.append(f'<rect class="band" y="{top}%" width="100%" height="{bottom - top:.2f}%"/>')
    parts.append(_grid(axis))
    for x, label in x_labels.items():
        anchor = "middle" if first < x < last or first == last else "start" if x == first else "end"
        parts.append(
            f'<text x="{across(x)}%" y="100%" dy="20" text-anchor="{anchor}">{escape(label)}</text>'
        )
    radius = 3.5 if len(dots) <= _MOST_DOTS / 3 else 2.5 if len(dots) <= _MOST_DOTS else 1.5
    parts += [
        _dot(dot, f"{across(dot.x)}%", f"{axis.from_top(dot.y)}%", radius, len(dots) <= _MOST_NAMED)
        for dot in dots
    ]
    path = "".join(
        "M" + " ".join(f"{across(point.x)},{axis.from_top(point.y)}" for point in line)
        for line in lines
    )
    parts.append(_stretched(f'<path class="line" d="{path}"/>'))
    return _svg("timeline", name, parts)


def poincare(runs: Sequence[Sequence[float]]) -> str:
    """Each interval against the next one in its run."""
    axis = Axis.around([ppi for run in runs for ppi in run], least_span=150)
    dots = "".join(
        f"M{100 - axis.from_top(this):.1f},{axis.from_top(following):.1f}h0"
        for run in runs
        for this, following in pairwise(run)
    )
    ends = (
        f'<text y="100%" dy="20">{axis.low:g}</text>'
        f'<text x="100%" y="100%" dy="20" text-anchor="end">{axis.high:g} ms</text>'
    )
    shapes = f'<path class="grid" d="M0,100L100,0"/><path class="dots" d="{dots}"/>'
    return _svg("poincare", "Poincare plot", [_grid(axis), ends, _stretched(shapes)])


def _dot(dot: Point, x: str, y: str, radius: float, named: bool) -> str:
    """One with tags is a ring, over their first letters where there is room."""
    ring = ' class="tagged"' if dot.tags else ""
    title = f"<title>{escape(dot.label)}</title>"
    shape = f'<circle{ring} cx="{x}" cy="{y}" r="{radius + bool(ring)}">{title}</circle>'
    if ring and named:
        shape += f'<text class="tag" x="{x}" y="{y}" dy="17">{escape(dot.tags)}</text>'
    return shape


def _grid(axis: Axis) -> str:
    return "".join(
        f'<line class="grid" x2="100%" y1="{axis.from_top(tick)}%" y2="{axis.from_top(tick)}%"/>'
        f'<text x="-8" y="{axis.from_top(tick)}%" dy="4" text-anchor="end">{tick:g}</text>'
        for tick in axis.ticks
    )


def _stretched(shapes: str) -> str:
    return f'<svg viewBox="0 0 100 100" preserveAspectRatio="none">{shapes}</svg>'


def _svg(kind: str, name: str, parts: list[str]) -> str:
    svg = f'<svg role="img" aria-label="{escape(name)}">{"".join(parts)}</svg>'
    return f'<div class="chart {kind}">{svg}</div>'
