import sys

# An older MicroPython runs this even if boot.py fails, and would restart without end if it exited.
if "wrong_image" not in sys.modules:
    from firmware import app

    app.run()
