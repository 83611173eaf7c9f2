def test_long_text_and_deep_nesting_fit_the_chips_stack(idle):
    length, problem = idle.execute(
        "from firmware.config_text import parse\n"
        "long = parse(b'{\"a\": \"' + b'x\\\\u00e4' * 300 + b'\"}')\n"
        "try:\n"
        "    parse(b'{\"a\":' + b'[' * 2000 + b']' * 2000 + b'}')\n"
        "except ValueError as error:\n"
        "    print(repr((len(long['a']), str(error))))"
    )
    assert (length, problem) == (600, "is nested too deeply")
