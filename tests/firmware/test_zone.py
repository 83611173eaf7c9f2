from datetime import UTC, datetime
from importlib import resources
from zoneinfo import ZoneInfo

import pytest

from picohrv.configuring.rules import firmware, zone_rule

TZDATA = resources.files("tzdata")
HOUR_S = 3600


def true_offsets(name, year):
    """The offset just before and at each change of that year, and at its start."""
    with (TZDATA / "zoneinfo" / name).open("rb") as file:
        zone = ZoneInfo.from_file(file)

    def offset(at):
        return int(datetime.fromtimestamp(at, zone).utcoffset().total_seconds())

    start = int(datetime(year, 1, 1, tzinfo=UTC).timestamp())
    moments = [start]
    for week in range(start, start + 365 * 24 * HOUR_S, 168 * HOUR_S):
        if offset(week) != offset(week + 168 * HOUR_S):
            steps = range(week, week + 169 * HOUR_S, HOUR_S // 4)
            change = next(at for at in steps if offset(at) != offset(week))
            moments += [change - 1, change]
    return [[at, offset(at)] for at in moments]


def test_every_zone_changes_at_the_second_that_zoneinfo_says(meter):
    # These change with Ramadan, which no POSIX rule can say.
    lunar = ("Africa/Casablanca", "Africa/El_Aaiun", "Asia/Gaza", "Asia/Hebron")
    names = [
        name for name in (TZDATA / "zones").read_text(encoding="utf-8").split() if name not in lunar
    ]
    by_rule = {zone_rule(name): name for name in names}
    assert len(by_rule) > 60
    meter.run("from firmware.zone import Zone")
    for rule, name in by_rule.items():
        expected = [pair for year in (2028, 2031, 2040) for pair in true_offsets(name, year)]
        found = meter.probe(f"[[at, Zone({rule!r}).offset_s(at)] for at, _ in {expected}]")
        assert found == expected, name


@pytest.mark.parametrize(
    "rule", ["", "EET", "Europe/Helsinki", "EET-2EEST", "EET-25", "A1B,M13.1.0,M3.1.0", "EET-2,"]
)
def test_a_bad_rule_is_refused(rule):
    with pytest.raises(ValueError):
        firmware("zone").Zone(rule)


def test_the_menu_shows_local_time_across_the_change_to_summer(new_meter):
    meter = new_meter({"clock": {"zone": zone_rule("Europe/Helsinki")}})
    meter.call("set_time", int(datetime(2027, 3, 28, 0, 59, 55, tzinfo=UTC).timestamp()))
    meter.until("02:59", 2)
    meter.until("04:00", 8)
