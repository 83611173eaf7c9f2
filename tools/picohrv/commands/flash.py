"""`picohrv flash`."""

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress

from picohrv import backup, images, install, tree
from picohrv.configuring.home_zone import CONFIG_PATH, with_computers_zone
from picohrv.device import PortOption, open_board


def flash(port: PortOption = None) -> None:
    """Put the meter on a Pico W or Pico 2 W, or update it. History and settings stay."""
    console = Console(highlight=False, markup=False, soft_wrap=True)
    with open_board(port) as board:
        description = install.check_micropython(board)
        console.print(f"{board.name}: {description}")
        no_radio = images.lacking_radio(board, description)
        files = tree.installed()
        work = install.plan(board, files)
        config, about_zone = with_computers_zone(board.read(CONFIG_PATH))
        if (work.copy or work.remove or work.set_aside or config) and (saved := backup.save(board)):
            console.print(f"A copy of {', '.join(saved[1])} is in {saved[0]}")
        columns = (BarColumn(), DownloadColumn(), "{task.description}")
        with Progress(*columns, console=console, disable=not work.copy) as bar:
            task = bar.add_task("", total=sum(map(len, work.copy.values())))
            install.carry_out(
                board, work, lambda path, done: bar.update(task, description=path, completed=done)
            )
        install.set_clock(board)
        if config:
            board.write(CONFIG_PATH, config)
    for path, new_name in work.set_aside.items():
        console.print(f"Your {path} is kept as {new_name}.")
    unchanged = len(files) - len(work.copy)
    console.print(f"{len(work.copy)} copied, {unchanged} unchanged, {len(work.remove)} removed.")
    console.print("All files verified, the clock set and the meter restarted.")
    if about_zone:
        console.print(about_zone)
    if no_radio:
        console.print(f"Note: {no_radio}")
