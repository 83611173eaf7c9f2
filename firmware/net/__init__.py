"""Everything that uses the radio. None of it is loaded until the config asks for it.

`firmware.services` lists the modules that run in the background. `kubios` is loaded for one
question. It and `publisher` reach a server through `dial`.
"""
