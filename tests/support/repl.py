"""The simulated board at its REPL, in the place of a board on USB."""

import ast
from importlib.resources import files

_SERVE = """
import time
from firmware import app
names, asked, answers = {}, [], []
def serve():
    while True:
        time.sleep_ms(20)
        if asked:
            statements, expression = asked.pop()
            exec(statements, names)
            answers.append(repr(eval(expression, names)))
app.run = serve
"""


class Repl:
    """Unlike `probe`, it lets time pass while the code runs. The meter must not have booted."""

    name = "the simulator"

    def __init__(self, meter):
        self.meter = meter
        meter.run(_SERVE)

    def reset(self):
        self.meter.call("reset")
        self.meter.wait(0.1)
        self.meter.run(_SERVE)

    def load(self, module):
        self.run(files("picohrv").joinpath("onboard", f"{module}.py").read_text("utf-8"))

    def run(self, code):
        self.evaluate("None", before=code)

    def evaluate(self, expression, silence_s=30, before=""):
        self.meter.run(f"asked.append({(before, expression)!r})")
        deadline_s = self.meter.time_s + silence_s
        while not self.meter.probe("answers"):
            assert self.meter.time_s < deadline_s, f"no answer to {expression}"
            self.meter.wait(0.25)
        return ast.literal_eval(self.meter.probe("answers.pop()"))
