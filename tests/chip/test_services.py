"""The page with three viewers, MQTT and Bluetooth, all on at once in the chip's heap, with ballast.

Any traceback on the chip fails a test.
"""

from tests.chip.radioless import Radioless
from tests.support import results

ALL_ON = {"web": {"enabled": True}, "bluetooth": {"enabled": True}}


def test_it_measures_beside_the_page_and_then_asks_kubios(image):
    chip = Radioless(image, ALL_ON, files={"history.txt": results.mornings(20).encode()})
    chip.boot()
    chip.measure("Analysis")
    assert "RMSSD" in chip.outcome(20)
    assert "measuring, with the page" in chip.heap and not chip.restarts
    chip.leave()

    chip.measure("Kubios")
    assert "PNS" in chip.outcome(45)
    chip.run_until(lambda: "kubios" in chip.published, 6)
    assert chip.published.count("picohrv") >= 2
    del chip.heap["menu, with the page"]
    chip.leave()
    assert "menu, with the page" in chip.heap


def test_the_longest_result_is_saved_and_published(image):
    chip = Radioless(image, ALL_ON | {"analysis": {"seconds": 300}}, pulse_s=400)
    chip.boot()
    chip.measure("Analysis")
    assert "RMSSD" in chip.outcome(60)
    chip.leave()  # MQTT has paused, and may find no room beside the result's pages
    chip.run_until(lambda: "picohrv" in chip.published, 4)


def test_monitor_saves_and_publishes_window_after_window(image):
    chip = Radioless(image, ALL_ON | {"monitor": {"seconds": 120}}, pulse_s=300, ballast=0)
    chip.boot()
    chip.measure("Monitor")
    chip.run_until(lambda: chip.published.count("picohrv") >= 2, 60)


def test_monitor_with_ballast_loses_no_window(image):
    chip = Radioless(image, ALL_ON | {"monitor": {"seconds": 120}}, pulse_s=400)
    chip.boot()
    chip.measure("Monitor")
    chip.wait_for_text("3 results", 60)
    chip.leave()
    chip.run_until(lambda: chip.published.count("picohrv") >= 3, 6)


def test_breathe_gives_its_summary_and_publishes_it(image):
    chip = Radioless(image, ALL_ON, pulse_s=200)
    chip.boot()
    chip.measure("Breathe")
    assert "Swing" in chip.outcome(60, ("Summary", "memory"))
    chip.leave()
    chip.run_until(lambda: "picohrv" in chip.published, 4)


def test_twenty_flows_in_a_row_lose_no_heap(image):
    """The first round interns the flows' names and loads their native code, which both stay."""
    flows = ("Measure HR", "Analysis", "Kubios", "History", "Trends", "Settings", "About")
    files = {"history.txt": results.mornings(20).encode()}
    chip = Radioless(image, {"bluetooth": {"enabled": True}}, files=files)
    chip.boot()
    for entry in 3 * flows + flows[-1:]:
        chip.open(entry)
        opened_at = chip.seconds - 0.05
        chip.run_until(lambda since=opened_at: chip.drawn_at > since, 4)
        chip.leave()
    first, second, _ = chip.free_at_menu[len(flows) :: len(flows)]
    third = max(chip.free_at_menu[-2:])  # a leak stays, and a passing dip does not
    assert min(second, third) >= first - 500 and not chip.restarts
