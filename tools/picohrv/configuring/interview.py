"""The questions of `picohrv configure`."""

import sys
from contextlib import suppress
from getpass import getpass

from picohrv.configuring.draft import SECRETS, Draft
from picohrv.errors import UserError

_CLEAR = "-"
# The rest of a group is skipped when its first answer is empty.
_GROUPS = (
    {"wifi.ssid": "Wi-Fi network (2.4 GHz)", "wifi.password": "Wi-Fi password"},
    {
        "mqtt.host": "MQTT broker's host",
        "mqtt.port": "Its port",
        "mqtt.tls": "Does it use TLS",
        "mqtt.user": "Its user name",
        "mqtt.password": "Its password",
    },
    {
        "kubios.client_id": "Kubios client id (none for the course's proxy)",
        "kubios.client_secret": "Kubios client secret",
        "kubios.api_key": "Kubios API key",
    },
    {"clock.zone": "Time zone, such as Europe/Helsinki"},
)


class _Ended(UserError):
    pass


def interview(draft: Draft) -> None:
    print(f"Enter keeps what is in brackets, and {_CLEAR} clears it. Secrets are not shown.")
    for group in _GROUPS:
        first, *rest = group
        _ask(draft, first, group[first])
        for path in rest:
            if draft[first]:
                _ask(draft, path, group[path])
            else:
                draft.set(path, "")
    if country := draft.proposed_country():
        # Answers from a script may end before this, and then it stays unset.
        with suppress(_Ended):
            _ask(draft, "wifi.country", "Country, for Wi-Fi's channels", country)


def _ask(draft: Draft, path: str, question: str, proposal: str = "") -> None:
    """A person is asked again after a bad answer. Piped answers would fall out of step."""
    person = sys.stdin.isatty()
    secret = path in SECRETS
    value = proposal or draft[path]
    if isinstance(value, bool):
        value = "yes" if value else "no"
    prompt = f"{question} [{'set' if secret and value else value or 'none'}]: "
    while True:
        try:
            answer = getpass(prompt) if secret and person else input(prompt)
        except EOFError:
            raise _Ended("the answers ended early, so nothing is saved") from None
        if not person:
            print()
        if not path.endswith((".password", ".ssid")):  # these may end in a space
            answer = answer.strip()
        try:
            if answer := answer or proposal:
                draft.set(path, "" if answer == _CLEAR else answer)
            return
        except UserError as error:
            if not person:
                raise
            print(error)
