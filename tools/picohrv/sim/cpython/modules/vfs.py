"""The board's files are a folder of the host's, and nothing can be mounted beside it."""

from picohrv.sim.cpython.errors import OSError
from picohrv.sim.cpython.modules import errno


def mount(files: object, at: str, *, readonly: bool = False) -> None:
    raise OSError(errno.EOPNOTSUPP)


def umount(at: str) -> None:
    raise OSError(errno.EINVAL)
