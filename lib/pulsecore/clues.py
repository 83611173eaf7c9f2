"""What the judge looks at: each beat beside its neighbours, and the stretch that it is in.

Every clue is a whole number from 0 to 255. A change here needs `picohrv refit`.
"""

from array import array

from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from pulsecore.columns import Columns

REACH = const(3)  # beats on either side
GARBLED = const(800)  # unlikeness beyond which an interval says nothing about the rhythm
_LAGS = const(9)


def change(new: int, old: int) -> int:
    """Close to 1024 ln(new / old), or 0 if either is missing."""
    return 2048 * (new - old) // (new + old) if new and old else 0


def signed(value: int, half: int) -> int:
    """128 for 0, and half of the way to either end at `half`."""
    return 128 + 127 * value // (abs(value) + half)


def level(value: int, half: int) -> int:
    return 255 * value // (value + half)


class Stretch:
    """Beats `first` to `end` of a window. Unlikeness is taken `strictness` / 64 times."""

    def __init__(self, window: "Columns", first: int, end: int, strictness: int = 64) -> None:
        self.first = first
        self.count = end - first

        def around(series: "Sequence[int]") -> "list[int]":
            places = range(first - REACH, end + REACH)
            return [series[at] if 0 <= at < len(series) else 0 for at in places]

        # In these lists the stretch's own beats start at REACH.
        self.ticks = ticks = around(window.ticks)
        self.unlikeness = [min(u * strictness >> 6, 16383) for u in around(window.unlikeness)]
        self.steps = _steps(ticks)
        own = range(REACH, REACH + self.count)
        clear = [at for at in own if ticks[at] and self.unlikeness[at] < GARBLED]
        self.usual_ticks = _percentiles([ticks[at] for at in clear], 50)[0]
        self.offsets = [change(interval, self.usual_ticks) for interval in ticks]
        self.usual_unlikeness = 0
        self.overall: list[int] = []  # the clues of the stretch as a whole
        self._each: list[Sequence[int]] = []  # a series for each clue that a beat has
        paired = [at for at in clear if ticks[at - 1]]
        self._look_at_rhythm(clear, paired)
        if window.optical:
            self._look_at_pulses(around(window.heights), around(window.bases), paired)

    def rows(self, places: "Sequence[int]") -> "Iterator[array[int]]":
        """The clues for the interval at each of these places in the lists."""
        clues = self._each
        width = len(clues)
        series = array("H", (each[at] for at in range(len(self.ticks)) for each in clues))
        overall = array("H", self.overall)
        for at in places:
            yield series[(at - REACH) * width : (at + REACH + 1) * width] + overall

    def _look_at_rhythm(self, clear: "list[int]", paired: "list[int]") -> None:
        steps, offsets = self.steps, self.offsets
        bends = [steps[at + 1] - steps[at] for at in range(len(steps) - 1)] + [0]
        sizes = _percentiles([abs(steps[at]) for at in paired], 20, 50, 75, 90)
        bend = _percentiles([abs(bends[at]) for at in paired], 40)[0]
        spread = _percentiles([offsets[at] for at in clear], 8, 25, 75, 92)
        self.usual_step = usual_step = 2 * (sizes[0] + sizes[1]) + 12
        self.large_step = sizes[2]
        self.usual_offset = usual_offset = spread[2] - spread[1] + 12
        paces = _all_signed(steps, usual_step)
        swings = _all_signed(offsets, usual_offset)
        self._each += [
            [128 if interval else 0 for interval in self.ticks],
            _all_signed(steps, 200),
            paces,
            _all_signed(bends, 4 * bend + 20),
            _all_signed(offsets, 250),
            swings,
        ]
        # Breathing comes round again, and fibrillation does not.
        echoes = [_likeness(swings, swings, clear, lag) for lag in range(1, _LAGS)]
        self.overall += [level(size, 80) for size in sizes]
        self.overall += _all_signed(spread, 150)
        self.overall += echoes[:3] + [min(echoes), max(echoes[2:])]
        self.overall += [
            _likeness(paces, paces, paired, 1),
            _likeness(paces, paces, paired, 2),
            signed(change(bend + 2, sizes[1] + 2), 500),
            signed(sum(paces[at] - 128 for at in paired), 4 * len(paired) + 1),
            signed(change(self.usual_ticks, 8000), 400),
            level(len(paired), 20),
        ]
        self._swings = swings

    def _look_at_pulses(
        self, heights: "list[int]", bases: "list[int]", paired: "list[int]"
    ) -> None:
        unlikeness = self.unlikeness
        own = [unlikeness[at] for at in range(REACH, REACH + self.count) if self.ticks[at]]
        shapes = _percentiles(own, 25, 50, 85)
        self.usual_unlikeness = shapes[1]
        height = _percentiles([heights[at] for at in paired], 50)[0] + 1
        growth = _steps(heights)
        growths = _percentiles([abs(growth[at]) for at in paired], 50, 85)
        drift = [
            256 * (bases[at] - bases[at - 1]) // height
            if at and heights[at - 1] and heights[at]
            else 0
            for at in range(len(bases))
        ]
        sizes = _all_signed([change(value, height) for value in heights], 500)
        self._each += [
            [level(value, 250) for value in unlikeness],
            [level(value, 3 * shapes[1] + 10) for value in unlikeness],
            _all_signed(growth, 400),
            sizes,
            _all_signed(drift, 100),
        ]
        self.overall += [level(shapes[0], 15), level(shapes[1], 60), level(shapes[2], 200)]
        self.overall += [level(value, 200) for value in growths]
        self.overall.append(_likeness(sizes, self._swings, paired, 0))


def _all_signed(values: "list[int]", half: int) -> bytes:
    """As `signed`, with no call for each, which would take the chip as long again."""
    return bytes([128 + 127 * one // (half + one if one > 0 else half - one) for one in values])


def _steps(series: "list[int]") -> "list[int]":
    return [0] + [change(series[at], series[at - 1]) for at in range(1, len(series))]


def _percentiles(values: "list[int]", *percents: int) -> "list[int]":
    values.sort()
    return [values[len(values) * percent // 100] if values else 0 for percent in percents]


def _likeness(one: "Sequence[int]", other: "Sequence[int]", places: "list[int]", lag: int) -> int:
    """Much like the correlation of one clue with another, `lag` beats before."""
    products = 0
    squares = 1
    for at in places:
        if at >= lag:
            this = one[at] - 128
            that = other[at - lag] - 128
            products += this * that
            squares += this * this + that * that
    return 128 + 127 * (products >> 3) // ((squares >> 4) + 1)
