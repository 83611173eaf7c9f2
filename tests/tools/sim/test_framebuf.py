"""The stand-in draws the very pixels that MicroPython draws."""

import random

import pytest

from picohrv.sim.cpython.modules import framebuf

FORMATS = ("MONO_VLSB", "MONO_HLSB", "MONO_HMSB", "GS2_HMSB", "GS4_HMSB", "GS8", "RGB565")
DRAW = """
    import framebuf
    from array import array

    def draw(shape, noise, call):
        memory = bytearray(bytes.fromhex(noise))
        try:
            fb = framebuf.FrameBuffer(memory, *shape)
            return eval(call, dict(globals(), fb=fb)), memory.hex()
        except ValueError:
            return "ValueError", ""
"""


class Dice(random.Random):
    def place(self):
        """Often off the edge, and sometimes far off."""
        return self.randint(-8, 45) if self.random() < 0.9 else self.randint(-300, 300)

    def places(self, count):
        return ", ".join(str(self.place()) for _ in range(count))

    def colour(self):
        return self.choice([0, 1, 1, 2, 16, 256, -1, self.randrange(70_000)])

    def radius(self):
        return self.choice([self.randint(0, 3), self.randint(0, 40), self.randint(0, 40)])

    def frame(self, kind, side=40):
        """A shape for the constructor, and noise to draw on."""
        width, height = self.randint(1, side), self.randint(1, side)
        stride = width + self.choice([0, 0, 1, 5])
        bits = {"GS2_HMSB": 2, "GS4_HMSB": 4, "GS8": 8, "RGB565": 16}.get(kind, 1)
        noise = self.randbytes((stride + 8) * (height + 8) * bits // 8).hex()
        return (width, height, getattr(framebuf, kind), stride), noise

    def source(self):
        shape, noise = self.frame(self.choice(FORMATS), side=12)
        arguments = f"(bytearray(bytes.fromhex('{noise}')), *{shape})"
        return self.choice(
            [f"framebuf.FrameBuffer{arguments}", f"(bytes.fromhex('{noise}'),) + {shape}"]
        )

    def palette(self):
        shape, noise = self.frame("MONO_HLSB", side=12)
        colours = f"(bytes.fromhex('{self.randbytes(4).hex()}'), 2, 1, framebuf.RGB565)"
        return (
            f"(bytes.fromhex('{noise}'),) + {shape}, {self.places(2)}, {self.colour()}, {colours}"
        )


CALLS = {
    "fill": lambda d: f"fill({d.colour()})",
    "get pixel": lambda d: f"pixel({d.places(2)})",
    "set pixel": lambda d: f"pixel({d.places(2)}, {d.colour()})",
    "hline": lambda d: f"hline({d.places(3)}, {d.colour()})",
    "vline": lambda d: f"vline({d.places(3)}, {d.colour()})",
    "line": lambda d: f"line({d.places(4)}, {d.colour()})",
    "fill_rect": lambda d: f"fill_rect({d.places(4)}, {d.colour()})",
    "rect": lambda d: f"rect({d.places(4)}, {d.colour()}, {d.random() < 0.3})",
    "ellipse": lambda d: (
        f"ellipse({d.places(2)}, {d.radius()}, {d.radius()}, {d.colour()}, {d.random() < 0.5}, "
        f"{d.choice([15, d.randrange(32)])})"
    ),
    "poly": lambda d: (
        f"poly({d.randint(-5, 5)}, {d.randint(-5, 5)}, array('h', [{d.places(d.randint(0, 13))}]), "
        f"{d.colour()}, {d.random() < 0.7})"
    ),
    "scroll": lambda d: f"scroll({d.place() // 3}, {d.place() // 3})",
    "blit": lambda d: f"blit({d.source()}, {d.places(2)}, {d.colour()})",
    "blit with a palette": lambda d: f"blit({d.palette()})",
}


def assert_same(in_both, cases):
    in_both("None", DRAW)
    for case in cases:
        real, stood_in = in_both(f"draw(*{case})")
        assert real == stood_in, (case[0], case[2])


@pytest.mark.parametrize("name", CALLS)
def test_random_calls_in_every_format(in_both, name):
    dice = Dice(name)
    kinds = FORMATS * 20 + ("MONO_VLSB",) * 160
    assert_same(in_both, [(*dice.frame(kind), f"fb.{CALLS[name](dice)}") for kind in kinds])


def test_every_ellipse_that_fits_the_display(in_both):
    shape = (64, 32, framebuf.MONO_VLSB)
    calls = [f"fb.ellipse(0, 0, {xr}, {yr}, 1)" for xr in range(64) for yr in range(32)]
    assert_same(in_both, [(shape, "00" * 256, call) for call in calls])


def test_the_same_buffers_are_too_small(in_both):
    dice = Dice(0)
    shapes = [dice.frame(kind, side=4)[0] for kind in FORMATS * 40]
    assert_same(in_both, [(shape, "00" * dice.randint(0, 12), "0") for shape in shapes])


def test_the_built_in_font_is_refused_by_name():
    with pytest.raises(NotImplementedError, match="font"):
        framebuf.FrameBuffer(bytearray(8), 8, 8, framebuf.MONO_VLSB).text("a", 0, 0)
