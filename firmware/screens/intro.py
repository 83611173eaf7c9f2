"""What shows while the rest of the firmware loads."""

from firmware.screens.fonts import BOLD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.screens.canvas import Canvas

# One pulse as (x, y) pairs: the upstroke, the notch and the second bump.
_PULSE = (0, 26, 4, 25, 7, 17, 10, 4, 12, 0, 14, 1, 17, 9, 20, 15, 22, 15, 25, 12, 27, 13, 32, 21)
_PERIOD = 40


def draw(canvas: "Canvas", going_on: bool = False) -> None:
    canvas.clear()
    points = _PULSE + (_PERIOD, _PULSE[1])
    for left in range(4, 124, _PERIOD):
        for at in range(0, len(points) - 2, 2):
            x, y, next_x, next_y = points[at : at + 4]
            canvas.display.line(left + x, 5 + y, left + next_x, 5 + next_y, 1)
    canvas.center("picohrv", 39, BOLD)
    canvas.center("Making room. One moment." if going_on else "heart rate variability", 52)
    canvas.show()
