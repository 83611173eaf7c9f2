"""What can go wrong on the network, in the words that the display uses as a title."""

NOT_SET_UP = "Not set up"
WRONG_PASSWORD = "Wrong password"
NO_NETWORK = "No such network"
NO_ADDRESS = "No address"
NO_RADIO = "No radio"
NO_WIFI = "No Wi-Fi"
NO_CLOCK = "Clock not set"
NO_ANSWER = "No answer"
BAD_CERTIFICATE = "Bad certificate"
KEYS_REFUSED = "Keys refused"
LOGIN_REFUSED = "Login refused"
BAD_REPLY = "Bad reply"
NO_MEMORY = "Not enough memory"


class Fault(Exception):
    """`detail` is a sentence for the display. It never holds a secret or a peer's own words."""

    def __init__(self, cause: str, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.cause = cause
        self.detail = detail
