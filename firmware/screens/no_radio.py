"""What is said where the config or Settings ask for a radio that is not there."""

NOTICE = "No radio", "The meter works offline. A Pico W needs the W image: run picohrv doctor."
