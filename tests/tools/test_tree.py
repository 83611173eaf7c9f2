import gzip
from pathlib import Path

import pytest

from picohrv import tree
from picohrv.device import open_board
from picohrv.errors import UserError
from tests.support.fake_board import fake_board

CODE_BLOCKS = 64  # of 212; the rest is for the history, its copy, a recording and small files


def test_the_installed_code_keeps_to_its_share_of_the_flash():
    littlefs = pytest.importorskip("picohrv.chip.littlefs")
    flash = littlefs.mount(littlefs.image_of(tree.installed()))
    assert flash.used_block_count <= CODE_BLOCKS


def test_only_what_any_micropython_must_run_goes_as_source_and_pages_go_compressed():
    as_source = [path for path in tree.installed() if path.endswith(".py")]
    assert as_source == ["boot.py", "lib/wrong_image.py", "main.py"]
    sources = tree.sources()
    assert not [path for path in sources if path.endswith(".html")]
    [page] = [content for path, content in sources.items() if path.endswith("/index.html.gz")]
    assert b"<title>" in gzip.decompress(page)


def test_a_syntax_error_names_its_file():
    with pytest.raises(UserError, match="cannot compile firmware/x"):
        tree.compile_module("firmware/x.py", b"def")


@pytest.fixture
def board(tmp_path):
    packfs = {"lib/packfs.py": tree.sources()["lib/packfs.py"]}
    tree.write(packfs, tmp_path)
    with fake_board(tmp_path) as port, open_board(port) as board:
        board.run("import os, packfs")
        yield board


def test_packs_serve_modules_and_data_as_a_read_only_folder(board, tmp_path):
    asset = bytes(range(256)) * 20
    module = tree.compile_module("x.py", b"HERE = __file__")
    inner = {"net/web.mpy": module, "net/page/a.bin": asset}
    packs = {"fw.pack": tree.pack({"app.mpy": module}), "fw.net.pack": tree.pack(inner)}
    tree.write(packs, tmp_path)
    board.run("packfs.mount('fw')\nimport fw.app, fw.net.web")
    assert board.evaluate("fw.net.web.HERE") == "fw/net/web.mpy"
    assert board.evaluate("open('fw/net/page/a.bin', 'rb').read()") == asset
    assert board.evaluate("os.stat('/fw/net/page/a.bin')[6]") == len(asset)
    assert board.evaluate("sorted(os.listdir('/fw'))") == ["app.mpy", "net"]
    assert board.evaluate("sorted(os.listdir('/fw/net'))") == ["page", "web.mpy"]
    assert board.evaluate("os.statvfs('/fw')[2]") == 0  # `mpremote df` asks every mount
    for code, error in [
        ("import fw.net.we", "ImportError"),
        ("open('fw/absent')", "ENOENT"),
        ("open('fw/app.mpy', 'w')", "EPERM"),
        ("os.remove('fw/app.mpy')", "EPERM"),
    ]:
        with pytest.raises(UserError, match=error):
            board.run(code)


def test_a_version_1_pack_opens_and_a_later_one_does_not(board, tmp_path):
    sample = (Path(__file__).parents[1] / "formats" / "sample-v1.pack").read_bytes()
    tree.write({"old.pack": sample, "new.pack": b"2" + sample[1:]}, tmp_path)
    board.run("packfs.mount('old')\npackfs.mount('new')")
    assert board.evaluate("open('/old/hello.txt').read()") == "hello"
    with pytest.raises(UserError, match="EINVAL"):
        board.run("open('/new/hello.txt')")
