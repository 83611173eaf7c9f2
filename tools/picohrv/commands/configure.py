"""`picohrv configure`"""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from picohrv import roots
from picohrv.configuring.draft import SECRETS, Draft
from picohrv.configuring.home_zone import CONFIG_PATH
from picohrv.configuring.interview import interview
from picohrv.configuring.parsing import parse_config
from picohrv.device import FlashOption, PortOption, open_device
from picohrv.errors import UserError


def _text(explanation: str, metavar: str = "TEXT") -> Any:
    return typer.Option(help=explanation, metavar=metavar)


def _variable(path: str) -> str:
    return "PICOHRV_" + path.replace(".", "_").upper()


def _secret(path: str) -> Any:
    return _text(f"Or set {_variable(path)}, which keeps it out of the shell's history.")


def configure(
    wifi_ssid: Annotated[str | None, _text("The Wi-Fi network's name.")] = None,
    wifi_password: Annotated[str | None, _secret("wifi.password")] = None,
    mqtt_host: Annotated[str | None, _text("The broker.", "HOST")] = None,
    mqtt_port: Annotated[str | None, _text("The broker's port.", "NUMBER")] = None,
    mqtt_user: Annotated[str | None, _text("The user name at the broker.")] = None,
    mqtt_password: Annotated[str | None, _secret("mqtt.password")] = None,
    kubios_client_id: Annotated[str | None, _text("Leave it out for the course's proxy.")] = None,
    kubios_client_secret: Annotated[str | None, _secret("kubios.client_secret")] = None,
    kubios_api_key: Annotated[str | None, _secret("kubios.api_key")] = None,
    zone: Annotated[str | None, _text("A name such as Europe/Helsinki.", "NAME")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Any key, as in mqtt.tls=yes. An empty value restores the default.",
        ),
    ] = None,
    ca: Annotated[
        Path | None, _text("Also trust this certificate authority, in PEM or DER.", "FILE")
    ] = None,
    port: PortOption = None,
    flash: FlashOption = None,
    wifi_country: Annotated[
        str | None, _text("Such as FI. It decides which channels the radio uses.", "CODE")
    ] = None,
) -> None:
    """Set Wi-Fi, the broker, the Kubios keys and the time zone. With no values given, it asks."""
    flags = {
        "wifi.ssid": wifi_ssid,
        "wifi.password": wifi_password,
        "wifi.country": wifi_country,
        "mqtt.host": mqtt_host,
        "mqtt.port": mqtt_port,
        "mqtt.user": mqtt_user,
        "mqtt.password": mqtt_password,
        "kubios.client_id": kubios_client_id,
        "kubios.client_secret": kubios_client_secret,
        "kubios.api_key": kubios_api_key,
        "clock.zone": zone,
    }
    given = {path: text for path, text in flags.items() if text is not None}
    for setting in settings or ():
        path, equals, value = setting.partition("=")
        if not equals:
            raise UserError("write --set as KEY=VALUE, such as mqtt.tls=yes")
        given[path] = value
    from_environment = {path: text for path in SECRETS if (text := os.getenv(_variable(path)))}
    authority = roots.own(ca) if ca else None

    with open_device(port, flash, create=True) as device:
        content = device.read(CONFIG_PATH)
        draft = Draft(parse_config(content, f"{device.name}: {CONFIG_PATH}") if content else {})
        for path, text in (from_environment | given).items():
            draft.set(path, text)
        if not given and not authority:
            interview(draft)
        device.write(CONFIG_PATH, draft.content())
        if authority:
            device.write(roots.OWN_PATH, authority)
    if flash:
        (flash / CONFIG_PATH).chmod(0o600)
    for warning in draft.warnings():
        typer.echo(f"note: {warning}", err=True)
    if given.keys() & {"wifi.ssid", "clock.zone"} and (country := draft.proposed_country()):
        proposal = f"--wifi-country {country}, or the radio may not see channels 12 and 13"
        typer.echo(f"note: going by the time zone, add {proposal}", err=True)
    print(f"Saved on {device.name}.")
