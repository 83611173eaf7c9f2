"""A program written against a release keeps working: each fact in its folder still holds.

`PICOHRV_RECORD_RELEASE=0.2.0 pytest tests/promises` writes a release's folder.
"""

import csv
import json
import os
import re
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.bench import targets
from picohrv.cli import COMMANDS, app
from picohrv.sim import script
from tests.promises import signatures
from tests.support.brokers import eventually
from tests.support.kubios import Kubios
from tests.support.light import light_csv
from tests.support.network import drain, needs_mosquitto, on_broker
from tests.support.site import paired_site

HERE = Path(__file__).parent
HISTORY = (HERE.parent / "formats" / "history-v1.txt").read_text(encoding="utf-8")
RECORDING = os.environ.get("PICOHRV_RECORD_RELEASE")


def hold(subject, facts):
    facts = set(facts)
    if RECORDING:
        (HERE / RECORDING).mkdir(exist_ok=True)
        text = "".join(f"{fact}\n" for fact in sorted(facts))
        (HERE / RECORDING / f"{subject}.txt").write_text(text, encoding="utf-8", newline="\n")
    released = [path.read_text(encoding="utf-8") for path in HERE.glob(f"*/{subject}.txt")]
    assert released
    broken = sorted(set("".join(released).splitlines()) - facts)
    assert not broken, "\n".join(["These no longer hold:", *broken])


def keys(path, value):
    """The way to each value. Kubios's own reply is not ours to promise."""
    yield path
    if isinstance(value, dict) and not path.endswith(".kubios"):
        for key, inner in value.items():
            yield from keys(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from keys(f"{path}[]", inner)


def test_functions_classes_and_arguments():
    hold("signatures", signatures.facts(follow_imports=not RECORDING))


def test_commands_flags_and_script_steps():
    facts = [f"script: {step.split()[0]}" for step in script.USAGE.split(", ")]
    for name in COMMANDS:
        for each in typer.main.get_command(app).get_command(None, name).params:
            value = "" if getattr(each, "is_flag", False) else " VALUE"
            facts += [f"{name} {flag}{value}" for flag in each.opts + each.secondary_opts]
    hold("flags", facts)


def test_the_host_commands_json_and_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pulse = synthetic.pulse(130)
    files = {
        "a.txt": "\n".join(map(str, pulse.samples)),
        "a.beats": "\n".join(f"{sum(pulse.ppi_ms[:n]) / 1000:.3f}" for n in range(140)),
        "history.txt": HISTORY,
    } | {f"spo2-{n}.csv": light_csv((112 - n) / 30, seconds=5, seed=n) for n in (98, 90, 85, 80)}
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    facts = [f"bench.{row.key}" for row in targets._ROWS]
    for command in (
        "analyze a.txt --window 30 --json",
        "analyze spo2-90.csv --json",
        "validate a.txt --json",
        "calibrate spo2-98.csv spo2-90.csv spo2-85.csv spo2-80.csv --json",
    ):
        printed = CliRunner().invoke(app, command, catch_exceptions=False).stdout
        facts += keys(command.split()[0], json.loads(printed.splitlines()[0]))
    for name in ("out.json", "out.csv"):
        assert CliRunner().invoke(app, f"export --flash . --out {name}").exit_code == 0
    facts += keys("export", json.loads(Path("out.json").read_text(encoding="utf-8")))
    columns = next(csv.reader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines()))
    fixed = columns.index("alert")  # from there on, the columns are those that the history has
    facts += [f"export column {at}: {name}" for at, name in enumerate(columns[:fixed])]
    hold("json", facts + [f"export column {name}" for name in columns])


@needs_mosquitto  # amqtt raises each message to the QoS of the subscription
def test_topics_messages_records_and_config_keys(serve, broker, new_meter):
    reader = broker.reader()
    meter = new_meter(on_broker(broker.port) | {"kubios": serve(Kubios()).config})
    meter.wait(5)
    meter.start("Kubios")
    meter.until("PNS")
    drain(meter)
    eventually(lambda: reader.payloads("kubios"))
    facts = list(keys("history", meter.history()[0]))
    for message in reader.messages:
        topic = message.topic.replace("e6614104035a2b21", "ID")
        content = json.loads(message.payload) if message.payload.startswith(b"{") else {}
        if topic.endswith("/result"):
            content.pop("kubios", None)  # there only if the reply came before it was sent
        facts += keys(f"{topic} qos {message.qos}", content)
        for key in ("state_topic", "value_template", "unique_id", "unit_of_measurement"):
            facts += [f"{topic} {key}: {content[key]}"] if key in content else []
    listed = "[f'config {part}.{key}' for part in config.KEYS for key in config.KEYS[part]]"
    hold("messages", facts + meter.run("from firmware import config", listed))


def test_routes_and_the_live_view(new_meter):
    site = paired_site(new_meter, HISTORY)
    facts = []
    with site.viewer() as viewer:
        site.meter.start("Measure HR")
        site.meter.wait(1)
        with pytest.raises(TimeoutError):
            while True:
                facts += keys("live", json.loads(viewer.recv(0.1)))
    routes = "GET /, GET /page/style.css, GET /page/meter.js, GET /history, GET /history?before=9"
    for route in f"{routes}, POST /code, POST /pair, GET /none, POST /unpair, GET /live".split(
        ", "
    ):
        reply = site.request(*route.split())
        said = f"{route} {reply.status}"
        facts += [f"{said} {name}" for name in reply.headers]
        facts.append(f"{said} {reply.headers['Content-Type']}")
        if re.search("json", reply.headers["Content-Type"]):
            facts += keys(said, json.loads(reply.body))
    hold("routes", facts)
