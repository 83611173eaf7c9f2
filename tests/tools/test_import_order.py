"""The build's order of imports, which spares the chip's stack."""

from picohrv.import_order import flattened

MODULES = {
    "p.top": b'"""Text."""\n\nimport sys\nfrom p import middle\n\ndef f():\n    import p.late\n',
    "p.middle": b"from p.low import name\nimport p.side\n",
    "p.low": b"import p.leaf\n",
    "p.side": b"import p.leaf\n",
    "p.leaf": b"",
    "p.late": b"",
}


def loads(source):
    return [line.split('"')[1::2] for line in source.decode().split("\n") if "__import__" in line]


def test_a_module_loads_its_needs_leaves_first_on_the_line_of_its_first_import():
    flat = flattened(MODULES)
    assert loads(flat["p.top"]) == [["p.leaf", "p.low", "p.side", "p.middle"]]
    assert flat["p.top"].split(b"\n")[2].endswith(b"; import sys")
    assert flat["p.top"].count(b"\n") == MODULES["p.top"].count(b"\n")
    assert flat["p.low"] == MODULES["p.low"]


def test_what_is_always_loaded_is_not_named():
    flat = flattened(MODULES, ["p.side"])
    assert loads(flat["p.top"]) == [["p.low", "p.middle"]]
    assert flat["p.middle"] == MODULES["p.middle"]
