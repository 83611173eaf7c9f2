"""Each of these does in CPython what it does in real MicroPython, which is the judge."""

import random

import pytest

OUTCOME = """
    import binascii, deflate, errno, hashlib, io, json, os, re, struct, sys, time
    from array import array

    def outcome(source):
        try:
            return repr(eval(source, globals()))
        except OSError as error:
            return ["OSError", error.errno, str(error)]
        except Exception as error:
            kinds = (ImportError, ValueError, TypeError, MemoryError)
            return [kind.__name__ for kind in kinds if isinstance(error, kind)]

    def written(name, *pieces):
        with open(name, "wb") as file:
            for piece in pieces:
                file.write(piece)
        return name
"""
EXPRESSIONS = r"""
__import__("typing")
__import__("ustruct").calcsize("<HI")
OSError(errno.ETIMEDOUT).errno, str(OSError(2)), str(OSError(-2, "x")), OSError().errno
open("missing")
bytes(memoryview("ä")), bytes(2)
bytearray(1 << 24)
os.mkdir(written("taken"))
os.stat(written("a", "ä\n", array("H", [10])))[6]
open(written("a", b"1\r\n2\n3")).readlines()
open(written("a", "äöü")).read(2).encode()
[(file.read(1), os.rename(written("b", "new"), "a"), file.read()) for file in [open(written("a", "old"))]]
json.dumps(["ä\n", b"x", (1.0, None)], separators=(",", ":")).encode()
[json.loads(text) for text in ('{"a" 1,}', "[1,,2 3]", '"a\tb\\q"', "[01,1.,-.5]", b"{1:2}")]
[outcome("json.loads(%r)" % text) for text in ("NaN", '{"a":1', "[1]]", "", '"a', "[nul]", "[-]")]
len(json.loads("[" * 3000 + "]" * 3000))
json.loads('"\\ud83d"').encode()
struct.unpack_from("H", b"a")
struct.unpack("<H", b"abc"), struct.pack("2s", "ab")
hashlib.sha1("ä").digest(), binascii.b2a_base64("a", newline=False), binascii.hexlify("ä")
[bool(re.match(p, s)) for p, s in (("a$", "a\n"), ("a.", "a\n"), (r"\d", "٣"), ("a", b"a"), ("[$]", "$"))]
"ä".isalpha(), "٣".isdigit(), "Äb".upper().encode(), "ÄB".lower().encode()
"%.1f %s %d%% %.0f" % (0.25, 0.25, 3, 2.5), "{:.0f} {}".format(0.5, 0.5), f"{-42.5:+.0f} {1.5:4}"
deflate.DeflateIO(io.BytesIO(b"KLJ\x06\x00"), deflate.RAW).read()
time.gmtime(951782400), time.mktime((2024, 14, 31, 25, 0, 0, 0, 0))
""".strip().splitlines()  # noqa: E501


@pytest.mark.parametrize("source", EXPRESSIONS, ids=range(len(EXPRESSIONS)))
def test_an_expression(in_both, source):
    real, stood_in = in_both(f"outcome({source!r})", OUTCOME)
    assert real == stood_in
    assert real != []  # an error of a kind that was not meant


def test_numbers_are_rounded_and_printed_alike(in_both):
    dice = random.Random(0)
    numbers = [dice.randint(-30_000, 30_000) / 100 for _ in range(3000)]
    real, stood_in = in_both(
        f"[(round(x), round(x, 1), f'{{x:.0f}} {{x:.1f}}') for x in {numbers}]"
    )
    assert real == stood_in


def test_viper_pointers_see_memory_and_keep_the_bits_that_fit(in_both):
    real, stood_in = in_both(
        "poke(words, 'ä'), list(words)",
        """
        from array import array
        words = array("i", [0, 0, 0])

        @micropython.viper
        def poke(whole: ptr32, text: object) -> int:
            halves = ptr16(words)
            whole[0] = -2
            halves[2] = 0x12345
            halves[3] -= 1
            ptr8(words)[9] = 0x1FF
            return ptr8(text)[1] + halves[1]
        """,
    )
    assert real == stood_in


TASKS = """
    import asyncio
    from board import clock, scheduler
    scheduler._pause_at_us = 1 << 50
    log = []

    async def nap(name, ms, error=None):
        try:
            await asyncio.sleep_ms(ms)
            if error:
                raise error
            return name
        finally:
            log.append(name)

    async def attempt(awaitable):
        try:
            log.append(await awaitable)
        except BaseException as error:
            log.append(type(error).__name__)

    async def order():
        event = asyncio.Event()
        for name, ms in (("c", 30), ("a", 0), ("b", 10), ("b too", 10)):
            asyncio.create_task(nap(name, ms))
        asyncio.create_task(attempt(event.wait()))
        await asyncio.sleep(0.02)
        event.set()
        log.append("set")
        await asyncio.sleep(1)

    async def cancelling():
        unstarted = asyncio.create_task(nap("unstarted", 5))
        inner = asyncio.create_task(nap("in", 900))
        outer = asyncio.create_task(attempt(inner))
        unstarted.cancel()
        await asyncio.sleep_ms(10)
        log.append([outer.cancel(), outer.done(), unstarted.cancel()])
        await outer
        await attempt(unstarted)

    async def failing():
        handler = lambda loop, context: log.append(context["exception"].args[0])
        asyncio.get_event_loop().set_exception_handler(handler)
        asyncio.create_task(nap("alone", 1, KeyError("told")))
        await attempt(asyncio.create_task(nap("awaited", 5, KeyError("not told"))))
        await asyncio.sleep_ms(10)

    async def timeouts():
        await attempt(asyncio.wait_for(nap("quick", 10), 1))
        await attempt(asyncio.wait_for_ms(nap("slow", 900), 20))
        await attempt(asyncio.wait_for_ms(nap("bad", 10, KeyError()), 50))
        await attempt(asyncio.gather(nap("x", 20), nap("y", 10)))
        await attempt(asyncio.gather(nap("z", 20), nap("bad", 10, KeyError())))
        await asyncio.sleep_ms(50)

    async def locking():
        lock, flag = asyncio.Lock(), asyncio.ThreadSafeFlag()
        async def hold(name):
            async with lock:
                await nap(name, 10)
            flag.set()
        tasks = [asyncio.create_task(hold(name)) for name in "abc"]
        await asyncio.sleep_ms(5)
        tasks[1].cancel()
        await flag.wait()
        await tasks[2]
        log.append(lock.locked())
"""


@pytest.mark.parametrize("main", ["order", "cancelling", "failing", "timeouts", "locking"])
def test_tasks_run_in_the_same_order(in_both, main):
    real, stood_in = in_both(f"asyncio.run({main}()), log", TASKS)
    assert real[1] and real == stood_in
