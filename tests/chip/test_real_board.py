"""What the simulator only imitates, on MicroPython's own image. The radio stays off."""

from importlib.resources import files

MORNING = 1797829200


def test_a_ctrl_c_waits_for_the_radio_and_then_arrives(idle):
    program = """
import time
from firmware.net import radio
steps = []
def active(on):
    print("starting")
    time.sleep_ms(50)
    steps.append(on)
radio.switch(active, True)
"""
    idle.send(program.encode() + b"\x04", b"starting\r\n")
    assert "KeyboardInterrupt" in idle.send(b"\r\x03", b"\x04>")
    assert idle.execute("print(steps)") == [True]
    idle.send(b"print('asleep'); time.sleep(60)\x04", b"asleep\r\n")
    assert "KeyboardInterrupt" in idle.send(b"\x03", b"\x04>")


def test_a_soft_reset_undoes_what_thonny_does_to_the_clock(idle):
    thonny = "import machine; machine.RTC().datetime((2026, 12, 21, 0, 16, 0, 0, 0))"
    asked = "import time; from firmware import clock; print((time.time(), clock.is_set()))"
    idle.execute(thonny)
    assert idle.execute(asked)[1] is False
    idle.execute(f"from firmware.board import system; system.set_clock({MORNING})")
    idle.execute(thonny)
    idle.send(b"\x04", b"to exit\r\n>")
    now, is_set = idle.execute(asked)
    assert is_set and 0 <= now - MORNING <= 3


def test_the_wrong_image_s_notice_reaches_the_display(idle):
    program = """
import wrong_image
class old:
    version = (1, 19, 1)
wrong_image.tell(old)
"""
    said = idle.send(program.encode() + b"\x04", b"\x04>")
    assert "has MicroPython 1.19.1" in said and "RPI_PICO_W" in said
    assert all(any(idle.screen.frame[page * 128 :][:128]) for page in range(8))


def test_doctor_s_network_code_leaves_room_for_tls(idle):
    idle.execute(files("picohrv").joinpath("onboard", "doctor_network.py").read_text("utf-8"))
    asked = "from firmware import memory; from firmware.net import trust; "
    assert idle.execute(asked + "print(memory.has(memory.TLS) and not link.station.active())")
