"""One heartbeat, and the reasons for which its interval may not count."""

from pulsecore.viper import const

RATE_HZ = const(250)
TICKS_PER_MS = const(10)
TICKS_PER_SAMPLE = const(1000 * TICKS_PER_MS // RATE_HZ)
SHORTEST_TICKS = const(2400)
LONGEST_TICKS = const(25000)

FIRST = "first"  # no beat before it, or a gap since then
DISTORTED = "distorted"  # the pulses at its two ends differ in shape
EARLY = "early"  # a premature or an extra beat
LATE = "late"  # a pause, or a missed beat
AFTER = "after"  # follows one of those, before the rhythm has settled
STRAY = "stray"  # only a little early or late, but far out for so steady a rhythm
DOUBTFUL = "doubtful"  # in a stretch too irregular or too noisy for any interval to be trusted
FLAGGED = "flagged"  # its source says that it is bad, which no judging overrules

# A window keeps each verdict as its place here.
VERDICTS = (None, FIRST, FLAGGED, DISTORTED, EARLY, LATE, AFTER, STRAY, DOUBTFUL)

DISTORTION = const(90)  # the usual settings, which `Detector` explains
TOLERANCE_PCT = const(3)


class Beat:
    """A beat and the interval that ends at it. Times are integers: a tick is 0.1 ms."""

    # On the chip every second attribute costs an allocation, so a usual beat stores only four.
    rejected: "str | None" = None
    size = 0  # the pulse's height << 15 | the level at its foot, both halved

    def __init__(self, sample: int, detail: int, ppi_ticks: int) -> None:
        self.sample = sample
        self.detail = detail  # unlikeness << 6 | ticks past `sample`
        self.ppi_ticks = ppi_ticks  # 0 where there is no interval
        if not ppi_ticks:
            self.rejected = FIRST

    @property
    def unlikeness(self) -> int:
        """To the pulse before, as `shape.distance` gives it."""
        return self.detail >> 6

    @property
    def t_s(self) -> float:
        return (self.sample + (self.detail & 63) / TICKS_PER_SAMPLE) / RATE_HZ

    @property
    def ppi_ms(self) -> "float | None":
        return self.ppi_ticks / TICKS_PER_MS if self.ppi_ticks else None

    @property
    def ok(self) -> bool:
        """Whether the interval counts. While live this is provisional: a `Window` judges anew."""
        return self.rejected is None

    def ticks_since(self, earlier: "Beat") -> int:
        ticks = (self.detail & 63) - (earlier.detail & 63)
        return (self.sample - earlier.sample) * TICKS_PER_SAMPLE + ticks
