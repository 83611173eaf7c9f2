"""MicroPython's `OSError`, whose numbers are the same on every system."""

import builtins
import errno as host_errno
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from picohrv.sim.cpython.modules import errno

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_NOT_NAMED_THERE = {"ENOTDIR": 20, "ENOSPC": 28, "EROFS": 30, "EPIPE": 32, "ENOTEMPTY": 39}


class OSError(builtins.OSError):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.errno = arguments[0] if arguments else None

    def __str__(self) -> str:
        if len(self.args) == 1 and self.errno in errno.errorcode:
            return f"[Errno {self.errno}] {errno.errorcode[self.errno]}"
        return Exception.__str__(self)


def translated(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For a function that calls on the host's system."""

    @wraps(function)
    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **named)
        except OSError:
            raise
        except BlockingIOError as error:
            begun = error.errno == host_errno.EINPROGRESS
            raise OSError(errno.EINPROGRESS if begun else errno.EAGAIN) from None
        except builtins.OSError as error:
            name = host_errno.errorcode.get(error.errno or 0, "").removeprefix("WSA")
            raise OSError(getattr(errno, name, _NOT_NAMED_THERE.get(name, errno.EIO))) from None

    return call
