"""The messages by which Home Assistant finds the meter: one MQTT sensor each."""

import json

from firmware import VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_SENSORS = (
    ("hr_bpm", "Heart rate", "bpm"),
    ("mean_hr_bpm", "Mean heart rate", "bpm"),
    ("rmssd_ms", "RMSSD", "ms"),
    ("sdnn_ms", "SDNN", "ms"),
    ("stress_index", "Stress index", ""),
    ("pns_index", "PNS estimate", ""),
    ("sns_index", "SNS estimate", ""),
    ("quality_pct", "Signal quality", "%"),
)
_OF_TODAY = (
    ("rmssd_ms", "Today's RMSSD", "ms"),
    ("mean_hr_bpm", "Today's resting rate", "bpm"),
    ("baseline_ms", "Baseline RMSSD", "ms"),
    ("verdict", "Today's verdict", ""),
)


def messages(device: str, base: str) -> "Iterator[tuple[str, bytes]]":
    """Only the live rate goes unavailable with the meter, which is off for most of the day."""
    for at, (key, name, unit) in enumerate(_SENSORS + _OF_TODAY):
        live, of_today = key == "hr_bpm", at >= len(_SENSORS)
        sensor = {
            "name": name,
            "unique_id": f"picohrv_{device}_" + ("today_" + key if of_today else key),
            "state_topic": base + ("hr" if live else "today" if of_today else "result"),
            "value_template": "{{ value_json.%s }}" % key,
            "state_class": "measurement",
            "icon": "mdi:heart-pulse",
            "origin": {"name": "picohrv", "sw_version": VERSION},
            "device": {
                "identifiers": ["picohrv_" + device],
                "name": "picohrv " + device[-6:],
                "model": "picohrv",
                "sw_version": VERSION,
            },
        }
        if unit:
            sensor["unit_of_measurement"] = unit
        if key == "verdict":  # words, with the rest of the message as their attributes
            del sensor["state_class"]
            sensor["json_attributes_topic"] = sensor["state_topic"]
        if live:
            sensor["availability_topic"] = base + "status"
        yield f"homeassistant/sensor/{sensor['unique_id']}/config", json.dumps(sensor).encode()
