"""The chip's numbers, which are Linux's."""

EPERM, ENOENT, EIO, EBADF, EAGAIN, ENOMEM, EACCES, EEXIST = 1, 2, 5, 9, 11, 12, 13, 17
ENODEV, EISDIR, EINVAL, EOPNOTSUPP, EADDRINUSE = 19, 21, 22, 95, 98
ECONNABORTED, ECONNRESET, ENOBUFS, ENOTCONN, ETIMEDOUT = 103, 104, 105, 107, 110
ECONNREFUSED, EHOSTUNREACH, EALREADY, EINPROGRESS = 111, 113, 114, 115

errorcode = {number: name for name, number in tuple(globals().items()) if name.startswith("E")}
